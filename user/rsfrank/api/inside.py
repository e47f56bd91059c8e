"""A look inside one tile: its singular values, and what a method does to them."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rsfrank.api.keywords import TimeAxis, public
from rsfrank.api.layout import Layout
from rsfrank.api.options import Matrices, Slicing, TileSizes
from rsfrank.engine.filtering.block import spans
from rsfrank.engine.filtering.cutter import Cutter, time_first
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.settings import Settings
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

if TYPE_CHECKING:
    from typing_extensions import Unpack

METHODS: dict[str, Callable[..., Method]] = {
    "mssa": Mssa,
    "drr": Drr,
    "odrr": Odrr,
    "rpca": Rpca,
    "trickett": Trickett,
    "snr": Quiaro,
    "ratio": LargestRatio,
}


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


class TileOptions(TimeAxis, TileSizes, Slicing, Matrices):
    """The keywords of the filters that lay out the tiles."""


@public(TileOptions)
def look_inside(
    data: ArrayLike,
    dt: float | None = None,
    *,
    method: Method | str = "mssa",
    tile: Sequence[int] = (),
    rank: int | None = None,
    damp: float | None = None,
    cap: float | None = None,
    lambda_: float | None = None,
    mu: float | None = None,
    sigma: float | None = None,
    refit: bool | None = None,
    **options: Unpack[TileOptions],
) -> TileSpectrum:
    """Find one tile's singular values at each frequency, and the weights that a method gives them.

    Parameters
    ----------
    {data}
    method : Method or str, default "mssa"
        A method of your own, or the name of a filter (mssa, drr, odrr, rpca) or of a published rank
        rule (trickett, snr, ratio).
    tile : sequence of int, optional
        The tile's number along axes 1, 2, ..., time first. It counts from 0, and is 0 where it is
        left out. Along an axis beyond `dim` it picks the cube.
    rank, damp, cap, lambda_, mu, sigma, refit : optional
        The settings of a method that is given by name, with the defaults of its filter.
    {options}

    Returns
    -------
    TileSpectrum
        The tile's frequencies, slices, singular values and weights.

    Notes
    -----
    The tile is taken as recorded: dead traces stay zero, where a filter would first fill them.
    rpca iterates on the data less their sparse part, so its slices and values are of those, and
    its weights are the last iteration's. The rule "auto" is refused, since it makes many passes
    and no one tile's weights describe it. ``autorank(ranks=True)`` counts what it keeps.

    Examples
    --------
    Two dips give two singular values, and the rest are zero.

    >>> import rsfrank
    >>> line = rsfrank.plane_waves((32, 128), 0.004, dips=[0.5, -1])
    >>> inside = rsfrank.look_inside(line, 0.004, w1=0)
    >>> values = inside.values[inside.nearest(30)]
    >>> int((values > 1e-4 * values[0]).sum())
    2
    """
    layout = Layout.of(data, options.pop("axis", None))
    samples, dt = layout.samples, layout.time_step(dt)
    settings = Settings(**options)  # type: ignore[misc]  # mypy cannot see that axis has gone.
    own = {"rank": rank, "damp": damp, "cap": cap, "lambda_": lambda_, "mu": mu, "sigma": sigma}
    given = {key: value for key, value in (own | {"refit": refit}).items() if value is not None}
    method = _method(method, given)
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
    leading = result.weights[:, 0, : values.shape[-1]]
    weights = np.zeros_like(values)
    weights[:, : leading.shape[-1]] = leading
    frequencies = np.fft.rfftfreq(plan.nfft, dt)[plan.band]
    return TileSpectrum(frequencies, slices[:, 0], values, weights, plan.embedding)


def _method(method: Method | str, options: dict[str, Any]) -> Method:
    if isinstance(method, Method):
        if options:
            raise InputError(f"{min(options)}= does not lay out a tile; give it to the Method")
        return method
    if not isinstance(method, str):
        raise InputError("method= must be a name or an instance of a Method, as in MyRule(rank=3)")
    if method in ("auto", "autorank"):
        raise InputError(
            "rule=auto makes many passes, so no one tile's weights describe it; "
            "use method=trickett, snr or ratio, or see ranks= of sfautorank"
        )
    require_choice("method", method, tuple(METHODS))
    if stray := options.keys() - inspect.signature(METHODS[method]).parameters.keys():
        raise InputError(f"method={method} takes no {min(stray).rstrip('_')}=; leave it out")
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
