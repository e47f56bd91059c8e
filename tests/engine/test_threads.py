"""Threads that help one another, and the progress that they report."""

import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from reference import planes
from rsfrank.engine.filtering.frequency import FrequencyFilter
from rsfrank.engine.filtering.recipe import prepare
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.running.blas import one_blas_thread
from rsfrank.engine.running.stream import Source, open_stream
from rsfrank.methods.drr import Drr


def progress_of(monkeypatch, before, threads):
    """The bar's steps over one block, whose filter first calls `before(parallel_map)`."""
    call = FrequencyFilter.__call__

    def changed(self, block, wanted, parallel_map):
        before(parallel_map)
        return call(self, block, wanted, parallel_map)

    monkeypatch.setattr(FrequencyFilter, "__call__", changed)
    data, steps = planes((12, 12)), []
    block_filter = prepare(Drr(), data.shape, 0.004, Settings(threads=threads), False)
    source = Source("data", lambda _: data.ravel())
    with open_stream(block_filter, source, frozenset({"filtered"})) as stream:
        stream.run({"filtered": len}, print, steps.append)
    return np.array(steps)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("rounds", [5, 300])
def test_the_bar_moves_within_a_block_and_ends_at_one(monkeypatch, threads, rounds):
    def before(parallel_map):
        for _ in range(rounds):
            assert list(parallel_map(abs, range(0, -4, -1))) == [0, 1, 2, 3]

    steps = progress_of(monkeypatch, before, threads)
    assert len(steps) > 4 * rounds
    assert steps.min() > 0
    assert steps.sum() == pytest.approx(1)


def test_idle_threads_join_in_nested_work(monkeypatch):
    all_three = threading.Barrier(3, timeout=60)

    def before(parallel_map):
        def inner(count):
            return list(parallel_map(lambda _: all_three.wait(), range(count)))

        one, two = parallel_map(inner, [1, 2])
        assert sorted(one + two) == [0, 1, 2]

    progress_of(monkeypatch, before, 3)


def test_a_helper_s_error_reaches_the_caller(monkeypatch):
    both = threading.Barrier(2, timeout=60)

    def before(parallel_map):
        caller = threading.get_ident()
        list(parallel_map(lambda _: (both.wait(), 1 / (threading.get_ident() == caller)), range(2)))

    with pytest.raises(ZeroDivisionError):
        progress_of(monkeypatch, before, 2)


def test_blas_has_one_thread_whatever_the_environment_says_and_gets_its_own_back(monkeypatch):
    def counts():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        monkeypatch.setenv(name, "1")
    with threadpool_limits(2):
        before, first, second = counts(), one_blas_thread(), one_blas_thread()
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert counts() == {1}
        assert counts() == before
