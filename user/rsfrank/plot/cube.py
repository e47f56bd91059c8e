"""A cube in oblique projection. Each face shows the slice cut at the blue lines on the others."""

import math

from matplotlib.axes import Axes
from matplotlib.transforms import Affine2D, offset_copy

from rsfrank.plot.draw import data_to_page, draw_face, inches, stroke
from rsfrank.plot.panel import Panel, caption, edges
from rsfrank.plot.rulers import TICK_SIZE, counts, number, ticks
from rsfrank.plot.style import plain

FRONT_WIDTH = 0.75  # of the panel; the side face has the rest
SLOPE = 0.9  # of the receding edges
CUT_ON_GREY, CUT_ON_COLOR = "#1f4fff", "#8fd0ff"


def draw_cube(ax: Axes, panel: Panel, labelled: bool) -> None:
    """Shrinks `ax` to the front face and hangs the other two on it."""
    view = panel.view
    width, height = inches(ax)
    run = min((1 - FRONT_WIDTH) * width, 0.4 * height / SLOPE)
    rise = SLOPE * run
    box = ax.get_position()
    across, up = box.width * (1 - run / width), box.height * (1 - rise / height)
    ax.set_position((box.x0, box.y0, across, up))
    front = data_to_page(ax, panel)
    ax.set_ylim(edges(view.axes[0])[::-1])

    # The other faces are placed in fractions of the front one, where the depth is this vector.
    dx, dy = run / (width - run), rise / (height - rise)
    side = _unit_square(panel, 0, 2) + Affine2D.from_values(0, -1, dx, dy, 1, 1) + ax.transAxes
    top = _unit_square(panel, 1, 2) + Affine2D.from_values(1, 0, dx, dy, 0, 1) + ax.transAxes
    cut_color = CUT_ON_COLOR if panel.scale.color == "viridis" else CUT_ON_GREY
    for face, to_page in (((0, 1), front), ((0, 2), side), ((1, 2), top)):
        draw_face(ax, panel, face, to_page)
        (a0, a1), (b0, b1) = (edges(view.axes[k]) for k in face)
        a, b = (view.cuts[k] for k in face)
        cross = [(a, b0), (a, b1), (math.nan, math.nan), (a0, b), (a1, b)]
        stroke(ax, cross, to_page, color=cut_color, linewidth=0.6)
    outline = [
        (0, 1),
        (dx, 1 + dy),
        (1 + dx, 1 + dy),
        (1, 1),
        (1 + dx, 1 + dy),
        (1 + dx, dy),
        (1, 0),
    ]
    stroke(ax, outline, ax.transAxes, color="black", linewidth=0.6, solid_joinstyle="round")
    _rule_depth(ax, panel, (dx, dy), math.hypot(run, rise), labelled)


def _unit_square(panel: Panel, first: int, second: int) -> Affine2D:
    (a0, a1), (b0, b1) = edges(panel.view.axes[first]), edges(panel.view.axes[second])
    return Affine2D().translate(-a0, -b0).scale(1 / (a1 - a0), 1 / (b1 - b0))


def _rule_depth(
    ax: Axes, panel: Panel, depth: tuple[float, float], length: float, labelled: bool
) -> None:
    """Ticks and the label of the third axis, along the receding bottom edge."""
    axis = panel.view.axes[2]
    near, far = edges(axis)
    values = ticks(near, far, 1.7 * length, counts(axis))
    along = [(tick - near) / (far - near) for tick in values]
    points = [(1 + part * depth[0], part * depth[1]) for part in along]
    if points:
        style = {"marker": 1, "markersize": 2.5, "markeredgewidth": 0.6}  # 1: a tick to the right
        stroke(ax, points, ax.transAxes, color="black", linestyle="", **style)
    if not labelled:
        return
    names = [number(tick) for tick in values]
    nudged_right = offset_copy(ax.transAxes, ax.figure, 4.5, -1.5, units="points")  # type: ignore[arg-type]
    for point, name in zip(points, names, strict=True):
        ax.text(*point, name, transform=nudged_right, fontsize=TICK_SIZE, va="center")
    clear = 9 + 3 * max(map(len, names), default=0)
    ax.annotate(
        plain(caption(axis.label, axis.unit)),
        (1 + depth[0] / 2, depth[1] / 2),
        xycoords="axes fraction",
        xytext=(clear * 0.67, -clear * 0.74),
        textcoords="offset points",
        rotation=math.degrees(math.atan(SLOPE)),
        rotation_mode="anchor",
        ha="center",
        va="top",
        annotation_clip=False,
    )
