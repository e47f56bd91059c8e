"""Laying panels out on a page, and turning the page into PDF or PNG bytes.

Positions are worked out here in inches. Matplotlib's layout engines would draw each figure
several times over.
"""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from rsfrank.plot import draw, rulers
from rsfrank.plot.cube import draw_cube
from rsfrank.plot.panel import Panel, Scale
from rsfrank.plot.style import LINE, house_style, plain, width_of, wrapped

PanelRows = Sequence[Sequence[Panel | None]]  # rows of equal length; None is an empty cell

PNG_DPI, PDF_DPI = 200, 300
GAP, DEPTH_LABELS, BAR_ROOM = 0.13, 0.24, 0.6
LABEL_GAP = 0.05  # the least room between the tick labels of neighbouring panels
SCREENRATIO = {"curve": 0.65, "map": 1.0, "spectrum": 1.0, "cube": 1.25}  # the others: 1.35


@dataclass(frozen=True)
class Sheet:
    """A figure. Without a `width` in inches or a `screenratio`, they suit the panels."""

    grid: PanelRows
    title: str = ""
    note: str = ""
    width: float | None = None
    screenratio: float | None = None

    def render(self, formats: Sequence[str]) -> list[bytes]:
        """The contents of a file for each format, "pdf" or "png"."""
        with house_style(self._text()):
            figure = self.figure()
            return [_save(figure, name) for name in formats]

    def styled_figure(self) -> Figure:
        """The page in our style, for a caller to show or save."""
        with house_style(self._text()):
            figure = self.figure()
            figure.draw_without_rendering()  # Ticks take their style when they are first drawn.
        return figure

    def figure(self) -> Figure:
        """The page, drawn."""
        cells = _cells(self.grid)
        rows, columns = len(self.grid), len(self.grid[0])
        left, right, below = [0.0] * columns, [0.0] * columns, [0.0] * rows
        for cell in cells:
            left_room, _, bottom_room = rulers.room(cell.panel)
            left[cell.column] = max(left[cell.column], left_room * cell.left_labels)
            right[cell.column] = max(right[cell.column], cell.overhang + BAR_ROOM * cell.bar)
            below[cell.row] = max(below[cell.row], bottom_room * cell.bottom_labels)
        margins = sum(left) + sum(right) + GAP * (columns + 1)
        usual = 4.4 if columns == 1 else max(7.0, margins + 1.15 * columns)
        page_width = max(self.width or usual, margins + 0.5 * columns)
        width = (page_width - margins) / columns

        titles = [
            wrapped(_title(cell, k, len(cells)), width + cell.overhang + GAP / 2)
            for k, cell in enumerate(cells)
        ]
        above, heights = [0.0] * rows, [0.0] * rows
        for cell, title in zip(cells, titles, strict=True):
            above[cell.row] = max(above[cell.row], _height(title))
            ratio = self.screenratio or min(SCREENRATIO.get(cell.panel.kind, 1.35), 3.6 / width)
            heights[cell.row] = max(heights[cell.row], width * ratio)
        heading = wrapped(self.title, page_width - 2 * GAP, 10)
        note = wrapped(self.note, page_width - 2 * GAP, 7)
        steps = [a + h + b + GAP for a, h, b in zip(above, heights, below, strict=True)]
        tops = list(accumulate(steps, initial=GAP + 1.6 * _height(heading)))
        steps = [a + width + b + GAP for a, b in zip(left, right, strict=True)]
        lefts = list(accumulate(steps, initial=GAP))

        page = _Page(page_width, tops[-1] + _height(note))
        page.write(page_width / 2, GAP, heading, size=10, ha="center", va="top")
        page.write(GAP, tops[-1] - 0.04, note, size=7, va="top", color="0.25")
        for cell, title in zip(cells, titles, strict=True):
            x, y = lefts[cell.column] + left[cell.column], tops[cell.row] + above[cell.row]
            page.write(x, y - 0.03, title, va="bottom")
            page.draw_panel(cell, x, y, width, heights[cell.row])
            if cell.bar:
                page.draw_bar(cell.panel.scale, x + width + cell.overhang, y, heights[cell.row])
        return page.figure

    def _text(self) -> str:
        words = [self.title, self.note]
        for panel in (cell.panel for cell in _cells(self.grid)):
            words += [panel.title, panel.scale.label, *panel.legend]
            words += [axis.label + axis.unit for axis in panel.view.axes]
        return "".join(words)


@dataclass(frozen=True)
class _Cell:
    panel: Panel
    row: int
    column: int
    left_labels: bool
    bottom_labels: bool
    bar: bool

    @property
    def overhang(self) -> float:
        """How far the labels of the bottom axis may reach into the gap on the right."""
        if self.panel.kind == "cube":
            return DEPTH_LABELS
        return max(0.0, rulers.room(self.panel)[1] - GAP)


def _cells(grid: PanelRows) -> list[_Cell]:
    """An axis is labelled unless the neighbour on that side shows the same one."""
    panels = {(r, c): p for r, row in enumerate(grid) for c, p in enumerate(row) if p is not None}
    cells = []
    for (row, column), panel in panels.items():
        left, right = panels.get((row, column - 1)), panels.get((row, column + 1))
        under = panels.get((row + 1, column))
        cells.append(
            _Cell(
                panel,
                row,
                column,
                left_labels=left is None or _rulers(left)[1] != _rulers(panel)[1],
                bottom_labels=under is None or _rulers(under)[0] != _rulers(panel)[0],
                bar=panel.scale.bar and (right is None or right.scale is not panel.scale),
            )
        )
    return cells


def _rulers(panel: Panel) -> tuple[object, object]:
    """What decides the look of the horizontal and of the vertical axis."""
    axes = panel.view.axes
    if panel.kind == "curve":
        return ("curve", axes[0]), panel.scale
    across, up = axes[1::-1] if panel.transp else axes[:2]
    return (across, axes[2:], panel.kind == "wiggle"), (up, len(axes), panel.yreverse)


def _title(cell: _Cell, index: int, count: int) -> str:
    letters = chr(ord("a") + index % 26) * (1 + index // 26)
    return cell.panel.title if count == 1 else f"({letters}) {cell.panel.title}".rstrip()


def _height(text: str) -> float:
    return LINE * (text.count("\n") + 1) if text else 0.0


class _Page:
    """A figure addressed in inches from its top left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure((width, height), dpi=PNG_DPI)
        self._width, self._height = width, height
        self._labels_end: dict[int, float] = {}  # how far right each row's tick labels reach

    def write(self, x: float, y: float, text: str, **style: object) -> None:
        if text:
            self.figure.text(x / self._width, 1 - y / self._height, plain(text)).set(**style)

    def draw_panel(self, cell: _Cell, x: float, y: float, width: float, height: float) -> None:
        ax = self.figure.add_axes(self._rectangle(x, y, width, height))
        if cell.panel.kind == "cube":
            draw_cube(ax, cell.panel, cell.bottom_labels)
        else:
            drawers = {"wiggle": draw.draw_wiggles, "curve": draw.draw_curves}
            drawers.get(cell.panel.kind, draw.draw_image)(ax, cell.panel)
        ax.tick_params(which="both", labelleft=cell.left_labels, labelbottom=cell.bottom_labels)
        for ruler, labelled in ((ax.xaxis, cell.bottom_labels), (ax.yaxis, cell.left_labels)):
            ruler.label.set_visible(labelled)
        if cell.bottom_labels and cell.panel.kind != "cube":
            self._keep_labels_apart(ax, cell.row, x, width)

    def _keep_labels_apart(self, ax: Axes, row: int, x: float, width: float) -> None:
        """Leaves out a first tick label that would run into the last one of the panel before."""
        start, stop = ax.get_xlim()
        taken = self._labels_end.get(row, 0.0)
        for value, label in zip(ax.get_xticks(), ax.get_xticklabels(), strict=True):
            centre = x + width * (value - start) / (stop - start)
            half = width_of(label.get_text(), rulers.TICK_SIZE) / 2
            if taken and centre - half < taken + LABEL_GAP:
                label.set_visible(False)
            self._labels_end[row] = max(self._labels_end.get(row, 0.0), centre + half)

    def draw_bar(self, scale: Scale, x: float, y: float, height: float) -> None:
        bar = self.figure.colorbar(
            ScalarMappable(Normalize(scale.low, scale.high), draw.colormap(scale)),
            cax=self.figure.add_axes(self._rectangle(x + 0.07, y, 0.09, height)),
            ticks=rulers.ticks(scale.low, scale.high, height, scale.whole),
        )
        rulers.label(bar.ax.yaxis, scale.label, height)
        bar.ax.ticklabel_format(axis="y", scilimits=(-2, 4))
        bar.ax.yaxis.set_offset_position("left")

    def _rectangle(
        self, x: float, y: float, width: float, height: float
    ) -> tuple[float, float, float, float]:
        across, up = self._width, self._height
        return x / across, 1 - (y + height) / up, width / across, height / up


def _save(figure: Figure, name: str) -> bytes:
    for image in (image for ax in figure.axes for image in ax.images):
        image.set_interpolation("none" if name == "pdf" and _is_small(image) else "antialiased")
    stream = io.BytesIO()
    if name == "pdf":
        figure.savefig(stream, format=name, dpi=PDF_DPI, metadata={"CreationDate": None})
    else:
        figure.savefig(stream, format=name, dpi=PNG_DPI, pil_kwargs={"compress_level": 3})
    return stream.getvalue()


def _is_small(image: AxesImage) -> bool:
    """Whether the samples themselves take less room in a PDF than a picture of them."""
    width, height = draw.inches(image.axes)
    rows, columns = image.get_size()
    return rows * columns < width * height * PDF_DPI**2
