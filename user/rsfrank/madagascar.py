"""`import rsfrank.madagascar` makes our programs known to Madagascar's `rsf.proj` and `m8r`.

After it, `Flow('out', 'in', 'mssa rank=3')` and `m8r.drr(rank=3)[array]` work with a
pip-installed rsfrank. It changes this process only and writes nothing under RSFROOT.
"""

from __future__ import annotations

import os
import re
import shlex
from pathlib import Path
from typing import Any

from rsfrank import programs
from rsfrank.programs import _installed as installed

try:
    import rsf.doc
    import rsf.flow
except ImportError as error:
    raise ImportError(
        "rsfrank.madagascar needs Madagascar's Python package rsf; source Madagascar's env.sh, "
        "or start the SConstruct with `from rsfrank.proj import *`, which needs no Madagascar"
    ) from error

__all__: list[str] = []


class _Entry(rsf.doc.rsfprog):
    """One of our programs in Madagascar's register."""

    def text(self, *_: object) -> str:
        return programs.load(self.name.removeprefix("sf")).manual()

    def check(self, _: str) -> int:
        return 0  # our programs check their own parameters


def _flow(sources: list[Any], flow: str, bindir: str, *args: Any, **keywords: Any) -> str:
    """Madagascar's command for `flow`, with our programs taken from where pip put them.

    Madagascar expects every registered program in `bindir`, and appends it there to `sources`.
    """
    command: str = _their_flow(sources, flow, bindir, *args, **keywords)
    for name in programs.names():
        expected = str(Path(bindir, f"sf{name}"))
        if expected in sources:
            sources[:] = [source for source in sources if source != expected]
            sources.append(_version_node(name))
            command = _replace_program(command, expected, installed.command(name))
    return command


def _replace_program(command: str, old: str, new: Path) -> str:
    def quoted(match: re.Match[str]) -> str:
        word = shlex.quote(str(new))
        stage = re.split(r"\||&&", command[: match.start()])[-1]
        if re.search(r"/sf(omp|mpi)\s", stage):  # these hand their arguments to a second shell
            word = shlex.quote(word)
        return word.replace("$", "$$")

    return re.sub(re.escape(old) + r"(?![\w.])", quoted, command)


def _version_node(name: str) -> Any:
    """A source that changes with the program's code, which its short launcher never does."""
    from SCons.Node.Python import Value

    return Value(f"sf{name}-{installed.program_fingerprint(name)[:16]}")


def _register() -> None:
    for name in programs.names():
        rsf.doc.progs[f"sf{name}"] = _Entry(f"sf{name}", f"rsfrank/programs/{name}.py")
    # m8r looks for a program under RSFROOT and then on the PATH.
    folder, path = str(installed.commands_folder()), os.environ.get("PATH", os.defpath)
    if folder not in path.split(os.pathsep):
        os.environ["PATH"] = os.pathsep.join([path, folder])


_their_flow = rsf.flow.Flow
rsf.flow.Flow = _flow
_register()
