"""What sfrrlinear and sfrrcommon share: the run through the engine."""

from functools import partial

import numpy as np

from rsfrank.cli import Call
from rsfrank.coherent.lines import LineFilter, Tally
from rsfrank.engine.planning.settings import MISSING, NOISE, RUNNING
from rsfrank.engine.running.stream import Source, open_stream

LINE_PARAMS = (NOISE, *MISSING, *RUNNING)


def subtract(call: Call, method: LineFilter) -> None:
    """Writes the data without the noise to stdout, and the noise to noise=."""
    data = call.input()
    source = Source(
        data.name, data.read_samples, stored=data.stored() if call["scheduler"] else None
    )
    call.record(**method.resolved())
    writers = {"filtered": call.output()}
    if call.dryrun:
        return
    if call["noise"]:
        writers["noise"] = call.output("noise")
    sums = {name: Tally(method.grid.samples) for name in ("filtered", "noise")}

    def write(name: str, samples: np.ndarray) -> None:
        sums[name].add(samples)
        if name in writers:
            writers[name].write(samples)

    with (
        open_stream(method, source, frozenset(sums), call["scheduler"]) as stream,
        call.progress(stream.budget.blocks) as advance,
    ):
        findings = stream.run({name: partial(write, name) for name in sums}, call.say, advance)
    for warning in findings.warnings(data.axes):
        call.warn(str(warning))
    method.review(sums["noise"], sums["filtered"])
