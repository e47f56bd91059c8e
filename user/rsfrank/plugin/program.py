"""The wiring between a command line, its files and the engine."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.engine.filtering.recipe import Recipe, prepare
from rsfrank.engine.planning.grid import values_per_trace
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.settings import SHARED, Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.engine.running.stream import Source, Write, open_stream
from rsfrank.io import Axis
from rsfrank.io.sampling import frequency_names
from rsfrank.methods.base import Method
from rsfrank.params.words import spell


def filter_program(
    name: str,
    summary: str,
    method: Callable[..., Method | Recipe],
    params: Sequence[Param] = (),
    *,
    description: str = "",
    example: str = "",
) -> Program:
    """Make a method into a command that filters stdin to stdout, with all the shared parameters.

    Parameters
    ----------
    name, summary : str
        The command's name, and one line on what it does.
    method : callable
        A subclass of `Method`, or a function that returns an instance of one. It is called with
        the values of `params` as keywords. A Python keyword, such as lambda, gets an underscore.
    params : sequence of Param, optional
        The method's own parameters. An output named ``ranks`` or ``sparse`` is written, and is
        not passed to `method`.
    description, example : str, optional
        Further sections of the command's manual.

    Returns
    -------
    Program
        A script runs it with ``sys.exit(program.main())``.

    Examples
    --------
    >>> import rsfrank
    >>> class Halved(rsfrank.FixedRank):
    ...     def weights(self, parts):
    ...         return 0.5 * (parts.values[..., : self.rank] > 0)
    >>> rank = rsfrank.Param("rank", "int", 4, "singular values kept")
    >>> program = rsfrank.filter_program("sfhalved", "Halves what it keeps.", Halved, [rank])
    >>> "rank=4" in program.manual()
    True
    """

    def run(call: Call) -> None:
        own = {param.keyword: call[param.name] for param in params if param.kind != "output"}
        _filter(call, method(**own, **({"shifts": True} if call.values.get("shifts") else {})))

    example = example or f"< noisy.rsf {name} > clean.rsf"
    table = (*params, *SHARED)
    return Program(name, summary, run=run, description=description, example=example, params=table)


def _filter(call: Call, method: Method | Recipe) -> None:
    settings = Settings.among(call.values)
    data = call.input()
    source = Source(data.name, data.read_samples)
    if call["scheduler"]:
        source = source._replace(stored=data.stored())
    if call["mask"]:
        mask = call.input("mask")
        per_trace = values_per_trace(mask.shape, data.shape)
        source = source._replace(read_mask=mask.read_samples, mask_per_trace=per_trace)
        if call["scheduler"]:
            source = source._replace(stored_mask=mask.stored())
    dt = data.time_step(settings.dim or 3)
    block_filter = prepare(method, data.shape, dt, settings, bool(call["mask"]))
    call.record(**block_filter.resolved())
    if settings.verb:
        in_force = call.values | block_filter.resolved()
        call.say(" ".join(f"{k}={spell(v)}" for k, v in in_force.items() if v is not None))

    writers = {"filtered": call.output()}
    if call.dryrun:
        return
    for key in ("noise", "sparse"):
        if call.values.get(key):
            writers[key] = call.output(key)
    if call.values.get("shifts"):
        writers["shifts"] = call.output(
            "shifts", keys={"label": "Delay", "unit": data.axes[0].unit}
        )
    share = call.output("removed", axes=[Axis(1)]) if call.values.get("removed") else None
    if call.values.get("ranks") and block_filter.plan:
        axes = _rank_axes(block_filter.plan, data.axes)
        writers["ranks"] = call.output("ranks", axes=axes, keys={"label": "Rank", "unit": ""})

    with (
        open_stream(block_filter, source, frozenset(writers), call["scheduler"]) as stream,
        call.progress(stream.budget.blocks) as advance,
    ):
        sinks: dict[str, Write] = {key: writer.write for key, writer in writers.items()}
        if "shifts" in writers:  # The filter counts them in samples.
            sinks["shifts"] = lambda delays: writers["shifts"].write(delays * data.axes[0].d)
        findings = stream.run(sinks, call.say, advance)
    if share:
        share.write(np.array([findings.removed]))
    for warning in findings.warnings(data.axes):
        call.warn(str(warning))


def _rank_axes(plan: Plan, axes: Sequence[Axis]) -> list[Axis]:
    """Frequency, and then the data's axes with a sample at the centre of each tile."""

    def centres(axis: Axis, tiles: Tiling | None) -> Axis:
        if tiles is None:
            return axis
        step, first = (tiles.step or tiles.size) * axis.d, axis.o + (tiles.size - 1) / 2 * axis.d
        return Axis(tiles.number, step, first, axis.label, axis.unit)

    step, tilings = 1 / (plan.nfft * plan.grid.dt), plan.tilings()
    tiled = (centres(axis, tilings.get(number)) for number, axis in enumerate(axes, 1))
    return [Axis(plan.frequencies, step, plan.band.start * step, *frequency_names(axes[0])), *tiled]
