import numpy as np
import pandas as pd
import pytest

from mcprox._command import run


@pytest.fixture(scope="session")
def items():
    random = np.random.default_rng(1)
    trait = random.normal(size=500)
    cuts = {"a": [0], "b": [-1, 1], "c": [-1, 0, 1], "d": [0]}
    return pd.DataFrame(
        {name: np.digitize(trait + random.normal(size=500), at) for name, at in cuts.items()}
    )


@pytest.fixture
def from_csv(tmp_path):
    """The command's own table for the same data as a CSV file."""

    def fit(kind, frame, file, **options):
        frame.to_csv(tmp_path / "data.csv", index=False)
        run([kind, tmp_path / "data.csv"], {"out": tmp_path / "fit", **options})
        return pd.read_csv(tmp_path / "fit" / file, float_precision="round_trip")

    return fit
