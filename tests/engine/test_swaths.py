"""Workers that read the file themselves. A stand-in for the cluster runs their tasks at once."""

import os
import pickle
from contextlib import nullcontext

import numpy as np
import pytest

import rsfrank
from rsfrank.engine.filtering import frequency
from rsfrank.engine.filtering.recipe import prepare
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.running import cluster
from rsfrank.engine.running.schedule import Pending
from rsfrank.engine.running.stream import Source, open_stream
from rsfrank.io.reader import Reader
from rsfrank.io.stored import StoredSamples
from rsfrank.methods.drr import Drr

DT = 0.004


class AtOnce:
    def __init__(self):
        self.tasks = self.sent = self.received = 0

    def threads(self):
        return 1

    def in_flight(self, fitting, fitting_binds=True):
        return 3

    def submit(self, *job):
        sent = pickle.dumps(job)
        function, *arguments = pickle.loads(sent)
        received = pickle.dumps(function(*arguments))
        self.tasks += 1
        self.sent += len(sent)
        self.received += len(received)
        return Pending(lambda: pickle.loads(received))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Filters a file, and gives the outputs and the stand-in."""
    monkeypatch.setattr(frequency, "BLOCK_TILES", 3)
    monkeypatch.setattr(cluster, "connect", lambda scheduler, _: nullcontext(scheduler))

    def filter_file(data, mask=None, remote=True, **settings):
        rsfrank.io.write(tmp_path / "in.rsf", data, d1=DT)
        rsfrank.io.write(tmp_path / "mask.rsf", data if mask is None else mask, d1=DT)
        block_filter = prepare(Drr(1), data.shape, DT, Settings(**settings), mask is not None)
        pieces = {name: [] for name in ("filtered", "noise", "ranks")}
        sinks = {name: lambda x, to=to: to.append(x.flatten()) for name, to in pieces.items()}
        stand_in = AtOnce() if remote else None
        with Reader(tmp_path / "in.rsf") as file, Reader(tmp_path / "mask.rsf") as masks:
            source = Source("in.rsf", file.read_samples, stored=file.stored())
            if mask is not None:
                source = source._replace(
                    read_mask=masks.read_samples,
                    mask_per_trace=mask.shape[-1],
                    stored_mask=masks.stored(),
                )
            with open_stream(block_filter, source, frozenset(sinks), stand_in) as stream:
                stream.run(sinks, print)
        return np.concatenate([np.concatenate(each) for each in pieces.values()]), stand_in

    return filter_file


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape, np.float32)


@pytest.mark.parametrize("overlap", [0, 0.5, 0.7])
@pytest.mark.parametrize(
    ("shape", "dim"), [((150,), 2), ((2, 70), 2), ((23, 25), 3), ((2, 17, 8), 3), ((13, 8, 14), 4)]
)
def test_swaths_give_the_local_result_to_the_bit(run, shape, dim, overlap):
    settings = {"dim": dim, "overlap": overlap} | {f"w{axis}": 5 for axis in range(2, dim + 1)}
    data = noise(*shape, 8)
    found, stand_in = run(data, **settings)
    assert found.tobytes() == run(data, remote=False, **settings)[0].tobytes()
    assert stand_in.tasks > 1


@pytest.mark.parametrize("per_trace", [1, 8])
def test_workers_read_the_mask_too(run, per_trace):
    data, mask = noise(23, 25, 8), (noise(23, 25, per_trace) > -1).astype(np.float32)
    data[np.broadcast_to(mask == 0, data.shape)] = np.nan
    settings = {"w2": 5, "w3": 5, "niter": 1}
    expected = run(data, mask, remote=False, **settings)[0]
    np.testing.assert_array_equal(run(data, mask, **settings)[0], expected)
    with pytest.raises(rsfrank.InputError, match="0 everywhere"):
        run(data, 0 * mask, **settings)


def test_little_is_sent_and_most_of_the_overlap_is_summed(run):
    data = noise(200, 15, 256)
    _, stand_in = run(data, w1=0, fmax=1)
    assert stand_in.sent < 0.02 * data.nbytes
    assert stand_in.received / 2 < 1.6 * data.nbytes  # for each output; whole blocks take 1.9


def test_a_worker_says_where_a_nan_is(run):
    data = noise(23, 25, 8)
    data[11, 17, 3] = np.nan
    with pytest.raises(rsfrank.InputError, match=r"in\.rsf has NaN at i1=3 i2=17 i3=11"):
        run(data, w2=5, w3=5)


@pytest.mark.parametrize("readers", [0, 3])
def test_workers_without_the_file_are_sent_their_traces(run, monkeypatch, readers):
    data, answers = noise(23, 25, 64), iter([True] * readers)
    monkeypatch.setattr(StoredSamples, "is_readable", lambda _: next(answers, False))
    found, stand_in = run(data, w2=5, w3=5)
    np.testing.assert_array_equal(found, run(data, remote=False, w2=5, w3=5)[0])
    assert stand_in.sent > data.nbytes / 2  # Some swaths were read before one was refused.


def test_another_file_of_the_same_name_and_age_is_not_read(tmp_path):
    rsfrank.io.write(tmp_path / "in.rsf", noise(9, 8), d1=DT)
    with Reader(tmp_path / "in.rsf") as file:
        stored = file.stored()
    assert stored.is_readable()
    before = stored.path.stat()
    stored.path.write_bytes(bytes(before.st_size))
    os.utime(stored.path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert not stored.is_readable()
    with pytest.raises(rsfrank.InputError, match="changed while"):
        stored.read_into([(0, np.empty(4, np.float32))])


@pytest.mark.parametrize(("form", "dtype"), [("xdr_float", ">f4"), ("native_short", "i2")])
def test_samples_of_any_type_behind_their_header(tmp_path, form, dtype):
    header = f"n1=50 data_format={form} in=stdin\n\f\f\x04".encode()
    (tmp_path / "in.rsf").write_bytes(header + np.arange(50).astype(dtype).tobytes())
    out = np.empty(3, np.float32)
    with Reader(tmp_path / "in.rsf") as file:
        file.stored().read_into([(20, out)])
    assert out.tolist() == [20, 21, 22]
