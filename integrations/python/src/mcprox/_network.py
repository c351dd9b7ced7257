"""Sparse Ising, ordinal and Potts networks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import numpy.typing as npt
import pandas as pd

from mcprox._command import McproxError, scratch
from mcprox._estimator import TableEstimator
from mcprox._frames import Data, like_column, named, read_square, read_table, write_frame


def _listed(names: Sequence[object] | str | None) -> list[object]:
    return [] if names is None else [names] if isinstance(names, str) else list(names)


@dataclass(kw_only=True, eq=False, repr=False)
class Network(TableEstimator):
    """A network with a node for each column: Ising if all are binary, and else ordinal.

    Numbers and ordered categoricals are ordinal, and other categoricals are nominal.
    """

    _command = "network"

    model: Literal["ising", "ordinal", "potts"] | None = None
    nominal: Sequence[str] | None = None
    order: Sequence[str] | Sequence[Sequence[str]] | None = None
    drop_unusable: bool = False
    fields: Literal["free", "linear", "none"] | None = None
    penalize_fields: bool = False
    weights: str | None = None
    case_drop: int | None = None
    by: str | None = None
    permutations: int | None = None

    def fit(
        self, data: Data, y: None = None, sample_weight: npt.ArrayLike | None = None
    ) -> "Network":
        """Selects the edges, and refits them without the penalty."""
        frame = named(data)
        changes: dict[str, object] = {"model": self.model or self._default_model(frame)}
        if sample_weight is not None:
            if self.weights is not None:
                raise McproxError("Give either `weights` or `sample_weight`.")
            changes["weights"] = "(weights)"
            frame = frame.assign(**{"(weights)": np.asarray(sample_weight, dtype=float)})
        with scratch() as folder:
            self._fit(write_frame(frame, folder), folder, **changes)
        self.edges_ = self.table("edges")
        self.nodes_ = self.table("nodes")
        self._labels = {name: frame[name].drop_duplicates() for name in self.nodes_["node"]}
        return self

    def _default_model(self, frame: pd.DataFrame) -> str:
        others = {*_listed(self.exclude), self.weights, self.by}
        nodes = set(_listed(self.columns) or frame.columns) - others
        missing = ["", *_listed(self.na)]
        binary = all(
            column[~column.isin(missing)].nunique() <= 2
            for name, column in frame.items()
            if name in nodes
        )
        return "ising" if binary and self.nominal is None and self.order is None else "ordinal"

    @property
    def weights_(self) -> pd.DataFrame:
        """The square matrix of the edges' weights, for up to 3,000 nodes."""
        if "weights.csv" not in self._fitted():
            raise AttributeError("The network is too large for a matrix: use edges_.")
        return read_square(self.files_["weights.csv"])

    @property
    def stability_(self) -> pd.DataFrame:
        """With `case_drop`: how each subset's centralities correlate with those of all rows."""
        return self.table("stability")

    @property
    def differences_(self) -> pd.DataFrame:
        """With `by`: each edge's difference between the groups, and its test."""
        return self.table("differences")

    def sample(self, n: int, seed: int | None = None) -> pd.DataFrame:
        """Draws rows, with the types of the data's columns."""
        with scratch() as folder:
            rows = read_table(self._apply("sample", folder, n=n, seed=seed), lambda *_: True)
        return pd.DataFrame({name: like_column(rows[name], self._labels[name]) for name in rows})

    def predict(self, data: Data, seed: int | None = None) -> pd.DataFrame:
        """The distribution of each missing cell given its row, whose label is in `row`."""
        frame = named(data)
        with scratch() as folder:
            file = write_frame(frame, folder)
            cells = read_table(self._apply("predict", folder, [file], seed=seed, na=self.na))
        return cells.assign(row=frame.index[cells["row"].to_numpy(dtype=int) - 1])
