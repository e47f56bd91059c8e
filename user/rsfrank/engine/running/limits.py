"""The memory and cores that this process may use, which on a shared machine is not all of it."""

from __future__ import annotations

import math
import os
import resource
from collections.abc import Iterator
from pathlib import Path

OWN_CGROUPS = Path("/proc/self/cgroup")
CGROUP_ROOT = Path("/sys/fs/cgroup")

# glibc reserves a stack and a heap for each thread, and OpenBLAS a buffer. They take addresses,
# which `ulimit -v` counts, but hardly any memory.
THREAD_ADDRESSES = 168 * 2**20


def memory_limit() -> int:
    """The least of the machine's memory, the cgroup's, SLURM's allocation and the rlimits."""
    machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    limits = [machine, addresses_left(), _rlimit(resource.RLIMIT_RSS)]
    for folder in _cgroups("memory"):
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            limits += _numbers(folder / name)
    per_cpu = _setting("SLURM_MEM_PER_CPU") * _slurm_cores()
    megabytes = min(per_cpu, _setting("SLURM_MEM_PER_NODE"))
    return int(min(*limits, megabytes * 2**20))


def addresses_left() -> float:
    """What `ulimit -v` and `ulimit -d` leave, beyond the libraries that are already loaded."""
    pages = _numbers(Path("/proc/self/statm"), least=0) or [0] * 6
    size, data = (pages[field] * os.sysconf("SC_PAGE_SIZE") for field in (0, 5))
    return max(min(_rlimit(resource.RLIMIT_AS) - size, _rlimit(resource.RLIMIT_DATA) - data), 0)


def default_threads() -> int:
    """OMP_NUM_THREADS, as for Madagascar's own programs, or else every core that we may use."""
    if (asked := _setting("OMP_NUM_THREADS")) < math.inf:
        return int(asked)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1, _slurm_cores()]
    for folder in _cgroups("cpu"):
        version_1 = _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        for quota_and_period in (_numbers(folder / "cpu.max"), version_1):
            if len(quota_and_period) == 2:
                limits.append(math.ceil(quota_and_period[0] / quota_and_period[1]))
    return int(min(limits))


def _slurm_cores() -> float:
    return min(_setting("SLURM_CPUS_PER_TASK"), _setting("SLURM_CPUS_ON_NODE"))


def _setting(name: str) -> float:
    """The first number in an environment variable. Without one, or with 0, there is no limit."""
    first = os.environ.get(name, "").split(",")[0]
    return (int(first) if first.isdecimal() else 0) or math.inf


def _rlimit(kind: int) -> float:
    soft, _ = resource.getrlimit(kind)
    return math.inf if soft == resource.RLIM_INFINITY else soft


def _cgroups(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of all above it, whose limits hold too."""
    for line in _text(OWN_CGROUPS).splitlines():
        _, controllers, path = line.split(":", 2)
        # Version 2 has one tree and names no controllers; version 1 has a tree for each.
        if not controllers or controller in controllers.split(","):
            root, own = CGROUP_ROOT / (controllers and controller), Path(path.lstrip("/"))
            yield from (root / each for each in (own, *own.parents))


def _numbers(path: Path, least: int = 1) -> list[int]:
    """A cgroup spells no limit as `max` or -1, and those are left out."""
    return [int(word) for word in _text(path).split() if word.isdecimal() and int(word) >= least]


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="surrogateescape")
    except OSError:
        return ""
