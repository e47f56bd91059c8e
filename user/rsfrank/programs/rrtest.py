"""sfrrtest: a filter tried on a part of the data, with several settings and planted features."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rsfrank import programs
from rsfrank.api.parts import region_of
from rsfrank.api.trials import FILTERS, PER_TRACE, TRIAL, run_trial
from rsfrank.cli import Call, Param, Program, arguments
from rsfrank.errors import InputError
from rsfrank.io import Reader
from rsfrank.io.text import shown
from rsfrank.params.words import spell
from rsfrank.plot.view import Collector
from rsfrank.programs import _figures

DESCRIPTION = """
Name the filter, and give it its own parameters. A list, such as strength=0.7,1,1.5, gives values to
try, and several lists give each combination. They may also stand inside filter="...", as they must
in a par= file. The part is the middle of the data, unless min1=,
max1=, ... choose another. The figure has a column for each setting, with what it removed.

Stdout is a table with tabs, and a row for each setting. The columns removed and leakage are as in
sfrrqc.

With plant=y, four features are added to the data in turn: a weak crossing event, an amplitude ramp,
a small fault and a channel 3 traces wide. Their columns give the share of each that comes through
the filter, from 0 to 1. That takes five times as long.

With hide=, the filter has to predict recorded traces. The columns predicted and linear give the SNR
in dB on those traces, of the filter and of linear interpolation.
"""


def run(call: Call) -> None:
    files = _figures.open_files(call) if call["pdf"] or call["png"] else {}
    name, settings = _parse_filter(call["filter"])
    source = call.input()
    for key in set(PER_TRACE) & set(settings):
        with Reader(settings[key], f"{key}={settings[key]}") as file:
            settings[key] = file.read(np.float64)
    dt, region = source.time_step(dim=2), region_of(source.axes, _figures.limits(call))
    part = Collector([axis.n for axis in source.axes], region)
    for traces in source.blocks():
        part.take(traces)
    trial = run_trial(part.data, source.axes, region, dt, name, settings, call.values)
    if files:
        title = call["filter"] if call["title"] is None else call["title"]
        sheet = trial._sheet(title, call["note"] or "", call["viewagc"], call["clip"])
        _figures.save(call, sheet, files)
    print(*trial.table[0], sep="\t")
    for row in trial.table:
        print(*(f"{v:.4g}" if isinstance(v, float) else spell(v) for v in row.values()), sep="\t")


def _parse_filter(command: str) -> tuple[str, dict[str, Any]]:
    """The name of the filter's function, and its settings. A list becomes a list of values."""
    try:
        program, *words = shlex.split(command) or [""]
    except ValueError:
        raise InputError(f"filter={shown(command)} has an open quote; close it") from None
    name = program.removeprefix("sf").removeprefix("rr")
    if name not in FILTERS:
        raise InputError(f"filter={shown(program)} is not a filter; use {', '.join(FILTERS)}")
    table = programs.load(name if name in programs.names() else f"rr{name}").params
    params = {param.name: param for param in table if param.kind != "output"}
    settings: dict[str, Any] = {}
    for key, _, text in (word.partition("=") for word in words):
        if key not in params:
            raise InputError(
                f"neither sfrrtest nor {program} takes {shown(key)}= here; run them with --help"
            )
        param = params[key]
        is_varied = "," in text and not param.is_list and param.kind != "input"
        value = [param.parse(each) for each in text.split(",")] if is_varied else param.parse(text)
        settings[param.keyword] = value
    for param in params.values():
        if param.required and param.keyword not in settings:
            raise InputError(f"{program} needs {param.name}=: {param.help}")
    return name, settings


class _PassingOn(Program):
    """Adds the parameters that it does not know to the end of filter=."""

    def _run(self, words: Sequence[str]) -> None:
        ours = {param.name for param in (*self.params, *arguments.COMMON)} | {"par"}
        theirs = [word for word in words if "=" in word and word.partition("=")[0] not in ours]
        words = [word for word in words if word not in theirs]
        if theirs:
            command = arguments.parse(words, self.name, self.params).values["filter"]
            words = [*words, f"filter={command} {shlex.join(theirs)}"]
        super()._run(words)


PROGRAM = _PassingOn(
    name="sfrrtest",
    summary="Try a filter's settings on a part of the data, and measure what each would lose.",
    description=DESCRIPTION,
    example="""
        < in.rsf sfrrtest filter=sfautorank strength=0.7,1,1.5 plant=y png=test.png
        < in.rsf sfrrtest filter=sfrrinterp hide=0.5 pattern=regular
    """,
    params=(
        Param("filter", "string", "sfautorank", "the program to try"),
        *TRIAL,
        *_figures.FILE_PARAMS,
        Param("clip", "float", None, "amplitude at the end of the grey scale", above=0),
        Param("viewagc", "float", 0.0, "seconds of AGC for the display; 0 for none", minimum=0),
        *(
            replace(each, help=each.help.replace("shown", "filtered"))
            for each in _figures.LIMIT_PARAMS
        ),
    ),
    run=run,
    stdout=False,
)
