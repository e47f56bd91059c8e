"""Sample formats, and files whose headers are wrong."""

from contextlib import closing

import numpy as np
import pytest
import segyio
import segyio._segyio  # segyio.tools.native needs it, and only segyio.open imports it
from hypothesis import given
from hypothesis import strategies as st

from rsfrank.errors import InputError
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.storage import formats, tape
from rsfrank.io.segy.storage.names import STANDARD_FIELDS
from rsfrank.io.segy.writing.writer import write_like
from segy_files import NS, cube, load, make, patch, waves

INTERVAL, SAMPLES, FORMAT, TEXTS = 3217, 3221, 3225, 3505


@pytest.fixture
def path(tmp_path):
    return tmp_path / "in.sgy"


def read(path, dt=None, warn=lambda _: None, **settings):
    with closing(tape.Tape(str(path), **settings)) as opened:
        survey = Survey(opened, warn, dt=dt)
        return np.concatenate(list(survey.blocks())), survey.axes[0]


def rewrite(path, change, format=None):
    """The file with `change` applied to its samples, and the warnings."""
    out, warnings = path.with_name("out.sgy"), []
    with closing(tape.Tape(str(path))) as opened, out.open("w+b") as file:
        survey = Survey(opened, lambda _: None)
        flat = change(np.concatenate(list(survey.blocks()))).astype(np.float32).ravel()
        pieces = iter(np.split(flat, survey.ns * np.cumsum([n for n, *_ in survey.stretches()])))
        write_like(survey, lambda _: next(pieces), file.fileno(), format, warnings.append)
    return out, warnings


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("format", formats.TYPES)
def test_every_format_in_either_byte_order(path, format, endian):
    traces = make(path, format=format, endian=endian, **cube())
    assert np.array_equal(read(path)[0], traces)
    out, warnings = rewrite(path, lambda data: data - 1)
    assert np.array_equal(load(out, endian)[0], traces - 1)
    assert (out.read_bytes()[:3600], warnings) == (path.read_bytes()[:3600], [])


def test_ibm_floats_by_their_definition():
    words = np.array([0x41100000, 0xC276A000, 0x42010000, 0x43001000, 0x40000000], ">u4")
    assert formats.decode(words, 1).tolist() == [1, -118.625, 1, 1, 0]
    assert formats.encode(np.float32([1, -118.625, 0]), 1).tolist() == [*words[:2], 0]


@given(st.floats(2.0**-100, 2.0**100, width=32), st.sampled_from([1, -1]))
def test_ibm_encoding_is_nearest(size, sign):
    word = int(formats.encode(np.float32([sign * size]), 1)[0])
    unit = 16.0 ** ((word >> 24 & 127) - 64) / 2**24
    assert word & 0xF00000
    assert word >> 31 == (sign < 0)
    assert abs((word & 0xFFFFFF) * unit - size) <= unit / 2


@pytest.mark.parametrize(
    ("format", "word"),
    [(1, "42010000"), (1, "80000000"), (1, "7fffffff"), (2, "7ffffff1"), (5, "7fc12345")],
)
def test_samples_that_float32_cannot_tell_apart_keep_their_bits(path, format, word):
    make(path, format=format, **cube())
    patch(path, 3841, bytes.fromhex(word))
    assert rewrite(path, lambda data: data)[0].read_bytes() == path.read_bytes()


@pytest.mark.parametrize("format", [2, 3, 8, 9])
def test_a_late_fraction_turns_the_whole_file_to_floats(path, format, monkeypatch):
    monkeypatch.setattr(tape, "BLOCK_BYTES", 900)
    traces = make(path, format=format, **cube((12, 11, 10)))
    last_only = (np.arange(12) == 11)[:, None]
    out, warnings = rewrite(path, lambda data: data + 0.25 * last_only)
    traces[3] += 0.25
    assert np.array_equal(load(out)[0], traces)
    assert load(out)[1] == load(path)[1]
    assert "writing IEEE floats" in warnings[0]


def test_integers_are_rounded_on_request_and_never_clipped(path):
    traces = make(path, format=3, **cube())
    out, warnings = rewrite(path, lambda data: data + 0.75, format=3)
    assert np.array_equal(load(out)[0], traces + 1)
    assert warnings == [f"{traces.size} samples were rounded to int16"]
    with pytest.raises(InputError, match="beyond int16"):
        rewrite(path, lambda data: data * 1000, format=3)
    assert np.array_equal(load(rewrite(path, lambda data: data * 1000)[0])[0], traces * 1000)


def test_new_nan_is_refused(path):
    make(path, **cube())
    with pytest.raises(InputError, match="sample 1 of trace 1 is nan"):
        rewrite(path, lambda data: data * np.nan)


@pytest.mark.parametrize(
    ("true", "claimed"),
    [(5, 1), (1, 5), (2, 1), (2, 5), (5, 2), (1, 2), (3, 1), (5, 3), (5, 0), (1, 99), (5, 4)],
)
@pytest.mark.parametrize("endian", ["big", "little"])
def test_a_wrong_format_code(path, true, claimed, endian):
    make(path, waves(12), format=true, endian=endian, **cube())
    traces = load(path, endian)[0]
    patch(path, FORMAT, claimed.to_bytes(2, endian))
    with pytest.raises(InputError, match=f"format code {claimed} .*format={true}"):
        read(path)
    assert np.array_equal(read(path, format=true)[0], traces)


@pytest.mark.parametrize("format", [1, 5])
@pytest.mark.parametrize(
    "shape",
    [
        np.rint,
        np.sign,
        np.zeros_like,
        lambda x: x * 1e-12,
        lambda x: x * 1e9,
        lambda x: 3000 + x / 10,
        lambda x: np.sign(x) * (1 + abs(x) / 5000),
        lambda x: np.clip(x, -900, 900),
        lambda x: np.sin(x),
    ],
)
def test_a_right_format_code_is_not_doubted(path, format, shape):
    make(path, shape(waves(12)), format=format, **cube())
    assert np.array_equal(read(path)[0], load(path)[0])


@pytest.mark.parametrize("lost", [1, 100, 160, 399])
def test_a_cut_off_last_trace(path, lost):
    traces = make(path, cdp=range(12))
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(InputError, match=r"cut off.*n2=11 "):
        read(path)
    assert np.array_equal(read(path, n2=11)[0], traces[:11])
    with pytest.raises(InputError, match="11 complete traces"):
        read(path, n2=12)


@pytest.mark.parametrize(
    ("byte", "value"), [(SAMPLES, 0), (SAMPLES, 140), (TEXTS, 513), (TEXTS, 1)]
)
def test_a_wrong_binary_header_is_overruled_by_the_traces(path, byte, value):
    traces = make(path, cdp=range(12))
    patch(path, byte, value.to_bytes(2, "big"))
    assert np.array_equal(read(path)[0], traces)


def test_trace_length_given_by_hand(path):
    traces = make(path, cdp=range(12), ns=0)
    patch(path, SAMPLES, bytes(2))
    with pytest.raises(InputError, match="ns="):
        read(path)
    assert np.array_equal(read(path, ns=NS)[0], traces)


@pytest.mark.parametrize("count", [2, 0xFFFF])
def test_extended_text_headers(path, count):
    traces = make(path, texts=2, **cube())
    patch(path, 6801, b"((SEG: EndText))")
    patch(path, TEXTS, count.to_bytes(2, "big"))
    assert np.array_equal(read(path)[0], traces)
    assert rewrite(path, lambda data: data)[0].read_bytes() == path.read_bytes()


@pytest.mark.parametrize(("of_file", "of_traces"), [(4000, 2000), (0, 0), (4000, [4000, 1000] * 6)])
def test_sample_intervals_that_disagree_or_are_zero(path, of_file, of_traces):
    make(path, interval=of_file, dt=of_traces, **cube())
    with pytest.raises(InputError, match=f"is {of_file} microseconds .*dt="):
        read(path)
    assert read(path, dt=0.003)[1].d == 0.003


@pytest.mark.parametrize(("of_file", "of_traces"), [(0, 2000), (2000, 0)])
def test_one_sample_interval_is_enough(path, of_file, of_traces):
    make(path, interval=of_file, dt=of_traces, **cube())
    warnings = []
    assert read(path, warn=warnings.append)[1].d == 0.002
    assert "using 2000" in warnings[0]


@pytest.mark.parametrize(("revision", "origin"), [(b"\0\0", -1.005), (b"\1\0", -0.1005)])
def test_the_delay_has_a_scalar_from_revision_1_on(path, revision, origin):
    make(path, delrt=-1005, sctrh=-10, **cube())
    patch(path, 3501, revision)
    assert read(path)[1].o == pytest.approx(origin)


@given(st.lists(st.tuples(st.integers(3200, 3839), st.integers(0, 255)), max_size=30))
def test_damaged_headers_are_read_or_refused_plainly(tmp_path_factory, damage):
    path = tmp_path_factory.mktemp("damaged") / "in.sgy"
    make(path, **cube())
    for position, value in damage:
        patch(path, position + 1, bytes([value]))
    try:
        assert rewrite(path, lambda data: data)[0].read_bytes() == path.read_bytes()
    except InputError as error:
        assert "=" in str(error)


def test_our_field_names_and_ibm_floats_are_those_of_segyio():
    for byte, name, meaning in STANDARD_FIELDS:
        assert getattr(segyio.su, name) == segyio.tracefield.keys[meaning] == byte
    assert len(STANDARD_FIELDS) == len(segyio.tracefield.keys)
    rng = np.random.default_rng(0)
    first_bytes = rng.integers(40, 90, 5000) + 128 * rng.integers(0, 2, 5000)
    words = (first_bytes << 24 | rng.integers(1 << 20, 1 << 24, 5000)).astype(">u4")
    assert np.array_equal(formats.decode(words, 1), segyio.tools.native(words.view(np.uint32)))


def test_segyio_is_not_needed(shell, path):
    make(path, format=1, **cube())
    path.with_name("segyio.py").write_text("raise ImportError")
    shell(
        f"export PYTHONPATH={path.parent}; sfrrsegyinfo tape={path} &&"
        f"sfrrsegyread tape={path} | sfrrsegywrite like={path} tape=out.sgy"
    )
    assert path.with_name("out.sgy").read_bytes() == path.read_bytes()
