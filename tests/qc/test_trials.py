"""sfrrtest, on filters and models whose answer is known."""

import numpy as np
import pytest
from scipy.interpolate import interp1d
from scipy.ndimage import uniform_filter1d

import rsfrank
from rsfrank import io, trial
from rsfrank.api.trials import FILTERS
from rsfrank.qc.hidden import hidden_traces, linear_fill

DT = 0.004
FEATURES = ["crossing", "ramp", "fault", "channel"]
X, T = np.ogrid[:64, :240]
pytestmark = pytest.mark.filterwarnings("ignore::rsfrank.DataWarning")


def layers(delay):
    rng = np.random.default_rng(2)
    phases = [(np.pi * (T - top - delay) / 12) ** 2 for top in np.arange(10, 235, 9.3)]
    return sum(rng.normal() * (1 - 2 * phase) * np.exp(-phase) for phase in phases)


FLAT = layers(0 * X)
NOISE = 0.5 * FLAT.std() * np.random.default_rng(3).standard_normal(FLAT.shape)


def shares(row):
    return [row[name] for name in FEATURES]


@pytest.mark.parametrize("data", [FLAT + NOISE, rsfrank.poststack((5, 24, 96))])
def test_a_gain_keeps_that_share_of_everything(data):
    whole, half = trial(data, DT, lambda d, g: g * d, {"g": [1, 0.5]}, plant=True).table
    assert shares(whole) == pytest.approx([1] * 4, abs=1e-4)
    assert shares(half) == pytest.approx([0.5] * 4, abs=1e-4)
    assert (half["g"], half["removed"], half["leakage"]) == pytest.approx((0.5, 0.25, 0.5))


def test_a_mix_of_three_traces_keeps_what_theory_says():
    [row] = trial(FLAT, DT, lambda d: uniform_filter1d(d, 3, axis=0), plant=True).table
    # The crossing event moves by about an eighth of a period from trace to trace.
    expected = [(1 + 2 * np.cos(np.pi / 4)) / 3, 1, 1 / 3, 7 / 9]
    assert shares(row)[1:] == pytest.approx(expected[1:], abs=0.01)
    assert row["crossing"] == pytest.approx(expected[0], abs=0.06)


def test_a_stack_keeps_no_feature():
    [row] = trial(FLAT + NOISE, DT, lambda d: 0 * d + d.mean(axis=0), plant=True).table
    assert shares(row) == pytest.approx([0] * 4, abs=0.06)


@pytest.mark.parametrize("rank", [1, 6])
def test_a_planted_fault_fares_as_a_real_one_does(rank):
    dip = 0.3 * X
    faulted = layers(dip + 3 * (X >= 32))
    step = (faulted - layers(dip))[32]
    outputs = (rsfrank.drr(d + NOISE, DT, rank=rank) for d in (faulted, layers(dip)))
    change = next(outputs) - next(outputs)
    real = (change[32] - change[31]) @ step / (step @ step)
    [row] = trial(layers(dip) + NOISE, DT, "drr", {"rank": rank}, plant=True).table
    assert row["fault"] == pytest.approx(real, abs=0.08)


def test_hidden_traces_never_reach_the_filter_and_score_it():
    data, seen = layers(1.5 * X), []

    def oracle(given, mask):
        seen.append((given, mask))
        return 0.9 * data

    [row] = trial(data, DT, oracle, hide=0.25).table
    [(given, mask)] = seen
    known = mask[:, 0]
    assert np.array_equal(given, data * mask) and 14 <= np.sum(~known) <= 16
    line = interp1d(X[known, 0], data[known], axis=0)(X[~known, 0])
    assert (row["predicted"], row["linear"]) == pytest.approx((20, rsfrank.snr(line, data[~known])))


def test_linear_interpolation_is_exact_on_a_tilted_plane():
    y, x = np.mgrid[:9, :12]
    known = ~hidden_traces(np.ones((9, 12), bool), 0.4, "random", 0) | (y % 8 == 0)
    plane = (2.0 * x - y)[..., None]
    assert np.allclose(linear_fill(plane * known[..., None], known)[~known], plane[~known])


def table(text):
    names, *rows = (line.split("\t") for line in text.splitlines())
    return [dict(zip(names, map(float, row), strict=True)) for row in rows]


def test_the_program_reports_what_the_filter_does_to_that_part(shell, tmp_path):
    data = (FLAT + NOISE).astype("f4")
    io.write(tmp_path / "in.rsf", data, d1=DT, o2=100, label2="$x_")
    part = "min2=110 max2=149 max1=0.5"
    words = f"filter=sfdrr rank=1,3 w2=20 {part} plant=y leakcheck=n png=a.png 'title=$\\bad{{$'"
    result = shell(f"< in.rsf sfrrtest {words}")
    rows, cut = table(result.stdout), data[10:50, :126]
    assert [*rows[0]] == ["rank", "removed", "leakage", *FEATURES] and not result.stderr
    for row, rank in zip(rows, (1, 3), strict=True):
        removed = cut - rsfrank.drr(cut, DT, rank=rank, w2=20)
        assert row["removed"] == pytest.approx(np.sum(removed**2) / np.sum(cut**2), rel=1e-3)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_interpolation_beats_linear_on_aliased_dips(shell, tmp_path):
    io.write(tmp_path / "in.rsf", layers(2.0 * (X - 32)), d1=DT)
    [row] = table(shell("< in.rsf sfrrtest filter=sfrrinterp up=2").stdout)
    assert row["predicted"] > row["linear"] + 10


@pytest.mark.parametrize("name", FILTERS)
def test_every_filter_can_be_tried(name):
    settings = {"dx": 10, "vmax": [900, 1200]} if name == "linear" else {}
    found = trial((FLAT + NOISE)[:32, :64], DT, name, settings)
    assert len(found.table) == 1 + bool(settings) and 0 <= found.table[0]["removed"] < 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("filter=ls", "filter=ls is not a filter; use autorank"),
        ("filter=drr strength=1,2", "nor drr takes strength="),
        ("filter=drr rank=1,x", "rank=x: the value must be a whole number"),
        ("filter=rrlinear", "needs vmax="),
        ("filter=rrfk hide=0.2", "fk does not fill in traces"),
        ("max2=5 plant=y filter=drr rank=1 leakcheck=n", "widen the part"),
    ],
)
def test_bad_input_gets_one_line(shell, tmp_path, words, message):
    io.write(tmp_path / "in.rsf", FLAT, d1=DT)
    result = shell(f"< in.rsf sfrrtest png=a.png {words}", check=False)
    assert result.returncode and message in result.stderr and result.stderr.count("\n") == 1
    assert not result.stdout and not (tmp_path / "a.png").exists()


@pytest.mark.parametrize(
    ("value", "named"), [(np.nan, {"nan": "missing"}), (-999.25, {"null": -999.25})]
)
def test_nulls_count_as_the_dead_traces_that_they_are(value, named):
    dead, nulled = FLAT + NOISE, FLAT + NOISE
    dead[[7, 40]], nulled[[7, 40]] = 0, value
    expected = trial(dead, DT, "common", plant=True).table[0]
    assert trial(nulled, DT, "common", named, plant=True).table[0] == pytest.approx(expected)
    with pytest.raises(rsfrank.InputError, match="one value"):
        trial(nulled, DT, "common", {"null": [1, 2]})


def test_a_trial_prints_as_its_table():
    result = trial(FLAT, DT, lambda data: data / 2)
    assert repr(result) == f"Trial(table={result.table})"
