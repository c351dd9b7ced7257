import numpy as np
import pandas as pd
import pytest

from mcprox import Mixed, compare


@pytest.fixture(scope="module")
def visits():
    random = np.random.default_rng(2)
    g, x, arm = np.arange(300) // 10, random.normal(size=300), random.integers(2, size=300)
    y = random.poisson(np.exp(0.5 * x + 0.4 * arm + random.normal(0, 0.6, 30)[g]))
    arms = pd.Categorical.from_codes(arm, ["placebo", "drug"])
    return pd.DataFrame({"y": y, "x": x, "arm": arms, "g": g})


def test_a_fit_is_the_commands_to_the_last_bit(visits, from_csv):
    formula = "y ~ x + (1|g)"
    expected = from_csv(
        "mixed", visits, "coefficients.csv", formula=formula, family="poisson", lam=0
    )
    fit = Mixed(formula, family="poisson").fit(visits)
    assert fit.coefficients_.estimate.tolist() == expected.estimate.tolist()
    assert np.sqrt(np.diag(fit.covariance_)) == pytest.approx(expected.se)


def test_fits_predict_draw_and_compare(visits):
    fit = Mixed("y ~ x + arm + (1|g)", family="poisson").fit(visits)
    assert fit.coefficients_.estimate["armdrug"] == pytest.approx(0.4, abs=0.2)
    fixed = np.c_[np.ones(300), visits.x, visits.arm.cat.codes] @ fit.coefficients_.estimate
    expected = np.exp(fixed + fit.effects_["mean"].to_numpy()[visits.g])
    assert fit.predict(visits).to_numpy() == pytest.approx(expected)
    assert fit.predict(visits[5:7].assign(x=[0, None])).isna().to_dict() == {5: False, 6: True}
    assert fit.sample(visits, 50).to_numpy().mean() == pytest.approx(visits.y.mean(), rel=0.15)
    smaller = Mixed("y ~ x + (1|g)", family="poisson").fit(visits)
    assert compare(fit, smaller).chiSquared[1] == pytest.approx(
        2 * (fit.summary_["logLik"] - smaller.summary_["logLik"])
    )
