"""RSF files as Madagascar writes them, and as people have them."""

import os
import threading
import tracemalloc

import numpy as np
import pytest

from rsfrank import io
from rsfrank.errors import InputError

DATA = np.arange(24, dtype=np.float32).reshape(2, 3, 4) - 5
HEADER = 'n1=4 n2=3\nn3=2\nd1=0.004\nlabel2="Cross line"\ndata_format="native_float"\nin="a.bin"\n'


@pytest.fixture
def make(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def files(header=HEADER, binary=None):
        (tmp_path / "a.rsf").write_bytes(header.encode() if isinstance(header, str) else header)
        (tmp_path / "a.bin").write_bytes(DATA.tobytes() if binary is None else binary)
        return tmp_path / "a.rsf"

    return files


def test_every_sample_written_by_madagascar(shared):
    i3, i2, i1 = np.indices((4, 5, 16))
    cube = i1 + 100 * i2 - 1000 * i3
    planes = {"unit-axis": cube[:, 2:3], "stale-axis": cube[1]}
    files = sorted((shared / "rsf-samples").glob("*.rsf"))
    assert len(files) >= 10
    for file in files:
        np.testing.assert_array_equal(io.read(file).data, planes.get(file.stem, cube), file.name)
    assert io.read(shared / "rsf-samples/piped-history.rsf").axes == (
        io.Axis(16, 0.004, 0.1, "Time", "s"),
        io.Axis(5, 25, 1000, "Cross line", "m"),
        io.Axis(4, 12.5, -50, "Inline", "m"),
    )


@pytest.mark.parametrize("form", ["native", "xdr", "ascii"])
@pytest.mark.parametrize(
    ("word", "code"),
    {"float": "f4", "double": "f8", "int": "i4", "short": "i2", "long": "i8"}.items(),
)
def test_every_form_of_every_type(make, form, word, code):
    stored = DATA.astype((">" if form == "xdr" else "=") + code)
    binary = " ".join(map(str, stored.ravel())).encode() if form == "ascii" else stored.tobytes()
    path = make(f"{HEADER}data_format={form}_{word}", binary)
    np.testing.assert_array_equal(io.read(path).data, DATA.astype(code), strict=True)
    with io.Reader(path) as reader:
        np.testing.assert_array_equal(reader.read(), DATA, strict=True)


@pytest.mark.parametrize(
    ("data_format", "binary", "expected"),
    [
        ("native_uchar", b"\xff\x01", [255, 1]),
        ("native_byte", b"\xff\x01", [255, 1]),
        ("ascii_char", b"\xff\x01", [-1, 1]),
        ("ascii_complex", b"1 2i -3 -0.5i\n", [1 + 2j, -3 - 0.5j]),
        ("xdr_complex", np.array([1 + 2j, 3], ">c8").tobytes(), [1 + 2j, 3]),
        ("ascii_float", "1.5D+01\r\n-inf".encode("utf-16"), [15, -np.inf]),
    ],
)
def test_the_rarer_formats(make, data_format, binary, expected):
    path = make(f"n1=2 in=a.bin data_format={data_format}", binary)
    assert io.read(path).data.tolist() == expected


@pytest.mark.parametrize(
    "header",
    [
        HEADER.replace("\n", "\r\n"),
        HEADER.replace("\n", "\r"),
        HEADER.strip(),
        HEADER.encode("utf-8-sig"),
        HEADER.encode("utf-16"),
        HEADER.encode("utf-16-le"),
        HEADER.encode("utf-16-be"),
        HEADER.encode("utf-32"),
        HEADER.replace("=", " = "),
        HEADER.replace("n3=2", "n3=  2"),
        HEADER.replace("n1=4 ", "n1=4, "),
        HEADER.replace("n1=4 ", "n1=4\xa0"),
        HEADER.replace('"', "'"),
        HEADER.replace("n1=4", 'n1="4"'),
        HEADER.replace("n3=2", "n3=2.0"),
        HEADER + 'label1= unit1="" d2= o3=\n',
        HEADER + "o3=nan\n",
        HEADER + '3.5" disk, copied by hand\n',
        HEADER + "#n3=7\n",
        "n1=99 n4=6\n" + HEADER + "n4=1\n",
        HEADER.replace('data_format="native_float"', "type=float form=native"),
        HEADER.replace("a.bin", "/no/such/folder/a.bin"),
        HEADER.replace("a.bin", "C:\\survey\\a.bin"),
    ],
)
def test_spellings_of_one_header(make, header):
    file = io.read(make(header))
    np.testing.assert_array_equal(file.data, DATA)
    assert (file.axes[0].d, file.axes[1].label) == (0.004, "Cross line")


def test_old_header_with_big_endian_data(make):
    header = HEADER.replace('data_format="native_float"', "type=float form=xdr esize=4")
    np.testing.assert_array_equal(io.read(make(header, DATA.astype(">f4").tobytes())).data, DATA)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_packed_data_are_not_taken_for_text(make, encoding):
    header = (HEADER + "in=stdin\r\n").encode(encoding)
    np.testing.assert_array_equal(io.read(make(header + b"\f\f\4" + DATA.tobytes())).data, DATA)


@pytest.mark.parametrize(
    ("label", "encoding"),
    [("Größe", "latin-1"), ("Été µs", "latin-1"), ("时间", "gbk"), ("时间 é", "utf-8")],
)
def test_labels_in_other_encodings(make, label, encoding):
    assert io.read(make(f'{HEADER}label3="{label}"'.encode(encoding))).axes[2].label == label


@pytest.mark.parametrize("spelling", ['"my data é.bin"', "my data é.bin"])
@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_binary_with_an_awkward_name(make, tmp_path, spelling, encoding):
    path = make(HEADER.replace('"a.bin"', spelling).encode(encoding))
    (tmp_path / "a.bin").rename("my data é.bin")
    np.testing.assert_array_equal(io.read(path).data, DATA)


def test_a_moved_header_reads_its_own_binary_and_not_a_namesake(make, tmp_path):
    make()
    (tmp_path / "moved").mkdir()
    for name in ("a.rsf", "a.bin"):
        (tmp_path / name).rename(tmp_path / "moved" / name)
    np.testing.assert_array_equal(io.read("moved/a.rsf").data, DATA)
    make(binary=(DATA * 2).tobytes())
    with pytest.warns(UserWarning, match="beside the header"):
        np.testing.assert_array_equal(io.read("moved/a.rsf").data, DATA)


@pytest.mark.parametrize(
    ("header", "binary", "cause"),
    [
        (HEADER, bytes(95), "truncated.*96 bytes.*has 95"),
        (HEADER + "n3=2000000000000", None, "truncated"),
        (HEADER + "n3=2000000000000 data_format=ascii_float", b"1 2", "truncated"),
        (HEADER + "data_format=ascii_float", b"1.000000 " * 23, "after 23 of 24"),
        (HEADER + "data_format=ascii_float", b"1,5 " * 24, "'1,5'"),
        (HEADER + "data_format=ascii_float", b"1e99 " * 24, "'1e99'"),
        (HEADER + "data_format=ascii_short", b"99999 " * 24, "'99999'"),
        (HEADER + "data_format=ascii_int", b"1.5 " * 24, "'1.5'"),
        (HEADER + "data_format=ascii_float", b"7" * 200_000, "not a number"),
        (HEADER + "data_format=native_double", np.full(24, 1e300).tobytes(), "too large"),
        (HEADER + "data_format=native_complex", bytes(192), "complex"),
        (HEADER + "data_format=native_float64 esize=8", bytes(192), "esize=8"),
        (HEADER + "data_format=segy", None, "data_format=segy"),
        (HEADER + "in=gone.bin", None, "gone.bin.*missing"),
        (HEADER + "in=" + "x" * 5000, None, "missing"),
        (HEADER + "n2=0", None, "n2=0"),
        (HEADER + "n2=", None, "n2=,"),
        (HEADER + "n2=2.5", None, "n2=2.5"),
        (HEADER + "d1=0,004", None, "d1=0,004"),
        (HEADER + 'label1="Time', None, "line 7.*never closed"),
        ("n2=3 in=a.bin data_format=native_float", None, "no n1"),
        ("n1=3 in=a.bin", None, "no data_format"),
        ("n1=3 data_format=native_float", None, "no in="),
        ("", None, "empty"),
        (DATA.tobytes(), None, "not an RSF header"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_damage_is_named(make, header, binary, cause):
    with pytest.raises(InputError, match=cause), io.Reader(make(header, binary)) as reader:
        reader.read()


def test_surplus_data_are_ignored_with_a_warning(make):
    with pytest.warns(UserWarning, match="surplus"):
        np.testing.assert_array_equal(io.read(make(HEADER + "n3=1")).data, DATA[0])


def test_a_stream_that_claims_more_than_memory_is_refused_before_it_is_read():
    read_end, write_end = os.pipe()
    os.write(write_end, b"n1=1000000 n2=1000000000 data_format=native_float in=stdin\n\f\f\4")
    with io.Reader(read_end) as reader, pytest.raises(InputError, match="do not fit"):
        reader.read()
    os.close(read_end), os.close(write_end)


@pytest.mark.parametrize("form", ["native", "xdr", "ascii"])
def test_a_pipe_is_streamed_in_bounded_memory(form):
    piece = np.arange(1000, dtype=">f4" if form == "xdr" else "f4")
    encoded = " ".join(map(str, piece)).encode() + b" " if form == "ascii" else piece.tobytes()
    pieces = 400 if form == "ascii" else 4000
    read_end, write_end = os.pipe()

    def feed():
        with os.fdopen(write_end, "wb") as pipe:
            pipe.write(f"n1=1000 n2={pieces} data_format={form}_float in=stdin\n\f\f\4".encode())
            for _ in range(pieces):
                pipe.write(encoded)

    threading.Thread(target=feed, daemon=True).start()
    tracemalloc.start()
    with io.Reader(read_end) as reader:
        is_right = all(np.array_equal(reader.read_samples(1000), piece) for _ in range(pieces))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    os.close(read_end)
    assert is_right
    assert peak < len(encoded) * pieces * 0.8


def time_step(make, keys):
    with io.Reader(make(HEADER.replace("d1=0.004", keys))) as reader:
        return reader.time_step()


@pytest.mark.parametrize(
    "keys",
    [
        "d1=0.004",
        "d1=4 unit1=ms",
        "d1=4 unit1=Msec",
        'd1=4 label1="Time (ms)"',
        "d1=4000 unit1=µs",
        "d1=4 label1=时间 unit1=毫秒",
        "d1=0.004 label1=Depth unit1=km",
        'd1=0.004 label1=Time label3="Calendar time"',
        "d1=0.004 label3=Offset unit3=s",
    ],
)
def test_time_step(make, keys):
    assert time_step(make, keys) == 0.004


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("", "no d1"),
        ("d1=", "no d1"),
        ("d1=0", "positive"),
        ("d1=-0.004", "positive"),
        ("d1=nan", "positive"),
        ("d1=1e-323 unit1=ms", "positive"),
        ("d1=25 label1=Inline unit1=s label3=Time", "time on axis 3.*plane=13"),
        ("d1=25 unit1=m unit3=ms", "time on axis 3"),
    ],
)
def test_no_time_step(make, keys, cause):
    with pytest.raises(InputError, match=cause):
        time_step(make, keys)


def test_only_an_array_from_m8r_may_lack_a_time_step(make, tmp_path):
    path = make(HEADER.replace("d1=0.004", "").replace("a.bin", "./tmp4o_pb0lx@"))
    (tmp_path / "a.bin").rename("tmp4o_pb0lx@")
    with io.Reader(path) as reader, pytest.warns(UserWarning, match="m8r"):
        assert reader.time_step() == 0.004
