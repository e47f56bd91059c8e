"""Prints the rank of a matrix, from an RSF file of its singular values."""

import sys

import rsfrank

# Rounding leaves values near a millionth of the largest where the theory has zeros.
NEGLIGIBLE = 1e-3

values = rsfrank.io.read(sys.argv[1]).data
print((values > NEGLIGIBLE * values.max()).sum())
