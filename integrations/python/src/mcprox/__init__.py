"""Sparse networks, mixed models and protein families by their true likelihood."""

from mcprox._command import ConvergenceWarning, McproxError, McproxWarning
from mcprox._mixed import Mixed, compare
from mcprox._network import Network
from mcprox._protein import Protein

__all__ = [
    "ConvergenceWarning",
    "McproxError",
    "McproxWarning",
    "Mixed",
    "Network",
    "Protein",
    "compare",
]
