"""Potts models of protein and RNA families."""

import io
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
import pandas as pd

from mcprox._command import McproxError, scratch
from mcprox._estimator import Estimator
from mcprox._frames import read_table, write_frame

Sequences: TypeAlias = str | os.PathLike[str] | Sequence[str] | Mapping[str, str]


def _alignment_file(sequences: Sequences, folder: Path) -> Path:
    if isinstance(sequences, str | os.PathLike):
        if Path(sequences).is_dir():
            raise McproxError("Give one alignment, not a folder.")
        return Path(sequences).expanduser().absolute()
    records = sequences.items() if isinstance(sequences, Mapping) else enumerate(sequences)
    path = folder / "sequences"
    path.write_text("".join(f">{name}\n{letters}\n" for name, letters in records), "utf-8")
    return path


@dataclass(kw_only=True, eq=False, repr=False)
class Protein(Estimator):
    """A family's model. Sequences are given as a file, a list, or a dict by name."""

    _command = "protein"

    alphabet: str | None = None
    focus: str | None = None
    residue_numbers: bool = False
    ridge: float | None = None
    pseudocounts: float | None = None
    identity: float | None = None
    weights: str | os.PathLike[str] | None = None
    tempering: bool = False
    adabmdca: bool = False
    plmc_params: bool = False

    def fit(
        self, alignment: Sequences, y: None = None, sample_weight: npt.ArrayLike | None = None
    ) -> "Protein":
        """Fits the family. `contacts_` then has every pair of sites, best first."""
        with scratch() as folder:
            weights = self.weights
            if sample_weight is not None:
                weights = folder / "weights"
                np.savetxt(weights, np.asarray(sample_weight, dtype=float))
            self._fit(_alignment_file(alignment, folder), folder, weights=weights)
        pairs = pd.read_csv(
            io.BytesIO(self.files_["couplings.txt"]),
            sep=" ",
            usecols=[0, 2, 5],
            names=["i", "j", "score"],
            float_precision="round_trip",
        )
        self.contacts_ = pairs.sort_values(
            "score", ascending=False, kind="stable", ignore_index=True
        )
        return self

    def score_mutants(self, mutants: Iterable[str]) -> "pd.Series[float]":
        """The change in energy of mutants such as "W2A" and "W2A:A11W": lower is fitter."""
        listed = pd.DataFrame({"mutant": [mutants] if isinstance(mutants, str) else list(mutants)})
        with scratch() as folder:
            scored = read_table(self._apply("predict", folder, [write_frame(listed, folder)]))
        return scored.set_index("mutant")["change"]

    def scan(self, sequences: Sequences, sequence: str | None = None) -> pd.DataFrame:
        """Every single mutant of one sequence, which `sequence` names if there are several."""
        with scratch() as folder:
            file = _alignment_file(sequences, folder)
            scanned = self._apply("predict", folder, [file], mutants=True, sequence=sequence)
        return read_table(scanned).astype({"position": int})

    def predict(self, sequences: Sequences) -> "pd.Series[float]":
        """The energies of aligned sequences."""
        with scratch() as folder:
            energies = self._apply("predict", folder, [_alignment_file(sequences, folder)])
        return read_table(energies).set_index("name")["energy"]

    def sample(
        self, n: int, seed: int | None = None, sweeps: int | None = None, tempering: bool = False
    ) -> list[str]:
        """Draws new sequences."""
        with scratch() as folder:
            fasta = self._apply(
                "sample", folder, n=n, seed=seed, sweeps=sweeps, tempering=tempering
            )
        return ["".join(record.splitlines()[1:]) for record in fasta.decode().split(">")[1:]]
