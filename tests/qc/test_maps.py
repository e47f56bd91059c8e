"""The maps of sfrrqc, on filters whose effect is known."""

import numpy as np
import pytest

import rsfrank
from rsfrank import io
from rsfrank.io import Axis
from rsfrank.plot.maps import Maps

SIGNAL = rsfrank.poststack((6, 20, 400))
NOISY = SIGNAL + SIGNAL.std() * np.random.default_rng(0).standard_normal(SIGNAL.shape).astype("f4")


def test_leakage_is_the_share_of_the_signal_that_went_whatever_the_noise():
    gains = np.ones((6, 20, 1))
    gains[:, 7], gains[:, 12] = 0.5, 1.25
    removed, leakage = rsfrank.qc_maps(NOISY, SIGNAL * gains)
    assert leakage.mean(axis=0) == pytest.approx(1 - gains[0, :, 0], abs=0.06)
    assert removed == pytest.approx(
        np.sum((NOISY - SIGNAL * gains) ** 2, -1) / np.sum(NOISY**2, -1)
    )
    assert np.allclose(rsfrank.qc_maps(NOISY.T, (SIGNAL * gains).T, axis=0)[1], leakage.T)


def test_filled_traces_count_for_nothing_and_a_wiped_one_shows():
    before, after = SIGNAL.copy(), SIGNAL.copy()
    before[1, 2] = before[3, 3, 100:200] = after[4, 5] = 0
    removed, leakage = rsfrank.qc_maps(before, after)
    assert np.argwhere(removed > 1e-9).tolist() == [[4, 5]] and removed[4, 5] == 1
    assert not leakage.any()


@pytest.mark.parametrize(("by", "shape"), [("trace", (6, 20)), ("gather", (6,))])
def test_the_program_writes_the_maps_of_a_window(shell, tmp_path, by, shape):
    after = SIGNAL.copy()
    after[2, :, :100] *= 0.5
    for name, data in (("in", SIGNAL), ("out", after)):
        io.write(tmp_path / f"{name}.rsf", data, d1=0.004, o3=7, label3="Shot")
    shell(f"< out.rsf sfrrqc ref=in.rsf by={by} max1=0.39 removed=r.rsf leakage=l.rsf > /dev/null")
    removed, leakage = (io.read(tmp_path / name) for name in ("r.rsf", "l.rsf"))
    expected = np.zeros(shape)
    expected[2] = 0.5
    assert np.allclose(leakage.data, expected) and np.allclose(removed.data, expected**2)
    assert (leakage.axes[-1].label, leakage.axes[-1].o) == ("Shot", 7)


@pytest.mark.parametrize("original", ["ref=in.rsf", "like=in.sgy"])
def test_finer_output_is_compared_at_the_recorded_traces(shell, tmp_path, original):
    io.write(tmp_path / "in.rsf", SIGNAL[:4, :9, :64], d1=0.004, d2=20)
    shell(
        "< in.rsf sfrrsegywrite tape=in.sgy; sfrrsegyread tape=in.sgy > in.rsf;"
        "< in.rsf sfrrinterp up=3,2 | sfrradd scale=0.75 |"
        f"sfrrqc {original} leakage=l.rsf > /dev/null"
    )
    expected = np.zeros((7, 25))
    expected[::2, ::3] = 0.25
    assert np.allclose(io.read(tmp_path / "l.rsf").data, expected, atol=1e-4)


def test_the_functions_take_finer_output_too():
    line = SIGNAL[0, :, :64]
    finer = 0.75 * np.repeat(line, 2, axis=0)[:-1]
    assert rsfrank.qc_maps(line, finer)[1] == pytest.approx([0.25, 0] * 19 + [0.25], abs=1e-6)
    texts = [text.get_text() for text in rsfrank.qc_sheet(line, finer, 0.004).texts]
    assert any("0.25 over all traces" in text.replace("\n", " ") for text in texts)


def test_a_panel_of_5d_data_sums_over_the_first_axes():
    data = NOISY.reshape(3, 2, 4, 5, 400)
    maps = Maps([Axis(n) for n in data.shape[::-1]], range(400))
    gains = np.array([[1, 0.5], [0.9, 1], [1, 0.2]])
    pieces = (np.split(d.reshape(-1, 400), [7, 50]) for d in (data, (data.T * gains.T).T))
    for before, after in zip(*pieces, strict=True):
        maps.take(before, after)
    assert np.allclose(maps.panels()[1].view.planes[0], 1 - gains)


def test_leakage_is_near_zero_where_there_was_no_signal_to_lose():
    noise = NOISY - SIGNAL
    assert np.abs(rsfrank.qc_maps(noise, 1e-3 * SIGNAL)[1]).max() < 0.05
    assert rsfrank.qc_maps(SIGNAL, 0.02 * SIGNAL)[1] == pytest.approx(0.98)
