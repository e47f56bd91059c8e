"""Planning within cgroups, SLURM's allocation and rlimits."""

import os
import sys
import tracemalloc

import numpy as np
import pytest

import rsfrank
from rsfrank.auto.survey import PATCH_COPIES
from rsfrank.engine.running import limits
from rsfrank.engine.running.budget import BLOCK_COPIES

MEGABYTE = 2**20


@pytest.fixture(autouse=True)
def cgroups(tmp_path, monkeypatch):
    """Lays out a cgroup tree, on a machine of 64 cores with no other limits."""
    for name in [*(name for name in os.environ if name.startswith("SLURM_")), "OMP_NUM_THREADS"]:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(limits, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(limits, "CGROUP_ROOT", tmp_path)

    def lay_out(own, files):
        for name, text in ({"own": own} | files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return lay_out


def test_the_limit_of_a_cgroup_above_ours_holds(cgroups):
    files = {
        "job/memory.max": 300 * MEGABYTE,
        "job/step/memory.max": "max",
        "job/cpu.max": "250000 100000",
        "job/step/cpu.max": "max 100000",
        "other/memory.max": MEGABYTE,
    }
    cgroups("0::/job/step", files)
    assert (limits.memory_limit(), limits.default_threads()) == (300 * MEGABYTE, 3)


@pytest.mark.parametrize(("quota", "threads"), [(200000, 2), (-1, 64)])
def test_a_version_1_container_sees_its_cgroup_at_the_root(cgroups, quota, threads):
    files = {
        "memory/memory.limit_in_bytes": 200 * MEGABYTE,
        "cpu/cpu.cfs_quota_us": quota,
        "cpu/cpu.cfs_period_us": 100000,
    }
    cgroups("4:memory:/docker/1f\n2:cpu,cpuacct:/docker/1f\n1:name=systemd:/", files)
    assert (limits.memory_limit(), limits.default_threads()) == (200 * MEGABYTE, threads)


def test_slurm_s_allocation(monkeypatch):
    whole = limits.memory_limit()
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "0")  # which means all of it
    assert limits.memory_limit() == whole
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "8")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "4")
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "50")
    assert (limits.memory_limit(), limits.default_threads()) == (200 * MEGABYTE, 4)
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "120")
    assert limits.memory_limit() == 120 * MEGABYTE


def test_memsize_cannot_raise_the_job_s_limit(monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "20")
    with pytest.raises(rsfrank.InputError, match=r"limit is 20 MB.*give the job more memory"):
        rsfrank.drr(np.ones((60, 60, 500)), 0.004, w2=0, w3=0, memsize=4000)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce ulimit -v")
def test_rows_larger_than_ulimit_v_allows_go_to_disk(shell, tmp_path):
    # The rows of the input and the output take 610 MB, where 490 are allowed.
    (tmp_path / "wide.rsf").write_text(
        "n1=1000 n2=40000 n3=2 d1=0.004 data_format=native_float in=wide.bin"
    )
    with (tmp_path / "wide.bin").open("wb") as file:
        file.truncate(4 * 1000 * 40000 * 2)
    command = "sfmssa rank=1 fmax=0 w1=0 w2=20 overlap=0 threads=16 verb=y"
    result = shell(f"ulimit -v 500000; < wide.rsf {command} | wc -c")
    assert "temporary file" in result.stderr
    assert int(result.stdout) > 4 * 1000 * 40000 * 2


def test_a_memsize_that_is_a_little_too_small_gives_a_warning():
    data = np.random.default_rng(0).standard_normal((24, 24, 300), np.float32)
    with pytest.warns(UserWarning, match="exceeds memsize"):
        found = rsfrank.autorank(data, 0.004, memsize=23)
    np.testing.assert_array_equal(found, rsfrank.autorank(data, 0.004))


def test_a_patch_of_rule_auto_takes_no_more_memory_than_is_planned():
    data = np.random.default_rng(0).standard_normal((32, 32, 300), np.float32)
    data += rsfrank.poststack(data.shape)
    rsfrank.autorank(data[:4, :4], 0.004)  # for the imports
    tracemalloc.start()
    try:
        rsfrank.autorank(data, 0.004, threads=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < (PATCH_COPIES + BLOCK_COPIES + 2) * data.nbytes
