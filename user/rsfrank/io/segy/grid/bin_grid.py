"""The bin grid of a 3-D survey, which ties line numbers to the map.

Positions are complex numbers, x + iy, and azimuths are degrees clockwise from north.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.grid.lattice import rounded
from rsfrank.params import Param
from rsfrank.params.words import spell, to_float

PARAMS = (
    Param(
        "origin",
        "floats",
        None,
        "x and y of a bin's centre; with azimuth= and spacing=, a bin grid that numbers the lines",
    ),
    Param(
        "azimuth",
        "floats",
        None,
        "degrees from north to where crossline numbers grow, and inline ones if not 90 less",
    ),
    Param("spacing", "floats", None, "from one crossline to the next, and one inline", above=0),
    Param("first", "floats", None, "crossline and inline numbers of the bin at origin=; default 1"),
)
SETTINGS = tuple(param.name for param in PARAMS)
HEADER_PREFIX = "grid_"  # of those keys in an RSF header
_LEAST_SINE = 0.1  # of the angle between the lines
_LARGEST_MISS = 0.75  # in bins; a midpoint in the corner of its bin misses by 0.71
_FINEST = 0.003  # Positions are seldom kept to less than a centimetre, whatever their scatter.
_LEAST_SHARE = 0.9  # of the positions that must fit


@dataclass(frozen=True)
class BinGrid:
    """`origin` is the centre of the bin numbered `first`. Each pair is crossline, then inline.

    Numbers grow by one every `spacing`, towards `azimuth`. A grid that `is_given` by the user
    numbers the bins itself, whatever the headers say.
    """

    origin: tuple[float, float]
    azimuth: tuple[float, float]
    spacing: tuple[float, float]
    first: tuple[float, float]
    is_given: bool = False

    @classmethod
    def given(cls, settings: Mapping[str, Sequence[float] | None]) -> BinGrid | None:
        """The grid of the parameters origin=, azimuth=, spacing= and first=, if any is given."""
        values = {key: list(settings.get(key) or ()) for key in SETTINGS}
        if not any(values.values()):
            return None
        origin, azimuth, spacing, first = values.values()
        for key, least in zip(SETTINGS, (2, 1, 1, 0), strict=True):
            if not least <= len(values[key]) <= 2:
                raise InputError(
                    f"{key}= has {len(values[key])} values; a bin grid needs origin=X,Y azimuth=A "
                    "spacing=D, and may have two of the last two, and first=XLINE,ILINE"
                )
        first = first or [1]
        turned = azimuth[1] if len(azimuth) > 1 else (azimuth[0] - 90) % 360
        if abs(np.sin(np.radians(turned - azimuth[0]))) < _LEAST_SINE:
            raise InputError(f"azimuth={spell(azimuth)} has parallel lines; give two that cross")
        pairs = [(each[0], each[-1]) for each in (origin, (azimuth[0], turned), spacing, first)]
        return cls(pairs[0], pairs[1], pairs[2], pairs[3], is_given=True)

    @classmethod
    def recorded(cls, texts: Mapping[str, str], prefix: str = "") -> BinGrid | None:
        """The grid that a header or a history holds, under keys with this prefix."""
        found = {key: texts.get(prefix + key, "").split(",") for key in SETTINGS}
        numbers = {key: [to_float(each) for each in items if each] for key, items in found.items()}
        if any(None in each for each in numbers.values()):
            raise InputError("the bin grid in the data's header is damaged; read the file again")
        return cls.given({key: [x or 0.0 for x in each] for key, each in numbers.items()})

    def settings(self, prefix: str = "") -> dict[str, tuple[float, float]]:
        return {prefix + key: getattr(self, key) for key in SETTINGS}

    def __str__(self) -> str:
        return " ".join(f"{key}={spell(value)}" for key, value in self.settings().items())

    @property
    def _steps(self) -> np.ndarray:
        return np.asarray(self.spacing * np.exp(1j * np.radians(90 - np.array(self.azimuth))))

    def position(self, xline: np.ndarray, iline: np.ndarray) -> np.ndarray:
        along, across = self._steps
        away = (xline - self.first[0]) * along + (iline - self.first[1]) * across
        return np.asarray(complex(*self.origin) + away)

    def lines(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The numbers of the bins in which positions lie."""
        (along, across), away = self._steps, positions - complex(*self.origin)
        xline = (away / across).imag / (along / across).imag + self.first[0]
        iline = (away / along).imag / (across / along).imag + self.first[1]
        return np.floor(xline + 0.5 + 1e-6), np.floor(iline + 0.5 + 1e-6)

    @property
    def directions(self) -> tuple[complex, complex]:
        """Those of hxline and hiline. They are square even if the lines are not."""
        along, across = self._steps
        unit = along / abs(along)
        return unit, unit * 1j * np.sign((across / along).imag)


def fit_bin_grid(xline: np.ndarray, iline: np.ndarray, positions: np.ndarray) -> BinGrid | None:
    """The grid that best puts these line numbers at these positions, if there is one."""
    numbers = np.stack([xline, iline], axis=1).astype(float)
    is_known = (positions != 0) | numbers.any(axis=1)  # A blank header says nothing.
    numbers, positions = numbers[is_known], positions[is_known]
    if len(numbers) < 2 or not np.ptp(numbers, axis=0).any():
        return None
    varies, used = np.ptp(numbers, axis=0) > 0, np.ones(len(numbers), bool)
    for _ in range(6):  # Lost positions are dropped, so that they do not turn the grid.
        first = numbers[used].min(axis=0)
        design = np.c_[np.ones(len(numbers)), (numbers - first)[:, varies]]
        solution, _, rank, _ = np.linalg.lstsq(design[used], positions[used], rcond=1e-9)
        if rank < design.shape[1]:
            return None
        misses = np.abs(positions - design @ solution)
        used = misses <= 4 * np.median(misses) + 1e-6 * np.abs(solution[1:]).min()
    origin, steps = solution[0], solution[1:]
    # A single line is given square bins.
    steps = steps if varies.all() else steps * np.array([1, 1j] if varies[0] else [-1j, 1])
    gaps = [np.diff(np.unique(each)).min(initial=np.inf) for each in numbers.T]
    bin_size = np.max(np.abs(steps) * np.where(varies, gaps, 1))
    if np.abs(steps).min() < 1e-6 or abs(np.sin(np.angle(steps[1] / steps[0]))) < _LEAST_SINE:
        return None
    if np.mean(misses < _LARGEST_MISS * bin_size) < _LEAST_SHARE:
        return None

    # Numbers keep only the digits that the positions support.
    scatter = float(np.sqrt(np.mean(misses[used] ** 2)))
    doubt = 4 * scatter / used.sum() ** 0.5 + _FINEST
    counts, sizes = np.maximum(np.ptp(numbers[used], axis=0), 1), np.abs(steps)
    turns = np.degrees(doubt / (counts * sizes))
    azimuths = [
        rounded(float(90 - np.angle(z, deg=True)) % 360, t) % 360
        for z, t in zip(steps, turns, strict=True)
    ]
    spacings = [
        rounded(float(size), doubt / count) for size, count in zip(sizes, counts, strict=True)
    ]
    return BinGrid(
        (rounded(float(origin.real), doubt), rounded(float(origin.imag), doubt)),
        (azimuths[0], azimuths[1]),
        (spacings[0], spacings[1]),
        (float(first[0]), float(first[1])),
    )
