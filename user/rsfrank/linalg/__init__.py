"""A slice as a matrix: embedding it, finding its leading singular values, and averaging back."""

from rsfrank.linalg.embedding import Embedding
from rsfrank.linalg.solver import Decomposition, Solver

__all__ = ["Decomposition", "Embedding", "Solver"]
