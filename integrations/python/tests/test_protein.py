import numpy as np
import pytest

from mcprox import Protein


def test_a_family_finds_its_coupled_pair_and_scores_and_draws_sequences():
    cells = np.random.default_rng(3).choice(list("ACD"), (300, 7))
    cells[0] = "A"
    cells[:, 6] = cells[:, 0]
    family = Protein(alphabet="ACD").fit(["".join(row) for row in cells], None, np.ones(300))
    assert family.contacts_.loc[0, ["i", "j"]].tolist() == [1, 7]
    energies = family.predict({"wild": "AAAAAAA", "one": "CAAAAAA"})
    changes = family.score_mutants(["A1C", "A1C:A7C"])
    assert changes["A1C"] == pytest.approx(energies["one"] - energies["wild"], abs=1e-5)
    assert changes["A1C"] > changes["A1C:A7C"] + 1
    assert len(family.scan(["AAAAAAA"])) == 14
    assert [len(sequence) for sequence in family.sample(3)] == [7, 7, 7]
