import pickle

import numpy as np
import pandas as pd
import pytest

from mcprox import Network


@pytest.fixture(scope="module")
def net(items):
    return Network().fit(items)


def test_a_network_is_the_commands(net, items, from_csv):
    pd.testing.assert_frame_equal(
        net.edges_, from_csv("network", items, "edges.csv", model="ordinal"), check_exact=True
    )
    assert "Converged" in str(net)
    assert net._repr_html_().startswith("<iframe")
    assert Network().fit(items[["a", "d"]].to_numpy()).summary_["model"] == "ising"


def test_types_and_any_names_keep_their_meaning(net, items):
    typed = pd.DataFrame(
        {
            "=1+1": items.a == 1,
            'café "x"': pd.Categorical.from_codes(items.b, ["z", "NA", '=a,"b'], ordered=True),
            "node": items.c.astype("Int64"),
            "two\nlines": pd.Categorical.from_codes(items.d, ["yes", "no"]),
            "x, y": 1,
        }
    ).set_axis(range(1000, 1500))
    fit = pickle.loads(pickle.dumps(Network(exclude=["x, y"]).fit(typed)))
    assert np.array_equal(fit.weights_, net.weights_)
    assert list(fit.weights_.index) == list(typed.columns[:4])
    drawn = fit.sample(200)
    assert drawn.dtypes.equals(typed.dtypes[:4])
    assert drawn.nunique().tolist() == [2, 3, 4, 2]
    typed.loc[1003, "node"] = pd.NA
    assert fit.predict(typed).groupby("row").probability.sum()[1003] == pytest.approx(1)


def test_an_unordered_categorical_is_nominal(items):
    edges = Network().fit(items.astype({"c": "category"})).edges_
    assert edges.equals(Network(nominal=["c"]).fit(items).edges_)


def test_replicates_come_back_as_tables(items):
    fit = Network(by="g", permutations=9, bootstrap=20, case_drop=10)
    fit.fit(items.assign(g=["u", "v"] * 250))
    assert len(fit.bootstrap_) == len(fit.differences_) == 6
    assert "strength" in set(fit.stability_.measure)
