"""Every trace lands in the right cell, and goes back to where it came from."""

from contextlib import closing

import numpy as np
import pytest

from rsfrank.errors import InputError
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.storage.tape import Tape
from rsfrank.io.segy.writing.writer import write_like
from segy_files import NS, cube, make


@pytest.fixture
def read(tmp_path):
    """Makes a file and reads it. Writing it back must always give the same bytes."""

    def run(fields, **settings):
        path, copy, warnings = tmp_path / "in.sgy", tmp_path / "out.sgy", []
        traces = make(path, **fields)
        with closing(Tape(str(path))) as tape, copy.open("w+b") as file:
            survey = Survey(tape, warnings.append, **settings)
            blocks = list(survey.blocks())
            pieces = iter(blocks)
            write_like(survey, lambda _: next(pieces), file.fileno(), None, lambda _: None)
            shape = [axis.n for axis in reversed(survey.axes)]
            survey.live = np.concatenate(list(survey.mask())).reshape(shape[:-1])
        assert copy.read_bytes() == path.read_bytes()
        survey.data, survey.warnings = np.concatenate(blocks).reshape(shape), warnings
        return survey, traces

    return run


def pick(fields, index):
    return {name: values[index] for name, values in fields.items()}


WIDE = cube(range(100, 112), range(300, 315))
DISC = (WIDE["iline"] - 105.5) ** 2 + (WIDE["xline"] - 307) ** 2 < 50
CUBES = {
    "inline-sorted": cube(),
    "crossline-sorted": pick(cube(), np.argsort(cube()["xline"], kind="stable")),
    "steps": cube((10, 14, 18), (21, 23, 25, 27)),
    "descending": cube((12, 11, 10), (26, 24, 22, 20)),
    "negative": cube((-1, 0, 1), (-4, -2, 0)),
    "shuffled": pick(WIDE, np.random.default_rng(1).permutation(180)),
    "missing line": cube((10, 11, 13, 14)),
    "ragged": pick(WIDE, DISC),
    "one hole": pick(cube(), np.arange(12) != 5),
    "a quarter left": pick(WIDE, np.random.default_rng(2).random(180) < 0.25),
    "chequered": pick(WIDE, (WIDE["iline"] + WIDE["xline"]) % 2 == 0),
    "diagonal swath": pick(WIDE, abs(WIDE["iline"] + 201 - WIDE["xline"]) < 2),
    "two by two": cube((1, 2), (1, 2)),
}


@pytest.mark.parametrize("name", CUBES)
def test_cubes(read, name):
    fields = CUBES[name]
    survey, traces = read(fields)
    _, xline, iline = survey.axes
    assert (xline.label, iline.label, survey.warnings) == ("Crossline", "Inline", [])
    assert (xline.o, iline.o) == (fields["xline"].min(), fields["iline"].min())
    at = tuple(
        ((fields[k] - a.o) / a.d).astype(int) for k, a in (("iline", iline), ("xline", xline))
    )
    assert np.array_equal(survey.data[at], traces)
    assert survey.live[at].all()
    assert survey.live.sum() == survey.data.any(axis=-1).sum() == len(traces)


def test_line_steps_make_no_empty_lines(read):
    survey, _ = read(CUBES["steps"])
    assert [(axis.n, axis.d) for axis in survey.axes[1:]] == [(4, 2), (3, 4)]


def test_line_numbers_in_other_bytes(read):
    fields = {"fldr": cube()["iline"], "ep": cube()["xline"]}
    survey, traces = read(fields, iline=9, xline=17)
    assert np.array_equal(survey.data, traces.reshape(3, 4, NS))
    assert "iline=" in read(fields)[0].warnings[0]
    with pytest.raises(InputError, match="bytes 181 and 185 are the same"):
        read(fields, iline=181, xline=185)


STEPS = np.arange(200)
CROOKED = {
    "diagonal": (STEPS, STEPS),
    "uneven": (STEPS * 3 + STEPS % 2, STEPS**2 // 50),
    "staircase": ((STEPS + 1) // 2, STEPS // 2),
    "nearly one inline": (STEPS // 70, STEPS),
    "turns back": (np.rint(40 * np.sin(STEPS / 30)), STEPS),
    "bins repeat": (STEPS // 3, STEPS // 2),
    "short": (STEPS[:4], STEPS[:4]),
}


@pytest.mark.parametrize("name", CROOKED)
def test_a_crooked_line_stays_a_line(read, name):
    survey, traces = read(dict(zip(("iline", "xline"), CROOKED[name], strict=True)))
    assert np.array_equal(survey.data, traces)
    assert "follow a line" in survey.warnings[0]


@pytest.mark.parametrize(
    ("fields", "label", "origin"),
    [
        ({"cdp": 101 + STEPS, "fldr": STEPS // 10}, "CDP", 101),
        ({"cdp": 101 + STEPS, "offset": STEPS % 7}, "CDP", 101),
        ({"iline": 7, "xline": 50 + 2 * STEPS}, "Crossline", 50),
        ({"iline": 50 + STEPS, "xline": 7}, "Inline", 50),
        ({"tracl": STEPS}, "Trace", 1),
        ({"cdp": STEPS**2}, "Trace", 1),
        ({"fldr": 3, "offset": 25 * STEPS, "cdp": STEPS // 2}, "Trace", 1),
        ({"cdp": [5]}, "Trace", 1),
    ],
)
def test_lines(read, fields, label, origin):
    survey, traces = read(fields)
    assert np.array_equal(survey.data, traces)
    assert (survey.axes[1].label, survey.axes[1].o) == (label, origin)


def test_missing_cdps_are_holes_and_dead_traces_are_masked(read):
    survey, traces = read({"cdp": [8, 7, 5, 4], "trid": [1, 2, 1, 1]})
    assert np.array_equal(survey.data[[4, 3, 1, 0]], traces * [[1], [0], [1], [1]])
    assert survey.live.tolist() == [1, 1, 0, 0, 1]


def test_shot_gathers(read):
    shot, channel = np.divmod(np.arange(24), 6)
    fields = {"fldr": np.array([7, 8, 9, 30])[shot], "offset": 50 + 25 * channel}
    survey, traces = read(fields | {"cdp": 2 * shot + channel})
    assert np.array_equal(survey.data, traces.reshape(4, 6, NS))
    assert (survey.axes[1].label, survey.axes[1].d) == ("Offset", 25)


def test_cdp_gathers_of_uneven_fold_are_padded(read):
    fields = {"cdp": [1, 2, 2, 3, 3, 3], "offset": [12, 37, 110, 61, 140, 333], "fldr": range(6)}
    survey, traces = read(fields)
    assert survey.live.tolist() == [[1, 0, 0], [1, 1, 0], [1, 1, 1]]
    assert np.array_equal(survey.data[survey.live == 1], traces)


@pytest.mark.parametrize("offsets", [np.tile([100, 200, 300], 12), np.arange(36) ** 2])
def test_prestack_cube(read, offsets):
    survey, traces = read(pick(cube(), np.repeat(np.arange(12), 3)) | {"offset": offsets})
    assert np.array_equal(survey.data, traces.reshape(3, 4, 3, NS))


def test_five_axes_by_name_or_byte(read):
    sy, sx, gy, gx = np.indices((2, 3, 2, 4)).reshape(4, -1)
    survey, traces = read({"sx": sx, "sy": sy, "gx": gx, "gy": gy}, keys=["gx", "85", "sx", "sy"])
    assert np.array_equal(survey.data, traces.reshape(2, 3, 2, 4, NS))


def test_two_traces_in_a_bin(read):
    fields = pick(cube(), [*range(12), 5])
    with pytest.raises(InputError, match=r"traces 6 and 13 .* iline 11, xline 21 .*duplicates="):
        read(fields)
    for which, trace in (("first", 5), ("last", 12)):
        survey, traces = read(fields, duplicates=which)
        assert np.array_equal(survey.data[1, 1], traces[trace])
    survey, traces = read(fields, keys=["trace"])
    assert np.array_equal(survey.data, traces)


def test_a_stray_trace_does_not_make_a_huge_cube(read):
    fields = {name: np.r_[values, 2_000_000_000] for name, values in WIDE.items()}
    for keys in (None, ["xline", "iline"]):
        with pytest.raises(InputError, match=r"iline 100 to 2000000000 .*keys=trace"):
            read(fields, keys=keys)


@pytest.mark.parametrize("keys", [["inline"], ["300"], ["cdp", "cdp"], [""], ["__doc__"]])
def test_bad_keys(read, keys):
    with pytest.raises(InputError, match="keys="):
        read(cube(), keys=keys)
