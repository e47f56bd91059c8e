"""Auxiliary, dead and weighted traces."""

import numpy as np
import pytest
import segyio

import rsfrank
from rsfrank import io
from segy_files import NS, aloud, assemble, cube, load, make, read, rewritten, samples, waves

CODE, WEIGHT = segyio.su.trid, segyio.su.trwf


@pytest.mark.parametrize("code", [4, 6, 9, 21, -1])
def test_auxiliary_traces_anywhere_in_a_gather(tape, endian, code):
    is_auxiliary = np.isin(np.arange(18), [0, 1, 8, 11, 14, 17])
    offsets = np.zeros(18, int)
    offsets[~is_auxiliary] = np.tile([50, 75, 100, 125], 3)
    codes, shots = np.where(is_auxiliary, code, 1), np.arange(18) // 6
    traces = make(tape, endian=endian, trid=codes, fldr=shots, offset=offsets)
    found, said = read(tape)
    assert np.array_equal(found.data, traces[~is_auxiliary].reshape(3, 4, NS))
    assert found.axes[1] == io.Axis(4, 25, 50, "Offset")
    assert f"6 auxiliary traces (trace code {code})" in said
    written, headers = load(rewritten(found, -found.data), endian)
    assert np.array_equal(written, np.where(is_auxiliary[:, None], traces, -traces))
    assert headers == load(tape, endian)[1]
    assert np.array_equal(read(tape, keys="trace", flags=False)[0].data, traces)


def test_a_sweep_has_its_own_length_interval_and_delay(tape, endian):
    rows = [np.ones(300), *waves(4)]
    assemble(tape, rows, endian, trid=[6, 1, 1, 1, 1], dt=[1000] + [4000] * 4, delrt=[0] + [8] * 4)
    found, _ = read(tape)
    assert np.array_equal(found.data, waves(4))
    assert found.axes[0] == io.Axis(NS, 0.004, 0.008, "Time", "s")


@pytest.mark.parametrize("code", [2, 6])
def test_a_file_of_flagged_traces_alone_is_read_with_a_warning(tape, code):
    traces = make(tape, trid=code, **cube())
    found, said = read(tape)
    assert np.array_equal(found.data.reshape(12, NS), traces)
    assert "no trace is flagged as seismic" in said


@pytest.mark.parametrize("code", [0, 1, 11, 12, 17, 0x4001, -1])
def test_other_codes_are_seismic(tape, code):
    traces = make(tape, trid=code, **cube())
    found, said = read(tape)
    assert (found.data.reshape(12, NS).tolist(), said) == (traces.tolist(), "")


@pytest.mark.parametrize("format", [1, 3])
def test_dead_traces_are_zero_and_go_back_unchanged_unless_filled(tape, endian, format):
    flat, codes = np.tile(samples(1), (16, 1)), np.full(16, 11)
    flat[[5, 9]], codes[[5, 9]] = 100 * samples(2, seed=1), [2, 3]
    make(tape, flat, format=format, endian=endian, trid=codes, cdp=range(16))
    found, _ = read(tape)
    assert np.flatnonzero(~found.live).tolist() == [5, 9]

    written, headers = load(rewritten(found, rsfrank.mssa(found, rank=1)), endian)
    assert np.array_equal(written[[5, 9]], flat[[5, 9]])
    assert headers == load(tape, endian)[1]

    filled = found.data.copy()
    filled[5, 1:] = flat[0, 1:]
    out = rewritten(found, filled)
    assert np.array_equal(read(out.rename(out.with_name("filled.sgy")))[0].data, filled)
    assert [header[CODE] for header in load(out.with_name("filled.sgy"), endian)[1][5:10:4]] == [
        11,
        3,
    ]


def test_dead_traces_with_blank_headers_do_not_spoil_a_cube(tape):
    fields = {name: np.r_[0, values, 0] for name, values in cube().items()}
    traces = make(tape, trid=[3, *[1] * 12, 3], dt=[0, *[4000] * 12, 0], **fields)
    assert np.array_equal(read(tape)[0].data, traces[1:-1].reshape(3, 4, NS))


@pytest.mark.parametrize("format", [2, 3, 5])
@pytest.mark.parametrize("factor", [3, 0.75])
def test_weights_are_applied_and_undone(tape, endian, format, factor):
    weights = np.arange(12) * 2 - 2
    traces = make(tape, format=format, endian=endian, trwf=weights, cdp=range(12))
    found, _ = read(tape)
    assert np.array_equal(found.data, traces / 2.0 ** weights[:, None])
    written, headers = load(rewritten(found, factor * found.data), endian)
    assert np.array_equal(written, factor * traces)
    assert headers == load(tape, endian)[1]


def test_one_weight_for_all_counts_for_integers_and_not_for_floats(tape, endian):
    traces = make(tape, format=5, endian=endian, trwf=10, cdp=range(12))
    assert np.array_equal(read(tape)[0].data, traces)
    make(tape, format=3, endian=endian, trwf=10, cdp=range(12))
    found, _ = read(tape)
    assert np.array_equal(found.data, traces / 1024)
    as_floats = rewritten(found, 0.75 * found.data)
    assert np.array_equal(io.read_segy(as_floats, keys="cdp").data, 0.75 * found.data)
    assert {header[WEIGHT] for header in load(as_floats, endian)[1]} == {0}


def test_weights_that_cannot_be_meant_are_ignored_aloud(tape):
    traces = make(tape, format=3, trwf=np.arange(12) * 100, cdp=range(12))
    found, said = read(tape)
    assert np.array_equal(found.data, traces)
    assert "cannot be meant" in said


@pytest.mark.parametrize(
    "history",
    [
        "rsfrank-0.1.0\tsfrrsegyread\tfolder:\n\n\tsfrrsegyread.keys=trace\n",
        "4.3\tsfsegyread\tfolder:\n",
    ],
)
def test_data_that_were_read_without_flags_go_back_without_them(tape, history):
    traces = make(tape, format=3, trid=[6, 1, 2, 1], trwf=[0, 3, 4, 5])
    axes = (io.Axis(NS, 0.004), io.Axis(4, 1, 1, "Trace"))
    stored = io.Dataset(traces, axes, io.Header(history))
    aloud(io.write_segy, tape.with_name("out.sgy"), stored, like=tape)
    assert tape.with_name("out.sgy").read_bytes() == tape.read_bytes()
