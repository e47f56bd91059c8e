"""A look inside one tile: its singular values, and what a method does to them."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rsfrank.api import samples_and_step
from rsfrank.engine.block import spans
from rsfrank.engine.cutter import Cutter, time_first
from rsfrank.engine.grid import Grid
from rsfrank.engine.plan import Plan
from rsfrank.engine.settings import MAX_DIM, Settings
from rsfrank.errors import InputError, require_choice, require_finite, require_number, require_whole
from rsfrank.linalg import Embedding, Solver
from rsfrank.methods.base import Method
from rsfrank.methods.drr import Drr
from rsfrank.methods.mssa import Mssa
from rsfrank.methods.odrr import Odrr
from rsfrank.methods.quiaro import Quiaro
from rsfrank.methods.ratio import LargestRatio
from rsfrank.methods.rpca import Rpca
from rsfrank.methods.trickett import Trickett

METHODS: dict[str, Callable[..., Method]] = {
    "mssa": Mssa,
    "drr": Drr,
    "odrr": Odrr,
    "rpca": Rpca,
    "trickett": Trickett,
    "snr": Quiaro,
    "ratio": LargestRatio,
}
_WIDTHS = (f"w{axis}" for axis in range(1, MAX_DIM + 1))
_SETTINGS = ("fmin", "fmax", "nfft", "dim", *_WIDTHS, "overlap", "embed", "solver")


@dataclass(frozen=True)
class TileSpectrum:
    """One tile, as a method sees it. The first axis of each array is frequency."""

    frequencies: np.ndarray
    """In Hz."""
    slices: np.ndarray
    """Complex, (frequency, *space). White noise of deviation sigma has an rms of sigma here."""
    values: np.ndarray
    """All the singular values of each slice's matrix, falling, (frequency, index)."""
    weights: np.ndarray
    """The factor that the method gives each value; 0 for one that it discards."""
    _embedding: Embedding = field(repr=False)

    def nearest(self, freq: float) -> int:
        """The index of the frequency nearest to `freq`, in Hz."""
        require_number("freq", freq)
        return int(np.abs(self.frequencies - freq).argmin())

    def matrix(self, index: int) -> np.ndarray:
        """The matrix of slice `index`, with at least as many rows as columns."""
        return self._embedding.matrices(self.slices[index, None])[0]


def look_inside(
    data: Any,
    dt: float | None = None,
    *,
    method: Method | str = "mssa",
    tile: Sequence[int] = (),
    **options: Any,
) -> TileSpectrum:
    """The singular values of one tile at each frequency, and the weights that `method` gives them.

    `method` is a `Method`, or the name of a filter (mssa, drr, odrr, rpca) or of a published rank
    rule (trickett, snr, ratio). A name takes its own parameters, such as `rank`, among `options`.
    The other options lay out the tiles as in `denoise`: fmin, fmax, nfft, dim, w1 to w5, overlap,
    embed and solver. `tile` counts from 0 along axes 1, 2, ..., time first, and is 0 where left
    out. Along an axis beyond `dim` it picks the cube.

    The tile is taken as recorded: dead traces stay zero, where a filter would first fill them.
    rpca iterates on the data less their sparse part, so its slices and values are of those, and
    its weights are the last iteration's. The rule `auto` is refused: it blends several tilings and
    a Wiener filter, so no one tile's weights describe it. `autorank(ranks=True)` counts what it
    keeps.
    """
    samples, dt = samples_and_step(data, dt)
    settings = Settings(**{key: options.pop(key) for key in _SETTINGS if key in options})
    method = _method(method, options)
    plan = Plan.of(Grid.of(samples.shape, dt, settings), settings, method)
    if plan.embedding.copies.size == 1:
        raise InputError("a tile of one trace has no rank to show; give it more traces")

    slices = tile_slices(samples, plan, tile)
    result = method(slices.copy(), Solver(plan.embedding, plan.backend()))
    if result.sparse is not None:
        slices -= result.sparse
    # One matrix at a time, since a large tile's would not all fit in memory.
    matrices = (plan.embedding.matrices(each) for each in slices)
    values = np.concatenate([np.linalg.svd(each, compute_uv=False) for each in matrices])
    given = result.weights[:, 0, : values.shape[-1]]
    weights = np.zeros_like(values)
    weights[:, : given.shape[-1]] = given
    frequencies = np.fft.rfftfreq(plan.nfft, dt)[plan.band]
    return TileSpectrum(frequencies, slices[:, 0], values, weights, plan.embedding)


def _method(method: Method | str, options: dict[str, Any]) -> Method:
    if isinstance(method, Method):
        if options:
            raise InputError(f"{min(options)}= does not lay out a tile; use {', '.join(_SETTINGS)}")
        return method
    if not isinstance(method, str):
        raise InputError("method= must be a name or an instance of a Method, as in MyRule(rank=3)")
    if method in ("auto", "autorank"):
        raise InputError(
            "rule=auto blends several tilings, so no one tile's weights describe it; "
            "use method=trickett, snr or ratio, or see ranks= of sfautorank"
        )
    require_choice("method", method, tuple(METHODS))
    if "lambda" in options and method == "rpca":
        options["lambda_"] = options.pop("lambda")
    if stray := options.keys() - inspect.signature(METHODS[method]).parameters.keys():
        raise InputError(f"method={method} takes no {min(stray)}=; leave it out")
    return METHODS[method](**options)


def tile_slices(data: np.ndarray, plan: Plan, tile: Sequence[int]) -> np.ndarray:
    """The slices (frequency, 1, *space) of one tile, numbered from 0 along axes 1, 2, ..."""
    if np.ndim(tile) != 1:
        raise InputError(f"tile={tile} must have a number per axis, time first, as in (0, 2)")
    grid = plan.grid
    lengths = grid.shape[::-1]
    tilings = plan.tilings()
    index = dict.fromkeys(range(1, len(lengths) + 2), 0) | dict(enumerate(tile, 1))
    for axis, number in index.items():
        require_whole("tile", number, 0)
        count = tilings[axis].number if axis in tilings else (*lengths, *[1] * axis)[axis - 1]
        if number >= count:
            raise InputError(f"there is no tile {number} along axis {axis}; use 0 to {count - 1}")

    cube = data[tuple(index[axis] for axis in range(len(lengths), grid.dim, -1))]
    tiles = tuple(range(index[axis], index[axis] + 1) for axis in grid.axes)
    traces = cube.reshape(*grid.space, grid.samples)[spans(plan.space, tiles)]
    require_finite(traces, "the tile")
    cutter = Cutter(plan, tiles, np.dtype(float))
    return cutter.cut(cutter.spectra(time_first(traces), index[1])[plan.band])
