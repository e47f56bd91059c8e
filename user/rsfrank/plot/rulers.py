"""Ticks and labels along the sides of a panel, and the room that they take."""

import numpy as np
from matplotlib.axis import Axis as Ruler
from matplotlib.axis import XAxis
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from rsfrank.io import Axis
from rsfrank.plot.panel import Panel, Scale, caption, edges
from rsfrank.plot.style import FONT_SIZE, LINE, plain, width_of

TICK_SIZE, SMALLEST_LABEL = 7.0, 4.5  # points
TICK_SPACING = 0.24  # inches, at the least


def number(value: float, _position: int | None = None) -> str:
    """A tick's text. It is always the whole value: no offset or factor stands elsewhere."""
    return f"{value + 0.0:.9g}".replace("-", "\N{MINUS SIGN}")


def ticks(
    first: float, last: float, inches: float, whole: bool, spacing: float = TICK_SPACING
) -> list[float]:
    """Round values between two ends, about as many as a length has room for."""
    low, high = sorted((first, last))
    bins = int(np.clip(inches / spacing, 2, 8))
    least = 2 if inches > 3 * spacing or spacing == TICK_SPACING else 1
    locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=least)
    error = 1e-9 * (high - low)  # a sum of steps misses zero and the ends by about this
    values = (0.0 if abs(tick) < error else tick for tick in locator.tick_values(low, high))
    return [tick for tick in values if low - error <= tick <= high + error]


def counts(axis: Axis) -> bool:
    """Whether the axis holds whole numbers, such as trace or line numbers."""
    return float(axis.o).is_integer() and float(axis.d).is_integer()


def rule_axis(ruler: Ruler, axis: Axis, inches: float) -> None:
    """Gives one side of a panel the ticks and the label of a data axis."""
    across = _widest_tick(*edges(axis), counts(axis)) + 0.09 if isinstance(ruler, XAxis) else 0
    spacing = max(across, TICK_SPACING)
    ruler.set_major_locator(FixedLocator(ticks(*edges(axis), inches, counts(axis), spacing)))
    ruler.set_major_formatter(FuncFormatter(number))
    label(ruler, caption(axis.label, axis.unit), inches)


def rule_values(ruler: Ruler, scale: Scale, inches: float, log: bool) -> None:
    """Gives one side of a panel the ticks and the label of the values."""
    span = scale.high / scale.low if log else 1
    if span > 5:
        ruler.set_major_locator(LogLocator(subs=(1,) if span > 300 else (1, 2, 5)))
    else:
        ruler.set_major_locator(FixedLocator(ticks(scale.low, scale.high, inches, scale.whole)))
    ruler.set_major_formatter(FuncFormatter(number))
    ruler.set_minor_formatter(NullFormatter())
    label(ruler, scale.label, inches)


def label(ruler: Ruler, text: str, inches: float) -> None:
    """Names a ruler, in smaller type if the name is longer than the ruler."""
    size = FONT_SIZE * (inches + 0.15) / (width_of(text) or 1e-9)
    ruler.set_label_text(plain(text), fontsize=np.clip(size, SMALLEST_LABEL, FONT_SIZE))


def room(panel: Panel) -> tuple[float, float, float]:
    """The inches that ticks and labels take to the left of a panel, to its right and below it."""
    axes, scale = panel.view.axes, panel.scale
    if panel.kind == "curve":
        across, name = axes[0], scale.label
        widest = _widest_tick(scale.low, scale.high, scale.whole)
        if panel.log:
            widest = max(widest, width_of(number(float(f"{2 * scale.low:.0e}")), TICK_SIZE))
    else:
        across, up = axes[1::-1] if panel.transp else axes[:2]
        widest, name = _widest_tick(*edges(up), counts(up)), up.label
    return (
        0.08 + widest + LINE * (name.count("\n") + 1),
        _widest_tick(*edges(across), counts(across)) / 2,
        0.16 + LINE * (across.label.count("\n") + 1),
    )


def _widest_tick(first: float, last: float, whole: bool) -> float:
    most = ticks(first, last, 8 * TICK_SPACING, whole)
    return max((width_of(number(tick), TICK_SIZE) for tick in most), default=0)
