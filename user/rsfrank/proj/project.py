"""The link to SCons: the experiment being read, and the targets that its steps become."""

from __future__ import annotations

import hashlib
import os
import shlex
import sys
from collections.abc import Callable, Iterable
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import SCons.Script as scons
from SCons.Errors import BuildError, UserError

from rsfrank.errors import InputError
from rsfrank.proj import lookup, provenance, runner
from rsfrank.proj.records import Experiment, Step

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

experiments: dict[Path, Experiment] = {}
parameters: set[str] = set()


@cache
def environment() -> Any:
    scons.DefaultEnvironment(tools=[])
    env = scons.Environment(tools=[])
    # One signature file per folder, which a build from the top and a build from that folder share.
    env.SConsignFile(None)
    return env


def current() -> Experiment:
    """The experiment whose SConstruct is being read."""
    folder = Path(environment().fs.getcwd().abspath)
    return experiments.setdefault(folder, Experiment(folder, title=folder.name))


def declaration(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Makes a mistake in a call from an SConstruct one line of SCons's, with no traceback."""

    @wraps(function)
    def guarded(*args: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        try:
            return function(*args, **keywords)
        except InputError as error:
            caller = sys._getframe(1)
            place = f"{caller.f_code.co_filename}, line {caller.f_lineno}"
            print(f"scons: *** {error} ({place})", file=sys.stderr)
            raise SystemExit(2) from None

    return guarded


def node(file: Path) -> Any:
    return environment().fs.File(str(file))


def depend(targets: Any, *texts: str) -> None:
    """Rebuilds `targets` when any of `texts` changes."""
    digest = hashlib.sha256("\0".join(texts).encode(errors="replace")).hexdigest()
    environment().Depends(targets, environment().Value(digest))


def action(work: Callable[[], int], announce: Callable[[], str] | None = None) -> Any:
    """`work`, which returns an exit status, as an SCons action."""
    return scons.Action(_Work(work), strfunction=announce and (lambda *_: announce()))


def command(name: str, needs: list[Any], work: Callable[[], int]) -> None:
    """Makes `scons name` do `work`, after what it `needs` and after any work that it has."""
    env = environment()
    env.AlwaysBuild(env.Alias(name, needs, action(work)))


class _Work:
    def __init__(self, work: Callable[[], int]) -> None:
        self.work = work

    def __call__(self, target: Any, source: Any, env: Any) -> int | BuildError:
        try:
            return self.work()
        except (InputError, OSError) as error:
            return BuildError(target[0], errstr=str(error))

    def get_contents(self) -> bytes:
        """The action's signature is constant: `depend` says what matters."""
        return b""


def add(step: Step) -> list[Any]:
    """Makes `step` part of the current experiment and of the build."""
    env = environment()
    targets = [node(target) for target in step.targets]
    for target in targets:
        if target.has_builder():
            raise InputError(f"two flows make {target.name}; give one another name")
    current().steps.append(step)

    def work() -> int:
        return runner.run(step, one_thread=scons.GetOption("num_jobs") > 1)

    def announce() -> str:
        folder = os.path.relpath(step.folder, env.fs.Top.abspath)
        try:
            command = runner.shown(step)
        except (InputError, OSError):  # scons -n: a number in the command is not computed yet
            command = f"make {step.targets[0].name}"
        return command if folder == "." else f"[{folder}] {command}"

    try:
        env.Command(targets, [node(source) for source in step.sources], action(work, announce))
    except UserError as error:
        raise InputError(str(error)) from None
    executables = [lookup.find(stage.program) for stage in step.pipeline.stages]
    versions = [executable.version for executable in executables]
    # Headers hold their binary's full path, so a folder that moves must be built again.
    depend(targets, str(step.folder), step.pipeline.text(), *versions, provenance.libraries())

    for file, target in zip(step.targets, targets, strict=True):
        binary = runner.local_binary(file)
        env.Clean(targets, node(binary))
        if not binary.exists() and runner.binary_of(file) == binary:
            env.AlwaysBuild(target)
    return targets


def watch_inputs(steps: Iterable[Step]) -> None:
    """Follows what the steps read and nothing builds: RSF binaries and the user's own scripts."""
    for step in steps:
        targets = [node(target) for target in step.targets]
        scripts = [file for file in _scripts(step) if file.is_file() or node(file).has_builder()]
        environment().Depends(targets, [node(script) for script in scripts])
        if any(script.suffix == ".py" for script in scripts):
            depend(targets, lookup.functions_version())
        for source in [*step.sources, *scripts]:
            if not node(source).has_builder():
                node(source).store_info = 0  # leave no signature file among the user's data
                depend(targets, binary_version(source, step.folder))


def binary_version(header: Path, folder: Path) -> str:
    """Changes when the binary of `header` does. A relative name may start at `folder`."""
    binary = runner.binary_of(header)
    places = (folder / binary, header.parent / binary) if binary else ()
    return " ".join(map(lookup.file_version, places))


def _scripts(step: Step) -> list[Path]:
    """Programs named by their path, and Python files that a stage names."""
    scripts = []
    for stage in step.pipeline.stages:
        program, *arguments = shlex.split(f"{stage.program} {stage.arguments}")
        scripts += [program] if "/" in program and "=" not in program else []
        scripts += [word for word in arguments if word.endswith(".py") and "=" not in word]
    return [Path(os.path.normpath(step.folder / script)) for script in scripts]
