"""Fetch, against a server of the test's own on the loopback address."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.proj.downloads import Source, obtain

SAMPLES = np.arange(1000, dtype="<f4")
DATA = SAMPLES.tobytes()
SUM = hashlib.sha256(DATA).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        kind = self.path.split("/")[-2]
        if kind == "gone":
            return self.send_error(404)
        self.send_response(200)
        if kind != "unsized":
            self.send_header("Content-Length", str(len(DATA)))
        self.end_headers()
        self.wfile.write({"good": DATA, "other": DATA[::-1]}.get(kind, DATA[:100]))
        return None

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("RSFRANK_CACHE", str(tmp_path / "cache"))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def cached(tmp_path):
    return [file.read_bytes() for file in (tmp_path / "cache").rglob("*") if file.is_file()]


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("other", f"has the checksum .*, not {SUM}"),
        ("cut", "was cut at 100 of 4000 bytes"),
        ("unsized", "has the checksum"),
        ("gone", "cannot download .*Not Found"),
    ],
)
def test_a_bad_download_is_named_and_leaves_nothing(kind, message, server, tmp_path):
    with pytest.raises(InputError, match=message):
        obtain(Source("a.bin", f"{server.url}/{kind}/a.bin", SUM), None)
    assert cached(tmp_path) == []


def test_a_damaged_cache_is_filled_again(server):
    source = Source("a.bin", f"{server.url}/good/a.bin", SUM)
    obtain(source, None).write_bytes(b"damaged")
    assert obtain(source, None).read_bytes() == DATA


def test_a_mirror_stands_in_for_the_network_and_is_checked_too(server, tmp_path):
    source = Source("a.bin", f"{server.url}/good/a.bin", SUM)
    with pytest.raises(InputError, match=r"has no a\.bin"):
        obtain(source, tmp_path)
    (tmp_path / "a.bin").write_bytes(DATA[1:])
    with pytest.raises(InputError, match="has the checksum"):
        obtain(source, tmp_path)
    (tmp_path / "a.bin").unlink()
    (tmp_path / "packed.rsf").write_bytes(b'n1=1000 in="stdin"\n\f\f\x04' + DATA)
    assert obtain(source, tmp_path).read_bytes() == DATA
    assert server.asked == []


def test_a_flow_downloads_once_and_cleaning_keeps_the_cache(project, server, tmp_path):
    flow = f"""
        Fetch("a.bin", "%s", server="{server.url}", sha256="{SUM}")
        Flow("a", "a.bin", "echo n1=1000 data_format=native_float in=$SOURCE | rrwindow", stdin=0)
    """
    project.write(flow % "cut")
    failed = project.scons(check=False)
    assert failed.returncode and len(failed.stderr.splitlines()) == 1
    assert project.files() == {"SConstruct"}

    project.write(flow % "good")
    assert project.rebuilt() == {"a"}
    assert np.array_equal(io.read(project / "a.rsf").data, SAMPLES)
    assert project.rebuilt() == set()
    project.scons("-c")
    assert project.files() == {"SConstruct"}
    assert cached(tmp_path) == [DATA]
    assert server.asked == ["/data/cut/a.bin", "/data/good/a.bin"]


def test_only_the_fetch_command_downloads_optional_files(project, server):
    project.write(f"""
        found = [
            Fetch(name, "good", server="{server.url}", sha256="{SUM}", optional=True)
            for name in ("a.bin", "b.bin")
        ]
        Flow("used.txt", None, "echo recorded" if all(found) else "echo model")
    """)
    assert "Models stand in" in project.scons().stdout
    assert ((project / "used.txt").read_text(), server.asked) == ("model\n", [])
    assert "run scons fetch first" in project.scons("recorded=y", check=False).stderr
    project.scons("fetch")
    assert "Models stand in" not in project.scons().stdout
    assert ((project / "used.txt").read_text(), len(server.asked)) == ("recorded\n", 2)
    project.scons("recorded=n")
    assert (project / "used.txt").read_text() == "model\n"


def test_a_users_own_file_is_linked_and_never_replaced(project, tmp_path):
    (tmp_path / "a.bin").write_bytes(DATA)
    (project / "a.bin").write_text("mine")
    project.write(f"Fetch('a.bin', '', server='local', top={str(tmp_path)!r})")
    assert "would replace your own" in project.scons(check=False).stderr
    (project / "a.bin").unlink()
    project.scons()
    assert (project / "a.bin").read_bytes() == DATA
