"""Drawing the flat panels: images, wiggles and curves, and the marks over them."""

from itertools import cycle, islice

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D, Transform

from rsfrank.errors import InputError
from rsfrank.plot.panel import Panel, Scale, coordinates, edges
from rsfrank.plot.rulers import rule_axis, rule_values
from rsfrank.plot.style import plain

LINE_COLOR, BOX_COLOR, ARROW_COLOR = "#e41a1c", "#00c020", "#e41a1c"
# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes do so in print.
CURVE_COLORS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
CURVE_DASHES = ("-", "--", "-.", ":")
WIGGLES_PER_INCH = 30
VECTOR_POINTS = 4000  # wiggles with more samples go into a PDF as an image, which is smaller


def colormap(scale: Scale) -> Colormap:
    """The scale's colours. NaN is drawn in a colour that no data have."""
    if scale.color not in colormaps:
        raise InputError(f"color={scale.color} is unknown; try gray, seismic, viridis or jet")
    return colormaps[scale.color].with_extremes(bad="magenta")


def inches(ax: Axes) -> tuple[float, float]:
    """The width and height of a panel."""
    return ax.bbox.width / ax.figure.dpi, ax.bbox.height / ax.figure.dpi


def data_to_page(ax: Axes, panel: Panel) -> Transform:
    """Sets up the frame of a panel, and returns the transform from its first two data axes."""
    across, up = panel.view.axes[1::-1] if panel.transp else panel.view.axes[:2]
    width, height = inches(ax)
    ax.set_xlim(edges(across))
    ax.set_ylim(*sorted(edges(up), reverse=panel.yreverse))
    rule_axis(ax.xaxis, across, width)
    rule_axis(ax.yaxis, up, height)
    swap = Affine2D.from_values(0, 1, 1, 0, 0, 0)
    return swap + ax.transData if panel.transp else ax.transData


def draw_face(ax: Axes, panel: Panel, face: tuple[int, int], to_page: Transform) -> None:
    """The plane of two of the view's axes as an image, with its marks."""
    view, scale = panel.view, panel.scale
    image = AxesImage(
        ax,
        cmap=colormap(scale),
        norm=Normalize(scale.low, scale.high),
        origin="lower",
        extent=(*edges(view.axes[face[0]]), *edges(view.axes[face[1]])),
        interpolation="antialiased",
        interpolation_stage="rgba",
        transform=to_page,
        clip_on=False,
    )
    image.set_data(view.planes[sum(face) - 1])
    ax.add_image(image)
    _draw_marks(ax, panel, face, to_page)


def draw_image(ax: Axes, panel: Panel) -> None:
    """A section, a spectrum or a map."""
    draw_face(ax, panel, (0, 1), data_to_page(ax, panel))


def draw_wiggles(ax: Axes, panel: Panel) -> None:
    """Traces with their peaks filled. An amplitude at the clip reaches the next trace drawn."""
    to_page = data_to_page(ax, panel)
    time, space = panel.view.axes
    room = inches(ax)[0 if panel.transp else 1]
    step = int(np.ceil(space.n / (WIGGLES_PER_INCH * room)))
    spacing = step * space.d
    traces = np.nan_to_num(panel.view.planes[0][::step].astype(float), posinf=0, neginf=0)
    traces = np.clip(traces / max(panel.scale.high, -panel.scale.low), -2, 2)
    t = coordinates(time)
    lines, peaks = [], []
    for x, trace in zip(coordinates(space)[::step], traces, strict=True):
        lines.append(np.column_stack([t, x + spacing * trace]))
        before = np.flatnonzero(trace[:-1] * trace[1:] < 0)
        crossings = t[before] + time.d * trace[before] / (trace[before] - trace[before + 1])
        times = np.r_[t[0], np.insert(t, before + 1, crossings), t[-1]]
        lobes = np.r_[0, np.insert(np.maximum(trace, 0), before + 1, 0), 0]
        peaks.append(np.column_stack([times, x + spacing * lobes]))
    for shapes in (
        PolyCollection(peaks, facecolors="black", linewidths=0),
        LineCollection(lines, colors="black", linewidths=0.3),
    ):
        shapes.set(transform=to_page, zorder=0)
        ax.add_collection(shapes, autolim=False)
    if traces.size > VECTOR_POINTS:
        ax.set_rasterization_zorder(0.5)
    margins = (space.o - 1.2 * spacing, space.o + (len(traces) + 0.2) * spacing)
    if panel.transp:
        ax.set_xlim(margins)
    else:
        ax.set_ylim(*sorted(margins, reverse=panel.yreverse))
    _draw_marks(ax, panel, (0, 1), to_page)


def draw_curves(ax: Axes, panel: Panel) -> None:
    """Each row of the view as a curve."""
    axis, scale = panel.view.axes[0], panel.scale
    unknown = set(panel.symbols) - set(MarkerStyle.markers)
    if unknown:
        raise InputError(f"symbol={panel.symbols} holds an unknown marker; choose from os^vD*+x.")
    every_style = zip(cycle(CURVE_COLORS), cycle(CURVE_DASHES), cycle(panel.symbols or " "))
    styles = islice(every_style, panel.first_style, None)
    curves = [
        ax.plot(coordinates(axis), row, color=color, linestyle=dash, marker=symbol)[0]
        for row, (color, dash, symbol) in zip(panel.view.planes[0], styles, strict=False)
    ]
    width, height = inches(ax)
    ax.set_ylim(scale.low, scale.high)
    if panel.log:
        ax.set_yscale("log", nonpositive="mask")
    rule_values(ax.yaxis, scale, height, panel.log)
    ax.margins(x=0.03 if panel.symbols else 0)
    rule_axis(ax.xaxis, axis, width)
    ax.grid(color="0.88", linewidth=0.5)
    ax.set_axisbelow(True)
    for x in panel.marks.lines.get(1, ()):
        ax.axvline(x, color=LINE_COLOR, linewidth=0.8)
    for y in panel.marks.lines.get(2, ()):
        ax.axhline(y, color=LINE_COLOR, linewidth=0.8)
    _draw_arrows(ax, panel, ax.transData)
    if panel.legend:
        names = [plain(name) for name in panel.legend[: len(curves)]]
        legend = ax.legend(curves[: len(names)], ["-"] * len(names), edgecolor="0.8")
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(name)  # set late: Matplotlib drops names that start with "_"


def stroke(
    ax: Axes, points: list[tuple[float, float]], to_page: Transform, **style: object
) -> None:
    """A line through `points`, which may lie outside the panel's frame."""
    line = Line2D(*zip(*points, strict=True), transform=to_page, clip_on=False)
    line.set(solid_capstyle="butt", **style)
    ax.add_artist(line)


def _draw_marks(ax: Axes, panel: Panel, face: tuple[int, int], to_page: Transform) -> None:
    marks = panel.marks
    first, second = (panel.view.numbers[k] for k in face)
    (a0, a1), (b0, b1) = (sorted(edges(panel.view.axes[k])) for k in face)
    lines = [[(a, b0), (a, b1)] for a in marks.lines.get(first, ()) if a0 <= a <= a1]
    lines += [[(a0, b), (a1, b)] for b in marks.lines.get(second, ()) if b0 <= b <= b1]
    for line in lines:
        stroke(ax, line, to_page, color=LINE_COLOR, linewidth=1.1)
    if first in marks.box and second in marks.box:
        a0, a1 = np.clip(marks.box[first], a0, a1)
        b0, b1 = np.clip(marks.box[second], b0, b1)
        corners = [(a0, b0), (a1, b0), (a1, b1), (a0, b1)]
        if a0 != a1 and b0 != b1:
            stroke(ax, corners + corners[:2], to_page, color=BOX_COLOR, linewidth=1.4)
    if face == (0, 1):
        _draw_arrows(ax, panel, to_page)


def _draw_arrows(ax: Axes, panel: Panel, to_page: Transform) -> None:
    for tip in panel.marks.arrows:
        x, y = (to_page - ax.transAxes).transform(tip)
        if 0 <= x <= 1 and 0 <= y <= 1:
            ax.annotate(
                "",
                (x, y),
                xycoords="axes fraction",
                xytext=(-16 if x > 0.2 else 16, 16 if y < 0.8 else -16),
                textcoords="offset points",
                arrowprops={
                    **{"width": 2, "headwidth": 6.5, "headlength": 6.5, "linewidth": 0.4},
                    **{"facecolor": ARROW_COLOR, "edgecolor": "white"},
                },
            )
