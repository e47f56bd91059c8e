"""An RSF header: its keys, and the axes that they describe."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from rsfrank.errors import InputError
from rsfrank.io import text

MAX_AXES = 9


@dataclass(frozen=True)
class Axis:
    """`n` samples, `d` apart, starting at `o`."""

    n: int
    d: float = 1.0
    o: float = 0.0
    label: str = ""
    unit: str = ""


def windowed(axis: Axis, samples: range) -> Axis:
    """The axis of just these samples."""
    first = axis.o + samples.start * axis.d
    return replace(axis, n=len(samples), d=axis.d * samples.step, o=first)


def size_text(shape: Sequence[int]) -> str:
    """An array's shape as RSF users say it, axis 1 first: `500 x 60 x 40`."""
    return " x ".join(map(str, reversed(shape)))


class Header(Mapping[str, str]):
    """The last value of each key, as text. `history` is the whole header, for the next file."""

    def __init__(self, history: str = "", name: str = "the header") -> None:
        self.history = history
        self.name = name
        self._values = dict(text.assignments(history))

    def __getitem__(self, key: str) -> str:
        return text.readable(self._values[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Header({dict(self)})"

    def verbatim(self, key: str) -> str:
        """The value with its bytes as they are in the file, which is what a path needs."""
        return self._values[key]

    def number(self, key: str, default: float) -> float:
        """The value of `key` as a number; `default` if it is absent or empty."""
        if not self.get(key):
            return default
        if text.is_not_finite(self[key]):  # Madagascar writes these, on axes that nobody uses.
            return float(self[key])
        value = text.to_float(self[key].removesuffix(","))
        if value is None:
            raise InputError(
                f"{self.name} has {key}={text.shown(self[key])}, which is not a number; "
                "correct the header"
            )
        return value

    def axis(self, number: int) -> Axis:
        """Axis `number`, counted from 1, with Madagascar's defaults for what is missing."""
        length = self.get(f"n{number}", "1")
        n = text.to_int(length.removesuffix(","))
        if n is None or n < 1:
            raise InputError(
                f"{self.name} has n{number}={text.shown(length)}, but the length of an axis is "
                "a whole number from 1; correct the header"
            )
        return Axis(
            n,
            self.number(f"d{number}", 1.0),
            self.number(f"o{number}", 0.0),
            self.get(f"label{number}", ""),
            self.get(f"unit{number}", ""),
        )

    def axes(self) -> tuple[Axis, ...]:
        """The axes from the first to the last that is longer than one sample."""
        if "n1" not in self:
            raise InputError(f"{self.name} has no n1=, so it is not a complete RSF header")
        axes = [self.axis(number) for number in range(1, MAX_AXES + 1)]
        while len(axes) > 1 and axes[-1].n == 1:
            axes.pop()
        return tuple(axes)
