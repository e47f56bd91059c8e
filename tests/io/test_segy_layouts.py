"""Revision 2, traces of different lengths, and files that must not be misread."""

import re

import numpy as np
import pytest

from rsfrank import io
from rsfrank.errors import InputError
from segy_files import (
    NS,
    aloud,
    assemble,
    extension,
    make,
    patch,
    read,
    rewritten,
    samples,
    waves,
)

END_TEXT = b"((SEG: EndText))".ljust(3200)
LABEL = b"   1SY2.1RECORD  B2".ljust(128)
COUNT, START, TRAILERS = 3513, 3521, 3529
LAYOUTS = {
    "a tape label": {"label": LABEL},
    "a label and a text": {"label": LABEL, "texts": END_TEXT, "binary": {3505: ("h", -1)}},
    "the first trace's offset": {"texts": bytes(777), "binary": {START: ("Q", 4377)}},
    "an offset behind a label": {"label": LABEL, "texts": bytes(9), "binary": {START: ("Q", 3737)}},
    "an offset over a count": {
        "texts": END_TEXT * 2,
        "binary": {START: ("Q", 10000), 3505: ("h", 1)},
    },
    "a trailer": {"trailer": END_TEXT * 2, "binary": {TRAILERS: ("i", 2)}},
    "an uncounted trailer": {"trailer": END_TEXT + b" " * 3200, "binary": {TRAILERS: ("i", -1)}},
    "a trailer after the count": {"trailer": END_TEXT, "binary": {COUNT: ("Q", 12)}},
    "a trailer that is not there": {"binary": {TRAILERS: ("i", 1)}},
    "an extended length": {"binary": {3221: ("H", 0), 3269: ("I", NS)}, "ns": 0},
    "rubbish before revision 2": {
        "revision": (1, 0),
        "binary": {3273: ("d", 7.5), 3507: ("H", 1), COUNT: ("Q", 3), TRAILERS: ("i", 1)},
    },
}


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("format", [3, 5, 7])
def test_revision_2(tape, endian, name, format):
    traces = samples(12) - 60
    assemble(tape, traces, endian, format=format, cdp=range(12), **LAYOUTS[name])
    found, said = read(tape, keys="cdp")
    assert np.array_equal(found.data, traces)
    assert (found.axes[0].d, said) == (0.004, "")

    # Integers become floats here, so everything behind the first trace has to move.
    expected = tape.with_name("expected.sgy")
    assemble(expected, traces + 0.5, endian, cdp=range(12), **LAYOUTS[name])
    assert rewritten(found, traces + 0.5).read_bytes() == expected.read_bytes()


@pytest.mark.parametrize(("revision", "code"), [((2, 0), "I"), ((2, 1), "H"), ((2, 0), "H")])
@pytest.mark.parametrize("name", [b"SEG00001", bytes(8)])
@pytest.mark.parametrize("count", [1, 2])
def test_extension_headers(tape, endian, revision, code, name, count):
    extras = [extension(endian, name=name) + b"\1" * 240 * (count - 1)] * 12
    survey_type = {3509: ("H", 26)} if revision == (2, 1) else {}
    binary = {3507: (code, count)} | survey_type
    assemble(tape, waves(12), endian, revision=revision, binary=binary, extensions=extras)
    assert np.array_equal(read(tape)[0].data, waves(12))


@pytest.mark.parametrize("count", [2, 3, 16])
@pytest.mark.parametrize("extensions", [1, 3])
def test_extension_headers_are_not_taken_for_short_traces(tape, endian, count, extensions):
    traces, extras = (
        samples(count)[:, :4],
        [extension(endian, name=b"PRIVATE1") * extensions] * count,
    )
    assemble(tape, traces, endian, binary={3507: ("H", extensions)}, extensions=extras, ns=0, dt=0)
    assert np.array_equal(read(tape)[0].data, traces)


def test_extension_1_overrules_the_standard_header(tape, endian):
    lengths, counts = [40, 25, 40, 33], [1, 2, 1, 2]
    entries = [
        {137: ("I", n), 145: ("d", 62.5), 157: ("H", k), 129: ("d", 10.25 * n), 97: ("d", 0.125)}
        for n, k in zip(lengths, counts, strict=True)
    ]
    extras = [extension(endian, e) + b"\1" * 240 * (e[157][1] - 1) for e in entries]
    rows = [row[:n] for row, n in zip(waves(4), lengths, strict=True)]
    binary = {3217: ("H", 62), 3507: ("H", 2)}
    assemble(tape, rows, endian, binary=binary, extensions=extras, ns=0, dt=62, sx=7, scalco=10)
    found, _ = read(tape, keys="offset,sx", coord=True)
    assert np.array_equal(found.data, waves(4) * (np.arange(NS) < np.c_[lengths]))
    assert found.coordinates.tolist() == [[10.25 * n, 0.125] for n in lengths]
    assert found.axes[0].d == 62.5e-6


@pytest.mark.parametrize("short", [20, 21, 0])
def test_the_extended_interval(tape, endian, short):
    assemble(tape, waves(3), endian, binary={3217: ("H", short), 3273: ("d", 125 / 6)}, dt=short)
    found, said = read(tape, keys="trace")
    assert (found.axes[0].d, said) == (pytest.approx(1 / 48000, rel=1e-12), "")


def test_a_trace_count_that_is_not_the_files(tape, endian):
    for stated in (8, 20):
        assemble(tape, waves(12), endian, binary={COUNT: ("Q", stated)})
        found, said = read(tape)
        assert np.array_equal(found.data, waves(12))
        assert f"has 12 traces, but its binary header says {stated}" in said


def test_the_first_traces_keep_the_trailer_and_get_their_own_count(tape, endian):
    def write(path, count):
        binary = {COUNT: ("Q", count), TRAILERS: ("i", 1)}
        assemble(path, waves(12)[:count], endian, binary=binary, trailer=END_TEXT)
        return path

    found = io.read_segy(write(tape, 12), n2=5, keys="trace")
    assert rewritten(found, found.data).read_bytes() == write(tape.with_name("5"), 5).read_bytes()


LENGTHS = {
    "every third": [40, 40, 25] * 4,
    "only the last": [40] * 11 + [25],
    "growing": list(range(29, 41)),
    "balanced between the probes": [30] * 4 + [20, 40] + [30] * 94,
}


@pytest.mark.parametrize("name", LENGTHS)
@pytest.mark.parametrize("format", [3, 5])
def test_traces_of_different_lengths(tape, endian, name, format):
    lengths = LENGTHS[name]

    def write(path, data, format):
        rows = [row[:n] for row, n in zip(data, lengths, strict=True)]
        assemble(path, rows, endian, format=format, binary={TRAILERS: ("i", 1)}, trailer=END_TEXT)
        return path

    traces = samples(len(lengths))
    found, said = read(write(tape, traces, format))
    assert np.array_equal(found.data, traces * (np.arange(NS) < np.c_[lengths]))
    assert f"{min(lengths)} to 40 samples are padded" in said
    expected = write(tape.with_name("expected"), traces + 0.5, 5)
    assert rewritten(found, traces + 0.5).read_bytes() == expected.read_bytes()


def test_a_cut_off_file_of_different_lengths(tape, endian):
    assemble(tape, [row[:n] for row, n in zip(waves(12), range(29, 41), strict=True)], endian)
    tape.write_bytes(tape.read_bytes()[:-50])
    with pytest.raises(InputError, match=r"cut off.* n2=11 "):
        io.read_segy(tape)
    assert np.array_equal(aloud(io.read_segy, tape, n2=11)[0].data[:, :29], waves(12)[:11, :29])


@pytest.mark.parametrize(
    "wrong", [{"ns": 100}, {"format": 6, "ns": 50}, {"format": 3}, {"ns": 260}]
)
def test_an_override_cannot_turn_headers_into_samples(tape, endian, wrong):
    extras = [extension(endian, name=bytes(8))] * 12
    assemble(tape, waves(12), endian, binary={3507: ("H", 1)}, extensions=extras)
    with pytest.raises(InputError, match=r"12 traces of 40 samples.*leave that out"):
        io.read_segy(tape, **wrong)


def test_a_layout_that_only_fits_the_size_is_refused_without_a_cure(tape, endian):
    # Five traces with a header that nothing declares are as long as eight without.
    assemble(tape, waves(5), endian, extensions=[b"\1" * 240] * 5)
    for settings in ({}, {"dt": 0.004}, {"format": 5}, {"ns": NS}):
        with pytest.raises(InputError, match=r"repeat every 640 bytes[^=]*$"):
            io.read_segy(tape, **settings)


@pytest.mark.parametrize(
    "damage",
    [{3225: 3}, {3225: 6}, {3225: 8}, {3225: 0}, {3225: 4}, {3225: 7}, {3221: 17, 3715: 0}],
)
@pytest.mark.parametrize("format", [1, 5])
def test_every_cure_that_is_advised_gives_the_true_samples(tape, endian, format, damage):
    make(
        tape, waves(12), format=format, endian=endian, ns=0 if 3715 in damage else NS, cdp=range(12)
    )
    true = io.read_segy(tape, keys="cdp").data
    for byte, value in damage.items():
        patch(tape, byte, value.to_bytes(2, endian))
    with pytest.raises(InputError) as refusal:
        io.read_segy(tape)
    cures = re.findall(r"(\w+)=(\d+)", str(refusal.value))
    assert cures
    for key, value in cures:
        assert np.array_equal(read(tape, **{key: int(value)})[0].data, true)


@pytest.mark.parametrize("blank", [{"ns": 0, "dt": 0, "tracl": 0}, {"ns": range(12), "dt": 0}])
def test_trace_headers_that_are_blank_or_rubbish_are_still_read(tape, endian, blank):
    assemble(tape, waves(12), endian, revision=(0, 0), **blank)
    assert np.array_equal(read(tape)[0].data, waves(12))


def test_a_blank_first_header_leaves_only_the_size_to_go_by(tape):
    assemble(tape, waves(3), "big", ns=0, dt=0, tracl=0)
    for trace in (1, 2):
        patch(tape, 3601 + 400 * trace, np.random.default_rng(trace).bytes(240))
    found, _ = read(tape, keys="trace", dt=0.004, flags=False)
    assert np.array_equal(found.data, waves(3))


def test_what_cannot_be_read_is_named(tape):
    assemble(tape, waves(12), "big", binary={3297: ("I", 0x02010403), 3225: ("H", 0x0500)})
    with pytest.raises(InputError, match="swapped in pairs"):
        io.read_segy(tape)
    assemble(tape, samples(12), "big", format=2, binary={3225: ("H", 4)})
    with pytest.raises(InputError, match=r"fixed point with gain\) is obsolete"):
        io.read_segy(tape)
    tape.write_bytes(np.random.default_rng(0).bytes(50_000))
    with pytest.raises(InputError, match="neither SEG-Y nor Seismic Unix"):
        io.read_segy(tape)
