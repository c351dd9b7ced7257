"""Regression of binary outcomes or counts, with random effects."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Literal

import pandas as pd

from mcprox._command import run, scratch
from mcprox._estimator import TableEstimator
from mcprox._frames import Data, named, read_square, read_table, write_frame


@dataclass(eq=False, repr=False)
class Mixed(TableEstimator):
    """A mixed model in lme4's notation. It has no penalty unless `lam` or `select` is given.

    A categorical's first category is the reference.
    """

    _command = "mixed"

    formula: str
    _: KW_ONLY
    family: Literal["binomial", "poisson", "negbin"] | None = None
    trials: str | None = None
    whole_terms: bool = False
    alpha: float | None = None
    standardize: bool | None = None
    unpenalized: Sequence[str] | None = None

    def fit(self, data: Data, y: None = None) -> "Mixed":
        """Fits the formula, whose response is a column of the data."""
        lam = 0 if self.lam is None and self.select is None else self.lam
        with scratch() as folder:
            self._fit(write_frame(data, folder), folder, lam=lam, standardize=self._standardize())
        self.coefficients_ = self.table("coefficients").set_index("term")
        self.random_ = self.table("random")
        self.effects_ = self.table("effects")
        return self

    def _standardize(self) -> bool | None:
        """The command has a switch only to turn it off."""
        return False if self.standardize is False else None

    @property
    def covariance_(self) -> pd.DataFrame:
        """The covariance of the fixed effects' estimates."""
        if "covariance.csv" not in self._fitted():
            raise AttributeError("This fit has no standard errors: they need lam=0 or `select`.")
        return read_square(self.files_["covariance.csv"])

    def predict(self, data: Data) -> "pd.Series[float]":
        """Each row's probability or mean count. A new group is averaged over its effects."""
        frame = named(data)
        with scratch() as folder:
            file = write_frame(frame, folder)
            rows = read_table(
                self._apply("predict", folder, [file], na=self.na, blank_as=self.blank_as)
            )
        return rows.set_axis(frame.index).iloc[:, 1]

    def sample(
        self, data: Data, n: int = 1, seed: int | None = None, trials: str | None = None
    ) -> pd.DataFrame:
        """Draws each row's count or successes n times, with new effects for the groups."""
        frame = named(data)
        with scratch() as folder:
            words = ["--data", write_frame(frame, folder)]
            drawn = self._apply(
                "sample", folder, words, n=n, seed=seed, trials=trials or self.trials
            )
        return read_table(drawn).set_axis(frame.index).iloc[:, 1:]


def compare(*fits: Mixed) -> pd.DataFrame:
    """The likelihood-ratio tests, AIC and BIC of fits to the same data."""
    with scratch() as folder:
        folders = [fit.save(folder / str(at)) for at, fit in enumerate(fits)]
        run(["compare", *folders], {"out": folder / "result"})
        table = read_table((folder / "result").read_bytes())
    return table.assign(fit=[fits[int(Path(name).name)].formula for name in table["fit"]])
