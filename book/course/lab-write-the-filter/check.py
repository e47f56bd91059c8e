"""Checks your functions against rsfrank: `python3 check.py`, or `python3 check.py FILE.py`."""

import runpy
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import rsfrank

DT = 0.004
TOLERANCE = 1e-6
RANDOM = np.random.default_rng(1)


def random_complex(*shape: int) -> np.ndarray:
    return RANDOM.standard_normal(shape) + 1j * RANDOM.standard_normal(shape)


def layouts(shapes: list[tuple[int, ...]]) -> Iterator[tuple]:
    """Slices, each with the matrix that rsfrank makes of it."""
    for shape in shapes:
        x = random_complex(*shape)
        yield (x,), rsfrank.Embedding.of(shape).matrices(x[None])[0]


def averages(shapes: list[tuple[int, ...]]) -> Iterator[tuple]:
    """Matrices, each with the slice that rsfrank averages it to."""
    for shape in shapes:
        embedding = rsfrank.Embedding.of(shape)
        matrix = random_complex(embedding.long_side, embedding.short_side)
        arguments = (matrix,) if len(shape) == 1 else (matrix, shape)
        yield arguments, embedding.average(matrix[None])[0]


def truncations() -> Iterator[tuple]:
    """Matrices that are built from known eigenimages, each with the sum of the first few."""
    for rank in (1, 3):
        u, v = np.linalg.qr(random_complex(7, 5))[0], np.linalg.qr(random_complex(5, 5))[0]
        eigenimages = [(5 - k) * np.outer(u[:, k], v[:, k].conj()) for k in range(5)]
        yield (sum(eigenimages), rank), sum(eigenimages[:rank])


def filters(shapes: list[tuple[int, ...]]) -> Iterator[tuple]:
    """Random data, each with what rsfrank's filter makes of them in one tile."""
    for rank, shape in enumerate(shapes, 2):
        data = RANDOM.standard_normal(shape)
        whole = {f"w{axis}": 0 for axis in range(1, len(shape) + 1)}
        ours = rsfrank.mssa(data, DT, rank=rank, nfft=shape[-1], solver="dense", **whole)
        yield (data, rank), ours


# Odd and even lengths both appear, since a slip of one often shows in only one of them.
CASES = {
    "hankel": layouts([(9,), (10,)]),
    "truncate": truncations(),
    "average": averages([(9,), (10,)]),
    "filter_line": filters([(12, 32), (15, 31)]),
    "block_hankel": layouts([(5, 8), (6, 7)]),
    "block_average": averages([(5, 8), (6, 7)]),
    "filter_cube": filters([(5, 8, 16), (6, 7, 15)]),
}


def fault(function: Callable[..., np.ndarray], cases: Iterator[tuple]) -> str | None:
    """What is wrong with `function`, or None. Any other error of yours shows its traceback."""
    for arguments, expected in cases:
        try:
            found = function(*arguments)
        except NotImplementedError:
            return "not written yet"
        given = f"for an input of shape {arguments[0].shape}"
        if found is None:
            return "it returns nothing"
        if np.shape(found) != expected.shape:
            return f"{given} it gives the shape {np.shape(found)}, and not {expected.shape}"
        if np.iscomplexobj(expected) and not np.iscomplexobj(found):
            return "its result is real, so the imaginary part was lost on the way"
        error = np.linalg.norm(found - expected) / np.linalg.norm(expected)
        if not error < TOLERANCE:
            return f"{given} it is off by {100 * error:.2g} %"
    return None


def main() -> int:
    file = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("cadzow.py")
    if not file.is_file():
        sys.exit(f"check.py: there is no file {file}; name the one that holds your functions")
    yours = runpy.run_path(str(file))
    failures = 0
    for name, cases in CASES.items():
        found = fault(yours[name], cases) if name in yours else f"{file.name} does not define it"
        print(f"{name:14} {found or 'correct'}")
        failures += found is not None
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
