"""What a program's `run` function is given: its values, its files and a way to report."""

from __future__ import annotations

import contextlib
import os
import stat
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank.cli.arguments import Arguments
from rsfrank.cli.guard import Guard, refuse_if_split
from rsfrank.cli.interface import Interface
from rsfrank.cli.messages import progress_bar, say
from rsfrank.errors import InputError
from rsfrank.io import Axis, Reader, Writer
from rsfrank.io.segy.reading.original import refuse_to_replace_source
from rsfrank.io.staging import StagedFile

STDIN, STDOUT = 0, 1


class DryRunOver(BaseException):
    """Ends a dry run at its first sample, as Madagascar does."""


class _DryWriter(Writer):
    def write(self, array: Any) -> None:
        if self.name == "stdout":
            raise DryRunOver


def _stdin_is_unused() -> bool:
    """Whether it is closed, a terminal or /dev/null. An empty pipe or file is a failure."""
    return sys.__stdin__ is None or stat.S_ISCHR(os.fstat(STDIN).st_mode)


class Call:
    """One run of a program. Its outputs appear only if `run` returns with all of them whole."""

    def __init__(self, program: Interface, arguments: Arguments) -> None:
        self.values = arguments.values
        self.given = frozenset(arguments.given)  # The keys that the user set.
        self.dryrun: bool = arguments.common["--dryrun"]
        self._program = program
        self._common = arguments.common
        self._settings = dict(self.values)
        self._main_input: str | int = STDIN
        listed = self[program.positional] if program.positional else ()
        if program.positional and program.stdin and listed and _stdin_is_unused():
            self._main_input, self.values[program.positional] = listed[0], listed[1:]
        self._readers: dict[str | int, Reader] = {}
        self._writers: dict[str | None, Writer] = {}
        self._files: dict[str, StagedFile] = {}
        self._guard = Guard()
        self._guard.reads(self._main_input, "the input")
        for name in arguments.par_files:
            self._guard.reads(name, f"par={name}")
        for param in program.params:
            if param.kind == "output" and self[param.name]:
                refuse_if_split(f"{param.name}={self[param.name]}")
            if param.item_kind in ("input", "output", "path") and self[param.name]:
                claim = self._guard.writes if param.kind == "output" else self._guard.reads
                for name in self[param.name] if param.is_list else [self[param.name]]:
                    claim(name, f"{param.name}={name}")

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def record(self, **settings: object) -> None:
        """Puts values that were settled at run time in the history. Call it before writing."""
        self._settings.update(settings)

    def input(self, key: str | None = None, *, allow_complex: bool = False) -> Reader:
        """The RSF file on stdin, or the one given as `key=`. Each is opened once."""
        file = self._main_input if key is None else self._file_name(key)
        if file == STDIN and _stdin_is_unused():
            raise InputError(f"no input: stdin is empty; run it as < in.rsf {self._program.name}")
        return self._open(key, file, allow_complex)

    def inputs(self, key: str, *, allow_complex: bool = False) -> list[Reader]:
        """The RSF files listed in `key=`."""
        names = self[key] or ()
        return [self._open(key, name, allow_complex, i) for i, name in enumerate(names)]

    def _open(self, key: str | None, file: str | int, allow_complex: bool, i: int = 0) -> Reader:
        slot = STDIN if key is None else f"{key} {i}"
        if slot not in self._readers:
            reader = self._readers[slot] = Reader(file, None if key is None else f"{key}={file}")
            if reader.binary is not None:
                self._guard.reads(reader.binary, f"the binary of the input {reader.name}")
            self._spare_sources()
        reader = self._readers[slot]
        if reader.dtype.kind == "c" and not allow_complex:
            raise InputError(
                f"{reader.name} is complex, but {self._program.name} takes real data; "
                "take a part with sfreal, or transform it back to time"
            )
        return reader

    def _spare_sources(self) -> None:
        """Refuses an output that would replace the SEG-Y at the head of an input's pipeline."""
        keys = [each.name for each in self._program.params if each.kind == "output"]
        files = {key: self[key] for key in (*keys, *self._files)}
        files |= {key: self._common[key] for key in ("out", "--out")}
        for reader in self._readers.values():
            for key, name in files.items():
                if name:
                    refuse_to_replace_source(reader.header.history, str(name), f"{key}={name}")

    def output(
        self,
        key: str | None = None,
        *,
        axes: Sequence[Axis] | None = None,
        keys: Mapping[str, object] | None = None,
        dtype: Any = np.float32,
    ) -> Writer:
        """A new RSF file on stdout, or the one given as `key=`, with the header of stdin.

        `axes` gives it another shape, and `keys` are added to its header.
        """
        if key in self._writers:
            raise ValueError(f"{key or 'stdout'} is already open")
        if key is None and (sys.__stdout__ is None or os.isatty(STDOUT)):
            raise InputError("the output is binary; add > out.rsf, or pipe it to a program")
        inherits = STDIN in self._readers or (self._program.stdin and axes is None)
        source = self.input(allow_complex=True) if inherits else None
        if axes is None:
            if source is None:
                raise ValueError("a program without stdin must give the axes of its output")
            axes = source.axes
        file = STDOUT if key is None else self._file_name(key)
        role = "stdout" if key is None else f"{key}={file}"
        self._guard.writes(file, role)
        writer = (_DryWriter if self.dryrun else Writer)(
            file,
            axes,
            keys,
            dtype=dtype,
            inherit=source.header if source else None,
            program=self._program.name,
            settings=self._settings,
            binary=(self._common["out"] or self._common["--out"]) if key is None else None,
            datapath=self._common["datapath"],
        )
        if writer.binary is not None:
            self._guard.writes(writer.binary, f"{writer.binary}, the binary of {role},")
        self._writers[key] = writer
        writer.open()
        return writer

    def complete(self, key: str) -> None:
        """Gives the output `key=` its name now, for a later program of the same pipeline to read.

        Call it before the first sample goes to stdout. The file stays even if the run then fails.
        """
        writer = self._writers[key]
        if writer.binary is not None and not self.dryrun:
            writer.finish()
            writer.commit()

    def output_path(self, key: str) -> Path:
        """Where to write the file, not RSF, that is given as `key=`.

        The path is a hidden one with the same suffix, renamed when the run succeeds.
        """
        if key not in self._files:
            name = self._file_name(key)
            refuse_if_split(f"{key}={name}")
            self._guard.writes(name, f"{key}={name}")
            self._files[key] = StagedFile(name, f"{key}={name}")
            self._spare_sources()
            self._files[key].create()
        return self._files[key].path

    def _file_name(self, key: str) -> str:
        if self[key] is None:
            raise InputError(f"{key}= is required; give it a file name")
        return str(self[key])

    def say(self, message: str) -> None:
        """One line on stderr, under the program's name."""
        say(self._program.name, message)

    def warn(self, message: str) -> None:
        """As `say`, for something that may be a mistake. A dry run is silent."""
        if not self.dryrun:
            self.say(f"warning: {message}")

    def progress(self, total: int) -> contextlib.AbstractContextManager[Callable[..., object]]:
        """Gives `advance(n=1)`. A terminal shows the time left; a log shows nothing."""
        return progress_bar(self._program.name, total, quiet=self.dryrun)

    def _commit(self) -> None:
        if self.dryrun:
            if None in self._writers:
                self._writers[None].finish_header()
                self._writers[None].commit()
            return
        # Stdout goes last: whoever sees it complete may count on the other files.
        writers = [self._writers[key] for key in sorted(self._writers, key=lambda k: k is None)]
        for writer in writers:
            writer.finish()
        for file in self._files.values():
            file.commit()
        for writer in writers:
            writer.commit()

    def _stale_outputs(self) -> list[str]:
        """The side outputs that were left unfinished, and whose names older files still have."""
        keys = [key for key, writer in self._writers.items() if key and not writer.is_committed]
        return [f"{key}={self[key]}" for key in (*keys, *self._files) if Path(self[key]).is_file()]

    def _discard(self) -> None:
        """Removes unfinished outputs. Safe while other threads are still writing."""
        for writer in list(self._writers.values()):
            writer.discard()
        for file in list(self._files.values()):
            file.discard()

    def _close(self) -> None:
        self._discard()
        for writer in self._writers.values():
            writer.close()
        for reader in self._readers.values():
            reader.close()
