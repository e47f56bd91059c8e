"""The quality-control sheet."""

import numpy as np
import pytest

from rsfrank import io
from rsfrank.io import Axis
from rsfrank.plot.comparison import MOST_TRACES, Comparison
from rsfrank.plot.sheet import Sheet
from rsfrank.plot.style import house_style
from segy_files import cube, load, make, waves


def compare(before, after, frames=None):
    axes = [Axis(n) for n in reversed(before.shape)]
    comparison = Comparison(axes, 0.004, frames or {}, {})
    pieces = (np.array_split(each.reshape(-1, axes[0].n), 3) for each in (before, after))
    for pair in zip(*pieces, strict=True):
        comparison.take(*pair)
    return comparison, comparison.grid((10, 5), 99, None)


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape).astype(np.float32)


@pytest.mark.parametrize(("dim", "rows"), [(2, 3), (3, 5), (4, 6), (5, 7)])
def test_panels_hold_the_middle_slices_and_true_spectra(dim, rows):
    before = noise(*(3, 4, 5, 6, 32)[-dim:])
    comparison, grid = compare(before, before * 0.8)
    section = before[(1, 2, 2)[5 - dim :]]
    assert len(grid) == rows
    for panel, share in zip(grid[0], (1, 0.8, 0.2), strict=False):
        assert np.allclose(panel.view.planes[0], share * section, atol=1e-6)
        assert panel.scale is grid[0][0].scale
    average = abs(np.fft.rfft(before)).reshape(-1, 17).mean(axis=0)
    curves = grid[-1][-1].view
    expected = 20 * np.log10(np.outer([1, 0.8, 0.2], average / average.max()))
    assert np.allclose(curves.planes[0], expected, atol=1e-3)
    assert curves.axes[0].d * 16 == pytest.approx(125)
    assert "4.0%" in comparison.summary()


def test_similarity_tells_leakage_from_noise():
    signal, dirt = np.tile(noise(200), (60, 1)), noise(60, 200, seed=1)
    leaky = np.r_[signal[:30], signal[30:] * 0.4]
    similarity = compare(signal + 0.3 * dirt, leaky)[1][0][3].view.planes[0]
    assert similarity[:20].mean() < 0.15
    assert similarity[40:].mean() > 0.6


def test_gain_brightens_the_removed_noise_and_says_so():
    before = noise(6, 32)
    panel = compare(before, before / 2)[0].grid((10, 5), 99, None, gain=4)[0][2]
    assert np.array_equal(panel.view.planes[0], 2 * before)
    assert "4 times" in panel.title


def test_a_filled_trace_is_not_removed_noise():
    after = noise(6, 32)
    before = after * (np.arange(6) != 2)[:, None]
    assert not compare(before, after)[1][0][2].view.planes[0].any()


def test_a_long_line_is_windowed_about_its_frame():
    line = noise(3000, 8)
    comparison, grid = compare(line, line, {2: 2900})
    assert np.array_equal(grid[0][0].view.planes[0], line[-MOST_TRACES:])
    assert "1000 of 3000" in comparison.summary()


@pytest.mark.parametrize(("first", "step"), [(1000, 1), (1600, -1), (6200000, 25), (-300, 1)])
def test_tick_labels_of_neighbouring_panels_do_not_overprint(first, step):
    line = noise(601, 16)
    comparison = Comparison([Axis(16), Axis(601, step, first)], 0.004, {}, {})
    comparison.take(line, line / 2)
    with house_style(""):
        figure = Sheet(comparison.grid((10, 5), 99, None), width=12).figure()
        figure.draw_without_rendering()
        labels = [ax.get_xticklabels() for ax in figure.axes[:4]]
        boxes = [label.get_window_extent() for each in labels for label in each]
    assert min(map(len, labels)) >= 2
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)


def test_agc_gives_all_panels_the_inputs_gain_and_filled_traces_their_own():
    before = noise(6, 400) * np.logspace(0, -3, 400, dtype=np.float32)
    after = before / 2
    before[2] = 0
    comparison = Comparison([Axis(400), Axis(6)], 0.004, {}, {}, agc=0.1)
    comparison.take(before, after)
    shown, filtered = (panel.view.planes[0] for panel in comparison.grid((10, 5), 99, None)[0][:2])
    assert "AGC of 0.1 s" in comparison.summary()
    assert np.allclose(np.delete(filtered, 2, 0), np.delete(shown, 2, 0) / 2)
    assert np.abs(shown[[0, 1, 3]]).reshape(3, 4, 100).mean(axis=-1) == pytest.approx(1, abs=0.2)
    assert np.abs(filtered[2]).mean() == pytest.approx(1, abs=0.1)


def test_agc_changes_the_sheet_and_not_the_data(shell, tmp_path):
    data = noise(6, 200) * np.logspace(0, -3, 200, dtype=np.float32)
    io.write(tmp_path / "a.rsf", data, d1=0.004)
    shell("< a.rsf sfrrqc ref=a.rsf png=1.png | sfrrqc ref=a.rsf agc=0.1 png=2.png > b.rsf")
    assert np.array_equal(io.read(tmp_path / "b.rsf").data, data)
    assert (tmp_path / "1.png").read_bytes() != (tmp_path / "2.png").read_bytes()


def test_in_a_pipeline_from_either_kind_of_original(shell, tmp_path):
    grid = cube((12, 11, 10))
    traces = make(tmp_path / "in.sgy", waves(12), fldr=grid["iline"], ep=grid["xline"])
    shell(
        "sfrrsegyread tape=in.sgy iline=9 xline=17 | tee in.rsf | sfrradd scale=0.5 |"
        "sfrrqc like=in.sgy title=QC png=1.png | sfrrsegywrite like=in.sgy tape=out.sgy"
    )
    assert np.array_equal(load(tmp_path / "out.sgy")[0], traces / 2)
    shell("< in.rsf sfrradd scale=0.5 | sfrrqc ref=in.rsf title=QC png=2.png > /dev/null")
    assert (tmp_path / "1.png").read_bytes() == (tmp_path / "2.png").read_bytes()


@pytest.mark.parametrize(("words", "message"), [("", "ref=FILE"), ("ref=b.rsf", "has 32 x 5")])
def test_the_original_must_be_there_and_alike(shell, tmp_path, words, message):
    io.write(tmp_path / "a.rsf", noise(6, 32), d1=0.004)
    io.write(tmp_path / "b.rsf", noise(5, 32), d1=0.004)
    result = shell(f"< a.rsf sfrrqc png=qc.png {words}", check=False)
    assert (result.returncode, result.stdout) == (1, "")
    assert message in result.stderr
    assert not (tmp_path / "qc.png").exists()
