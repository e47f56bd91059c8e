"""Times pydrr and ibldsp on some tiles. speed.py runs this in the peers' own environment."""

from __future__ import annotations

import contextlib
import io
import sys
import time
from collections.abc import Callable

import numpy as np
from ibldsp.cadzow import denoise_fxy
from pydrr import drr3d


def timed(work: Callable[[np.ndarray], np.ndarray], items: np.ndarray) -> tuple[float, np.ndarray]:
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        results = [work(item) for item in items]
    return time.perf_counter() - start, np.array(results)


def main(given: str, answer: str) -> None:
    job = np.load(given)
    tiles, dt, rank, damp = job["tiles"], float(job["dt"]), int(job["rank"]), float(job["damp"])
    y, x = (axis.ravel() for axis in np.indices(tiles.shape[1:3]))
    spectra = np.fft.rfft(tiles, int(job["nfft"])).reshape(len(tiles), len(x), -1)

    pydrr_seconds, by_pydrr = timed(
        lambda tile: drr3d(tile.T, 0, 0.5 / dt, dt, rank, damp).T, tiles
    )
    ibl_seconds, by_ibl = timed(lambda slices: denoise_fxy(slices, x, y, rank), spectra)
    by_ibl = np.fft.irfft(by_ibl)[..., : tiles.shape[-1]].reshape(tiles.shape)
    np.savez(answer, seconds=[pydrr_seconds, ibl_seconds], outputs=[by_pydrr, by_ibl])


if __name__ == "__main__":
    main(*sys.argv[1:])
