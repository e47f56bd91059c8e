"""Runs one step, and keeps the RSF files that it makes in order.

Programs write their binaries to a private DATAPATH. Each is then moved beside its header, as
`name.rsf@`, so that no two experiments can share a binary whatever the user's DATAPATH is.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from pathlib import Path

from rsfrank.errors import InputError
from rsfrank.io import Header
from rsfrank.io.reader import header_bytes
from rsfrank.proj import lookup
from rsfrank.proj.quantities import fill
from rsfrank.proj.records import Step

SECONDS_KEY = "cpu_seconds"
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def shown(step: Step) -> str:
    """The command of `step`, as one would type it in its folder."""
    names = [lookup.find(stage.program).shown for stage in step.pipeline.stages]
    return fill(step.pipeline.renamed(names).text())


def run(step: Step, *, one_thread: bool) -> int:
    """Runs `step` and returns its exit status. A step that fails leaves no target behind."""
    executables = [lookup.find(stage.program) for stage in step.pipeline.stages]
    for executable in executables:
        if executable.missing:
            raise InputError(lookup.why_missing(executable.shown))
    script = fill(step.pipeline.renamed([each.path for each in executables]).script())

    _remove_targets(step)
    with tempfile.TemporaryDirectory(prefix=".flow-", dir=step.folder) as scratch:
        # Relative, because some of Madagascar's programs trip over spaces in a datapath.
        datapath = f"./{Path(scratch).name}/"
        environment = {**os.environ, "PATH": lookup.search_path()}
        environment.update(DATAPATH=datapath, TMPDATAPATH=datapath)
        if one_thread:
            environment.update(dict.fromkeys(_THREAD_LIMITS, "1"))
        status, seconds = _shell(script, step.folder, environment)
        if status:
            _remove_targets(step)
            return status
        for target in step.targets:
            if not target.exists():
                raise InputError(f"the command did not write {target.name}; name it as $TARGET")
            _adopt_binary(target, Path(scratch), seconds)
    return 0


def local_binary(header: Path) -> Path:
    return header.with_name(header.name + "@")


def binary_of(header: Path) -> Path | None:
    """The file that an RSF header names as its data, as written there, unless it is packed."""
    if header.suffix != ".rsf" or not header.is_file():
        return None
    keys = Header(os.fsdecode(header_bytes(header)))
    return Path(keys.verbatim("in")) if keys.get("in", "stdin") != "stdin" else None


def _shell(script: str, folder: Path, environment: dict[str, str]) -> tuple[int, float]:
    """The exit status of `script`, and the processor time of all its programs."""
    process = subprocess.Popen(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, usage.ru_utime + usage.ru_stime


def _adopt_binary(header: Path, scratch: Path, seconds: float) -> None:
    binary = binary_of(header)
    if binary is None:
        return
    # SCons judges a file by its header alone, so the header must change whenever the data may.
    lines = [f"rsfrank.proj\tbuild {time.time_ns()}", "", f"\t{SECONDS_KEY}={seconds:.3f}"]
    binary = scratch.parent / binary
    if binary.parent.resolve() == scratch.resolve() and binary.exists():
        home = binary.replace(local_binary(header))
        name = os.path.relpath(home, scratch.parent) if '"' in str(home) else home
        lines.append(f'\tin="{name}"')
    with header.open("ab") as file:
        file.write(os.fsencode("\n".join(["", *lines, "", ""])))


def _remove_targets(step: Step) -> None:
    for target in step.targets:
        target.unlink(missing_ok=True)
        local_binary(target).unlink(missing_ok=True)
