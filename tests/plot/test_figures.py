"""What sfrrplot draws, checked on the pixels of the picture."""

import logging
import re

import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread

from rsfrank import io
from rsfrank.io import Axis
from rsfrank.plot.layout import group_rows
from rsfrank.plot.panel import KINDS, Marks, Panel, Scale, View
from rsfrank.plot.rulers import number, ticks
from rsfrank.plot.scale import in_decibels, shared_scale
from rsfrank.plot.sheet import Sheet
from rsfrank.plot.style import house_style
from rsfrank.plot.view import Slicer, read_view
from rsfrank.programs.rrplot import _with_legends

AXES = (Axis(30, 0.004, 0, "Time", "s"), Axis(12, 2, 100, "X"), Axis(8, -1, 20, "Y"))
NOISE = np.random.default_rng(0).standard_normal((8, 12, 30)).astype(np.float32)
AWKWARD = 'a "b" $\\frac{$ <i> & \\$\n时间 \x07\udce9 _%'


def view_of(data, shown=(1, 2), axes=AXES, frames=None):
    slicer = Slicer(axes, shown, frames or {}, {})
    slicer.take(data.reshape(-1, data.shape[-1]))
    return slicer.view()


def pixels(panel):
    """The picture's colours, and the panel's frame."""
    figure = Sheet([[panel]]).figure()
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3].astype(int), figure.axes[0]


def colour_at(picture, transform, point):
    x, y = transform.transform(point)
    return picture[int(y), int(x)].tolist()


@given(st.lists(st.integers(1, 4), min_size=3, max_size=5), st.data())
def test_streamed_slices_equal_indexed_ones(sizes, choice):
    data = np.arange(np.prod(sizes), dtype=np.float32).reshape(sizes[::-1])
    frames = {k: choice.draw(st.integers(0, n - 1)) for k, n in enumerate(sizes, 1)}
    shown = sorted(choice.draw(st.sets(st.integers(1, len(sizes)), min_size=2, max_size=2)))
    slicer = Slicer([Axis(n) for n in sizes], shown, frames, {shown[1]: (frames[shown[1]], None)})
    for block in np.array_split(data.reshape(-1, sizes[0]), choice.draw(st.integers(1, 5))):
        slicer.take(block)
    index = frames | {shown[0]: slice(None), shown[1]: slice(frames[shown[1]], None)}
    assert np.array_equal(slicer.view().planes[0], data[tuple(index.values())[::-1]])


@pytest.mark.parametrize(
    ("kind", "frames", "limits", "expected"),
    [
        ("section", {}, {}, NOISE[4]),
        ("section", {2: 3}, {}, NOISE[:, 3]),
        ("section", {1: 5}, {}, NOISE[..., 5]),
        ("map", {}, {}, NOISE[..., 15]),
        ("wiggle", {3: 0}, {1: (0.02, 0.04), 2: (None, 104)}, NOISE[0, :3, 5:11]),
        ("map", {1: 0}, {3: (18, 19)}, NOISE[1:3, :, 0]),
        ("curve", {2: 1, 3: 2}, {2: (-9, 9)}, NOISE[2, 1:2]),
    ],
)
def test_slices_and_zoom(tmp_path, kind, frames, limits, expected):
    io.write(tmp_path / "a.rsf", NOISE, AXES)
    with io.Reader(tmp_path / "a.rsf") as reader:
        assert np.array_equal(read_view(reader, kind, frames, limits).planes[0], expected)


@pytest.mark.parametrize("kind", ["section", "map"])
def test_a_sample_is_drawn_at_its_coordinates(kind):
    data = np.zeros_like(NOISE)
    data[4, 2, 20] = 1
    upright = kind == "section"
    picture, ax = pixels(Panel(kind, view_of(data), Scale(0, 1), transp=upright, yreverse=upright))
    order = -1 if upright else 1
    assert colour_at(picture, ax.transData, (0.08, 104)[::order]) == [255] * 3
    assert colour_at(picture, ax.transData, (0.08, 106)[::order]) == [0] * 3
    assert ax.yaxis_inverted() == upright


def test_each_face_of_a_cube_shows_its_slice_the_right_way_round():
    data = np.zeros_like(NOISE)
    data[4, :3, :6], data[:2, 6, :6], data[:2, :3, 15] = 1, 0.8, 0.6
    picture, ax = pixels(Panel("cube", view_of(data, (1, 2, 3)), Scale(0, 1)))
    width, height = ax.bbox.size
    run = width * 0.32 / 0.68
    dx, dy = 0.1 * run / width, 0.1 * 0.9 * run / height  # a tenth of the way back
    near_the_origin = [(0.1, 0.9), (1 + dx, 0.9 + dy), (0.1 + dx, 1 + dy)]
    greys = [colour_at(picture, ax.transAxes, point)[0] for point in near_the_origin]
    assert greys == pytest.approx([255, 204, 153], abs=2)


def test_marks_are_where_they_were_asked_for():
    marks = Marks({1: [0.1]}, {1: (0.02, 0.06), 2: (104, 110)}, ((0.08, 118),))
    picture, ax = pixels(Panel("section", view_of(0 * NOISE), Scale(-1, 1), marks=marks))
    assert colour_at(picture, ax.transData, (101, 0.1)) == [228, 26, 28]
    assert colour_at(picture, ax.transData, (110, 0.04)) == [0, 192, 32]
    x, y = ax.transData.transform((118, 0.08)).astype(int)
    assert picture[y + 10, x - 10].tolist() == [228, 26, 28]


def test_wiggles_fill_their_peaks_only():
    data = np.zeros_like(NOISE)
    data[4, 5, 5:10], data[4, 5, 20:25] = 1, -1
    picture, ax = pixels(Panel("wiggle", view_of(data), Scale(-1, 1)))
    assert colour_at(picture, ax.transData, (111, 0.028)) == [0] * 3
    assert colour_at(picture, ax.transData, (109, 0.088)) == [255] * 3


def test_scales():
    strong, weak = view_of(NOISE), view_of(NOISE / 10)
    level = pytest.approx(np.percentile(abs(NOISE[4]), 99))
    seismic = shared_scale([weak, strong], "section")
    assert (-seismic.low, seismic.high, seismic.color, seismic.bar) == (level, level, "gray", True)
    assert seismic.label == "Amplitude"
    assert not shared_scale([view_of(NOISE)], "section", bar=False).bar
    assert shared_scale([view_of(NOISE**2)], "cube", clip=1) == Scale(0, 1, "viridis", bar=True)
    ranks = shared_scale([view_of(np.where(NOISE > 0, 7.0, 2.0))], "map")
    assert (ranks.low, ranks.high, ranks.whole) == (2, 7, True)


@given(st.integers(-99, -1), st.integers(1, 99), st.floats(0.5, 4))
def test_ticks_are_round_numbers_inside_the_axis(low, high, inches):
    values = ticks(low / 100, high / 100, inches, whole=False)
    assert "0" in map(number, values)
    assert all(len(number(value)) <= 6 and low <= round(100 * value) <= high for value in values)


def test_spectra_in_decibels_share_one_peak():
    strong, weak = in_decibels([view_of(NOISE**2), view_of(NOISE**2 / 10)])
    assert strong.planes[0].max() == pytest.approx(0, abs=1e-5)
    assert weak.planes[0] == pytest.approx(strong.planes[0] - 20, abs=1e-3)


@pytest.mark.parametrize(("names", "second"), [("ab", "ab"), ("abcd", "cd")])
def test_a_legend_is_repeated_or_runs_on_through_the_panels(names, second):
    curves = Panel("curve", View((AXES[0], Axis(2)), (1, 2), (NOISE[0, :2],)), Scale(-3, 3))
    figure = Sheet([_with_legends([curves, curves], tuple(names))]).figure()
    legends = ["".join(text.get_text() for text in ax.get_legend().texts) for ax in figure.axes]
    assert legends == ["ab", second]
    assert len({line.get_color() for ax in figure.axes for line in ax.lines}) == len(names)


def test_layouts():
    assert group_rows(6, None, None) == [[1, 1, 1], [1, 1, 1]]
    assert group_rows(3, None, 2) == [[1, 1], [1, 0]]
    assert group_rows(5, "111/.2/3", None) == [[1, 1, 1], [0, 2, 0], [3, 0, 0]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("data", [0 * NOISE, np.nan * NOISE, np.where(NOISE > 2, np.inf, NOISE)])
def test_odd_samples_and_words_draw_silently(data, caplog):
    axes = [Axis(axis.n, axis.d, axis.o, AWKWARD) for axis in AXES]
    row = []
    for kind in KINDS:
        view = view_of(data, (1, 2, 3) if kind == "cube" else (1, 2), axes)
        scale = shared_scale([view], kind, label=AWKWARD)
        row.append(Panel(kind, view, scale, AWKWARD, legend=(AWKWARD,)))
    with caplog.at_level(logging.WARNING):
        pdf, png = Sheet([row], AWKWARD, AWKWARD).render(["pdf", "png"])
    assert (pdf[:4], png[1:4], caplog.text) == (b"%PDF", b"PNG", "")


@pytest.mark.parametrize("kind", ["section", "map", "curve"])
def test_long_numbers_and_labels_stay_on_the_page(kind):
    axes = [Axis(axis.n, 25, 60742329, "Northing of the bin centre\nin two lines") for axis in AXES]
    view = view_of(NOISE * 1e-7, axes=axes)
    panel = Panel(kind, view, shared_scale([view], kind, label="Amplitude"), transp=kind != "map")
    with house_style(""):
        figure = Sheet([[panel] * 3]).figure()
        left, bottom, right, top = figure.get_tightbbox().extents
    assert min(left, bottom) >= 0
    assert (figure.get_size_inches() >= (right, top)).all()


def test_a_large_section_makes_a_small_pdf():
    data = np.random.default_rng(0).standard_normal((1500, 2000)).astype(np.float32)
    panel = Panel("section", View((Axis(2000), Axis(1500)), (1, 2), (data,)), Scale(-3, 3))
    (pdf,) = Sheet([[panel]], width=2).render(["pdf"])
    assert len(pdf) < data.size / 5
    assert not re.search(rb"/Type3|CreationDate", pdf)


def test_the_program_shares_clips_and_repeats_its_bytes(shell, tmp_path):
    for name, value in {"a": -4, "b": 2, "c": 0.5}.items():
        io.write(tmp_path / f"{name}.rsf", np.full((12, 30), value), AXES[:2], label="时间 $")
    plot = "< a.rsf sfrrplot with=b.rsf,c.rsf layout=112 clip=,1 screenratio=1 titles='$x,时间'"
    assert shell(f"{plot} pdf=1.pdf png=1.png", env={"PYTHONHASHSEED": "1"}).stderr == ""
    (tmp_path / "matplotlibrc").write_text("font.size: 30\nsavefig.facecolor: red\n")
    shell(f"{plot} pdf=2.pdf png=2.png", env={"PYTHONHASHSEED": "2", "LC_ALL": "C"})
    for suffix in ("pdf", "png"):
        assert (tmp_path / f"1.{suffix}").read_bytes() == (tmp_path / f"2.{suffix}").read_bytes()
    picture = imread(tmp_path / "1.png")
    found = picture[len(picture) // 2, (np.array([0.2, 0.5, 0.8]) * picture.shape[1]).astype(int)]
    expected = [(0, 0, 0, 1), (0.75, 0.75, 0.75, 1), matplotlib.colormaps["viridis"](0.5)]
    assert np.allclose(found, expected, atol=0.01)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("title=x", "give pdf=FILE"),
        ("png=a.rsf", "would overwrite"),
        ("png=a.png layout=12", "has 2 panels"),
        ("png=a.png titles=a,b", "2 items for 1"),
        ("png=a.png frame3=8", "give 0 to 7"),
        ("png=a.png min1=5", "runs from 0 to 0.116"),
        ("png=a.png kind=spectrum", "sfrrspectra"),
        ("png=a.png kind=grey", "choose from"),
        ("png=a.png clip=loud", "must be a number"),
        ("png=a.png box=1,2", "box= takes"),
        ("png=a.png color=tartan", "color=tartan"),
    ],
)
def test_mistakes_get_one_line_and_no_picture(shell, tmp_path, words, message):
    io.write(tmp_path / "a.rsf", NOISE, AXES)
    before = set(tmp_path.iterdir())
    result = shell(f"< a.rsf sfrrplot {words}", check=False)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert message in result.stderr
    assert set(tmp_path.iterdir()) == before
