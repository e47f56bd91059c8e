"""sfrrnoise: seeded noise."""

import dataclasses
import math
import tempfile
from collections.abc import Iterator
from typing import IO

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.engine.running.slab import spilling
from rsfrank.errors import InputError
from rsfrank.io import Reader
from rsfrank.programs._traces import finite_panels, mask_output
from rsfrank.synth import Noise
from rsfrank.synth.params import NOISE_KINDS

SPOOL_BYTES = 64 << 20


class Rereader:
    """Reads a file in blocks of traces twice, though it may be a pipe, by keeping a spool."""

    def __init__(self, source: Reader, spool: IO[bytes]) -> None:
        self.source, self.spool = source, spool
        self.sizes: list[int] = []

    def __call__(self) -> Iterator[np.ndarray]:
        if self.sizes:
            self.spool.seek(0)
            for size in self.sizes:
                values = np.frombuffer(self.spool.read(size), np.float32)
                yield values.reshape(-1, self.source.shape[-1])
            return
        for block in finite_panels(self.source):
            with spilling():
                self.sizes.append(self.spool.write(block.tobytes()))
                self.spool.flush()
            yield block


def run(call: Call) -> None:
    source, noise = call.input(), _noise(call)
    dt = source.time_step(dim=2) if noise.band or noise.hum or noise.field is not None else 1.0
    sink = call.output()
    live = noise.mask(source.shape).reshape(-1, 1)
    if call["mask"]:
        mask_output(call, source.axes[1:]).write(live)
        call.complete("mask")
    with tempfile.SpooledTemporaryFile(SPOOL_BYTES) as spool:
        read = Rereader(source, spool) if noise.relative else lambda: finite_panels(source)
        start = 0
        for block, added in noise.blocks(read, source.shape, dt):
            noisy = added if call["rep"] else block + added
            sink.write(np.where(live[start : start + len(block)], noisy, np.float32(0)))
            start += len(block)


def _noise(call: Call) -> Noise:
    levels = [key for key in ("snr", "std", "var") if call[key] is not None]
    if len(levels) > 1:
        raise InputError(
            f"{levels[0]}= and {levels[1]}= both set the noise level; give one of them"
        )
    if call["badsnr"] is not None and not (call["erratic"] or call["hum"]):
        raise InputError(
            "badsnr= sets the level of erratic or humming traces; add erratic= or hum="
        )
    settings = {field.name: call[field.name] for field in dataclasses.fields(Noise)}
    if call["var"] is not None:
        settings["std"] = math.sqrt(call["var"])
    elif not levels and not call.given & {"field", "erratic", "hum", "dead"}:
        settings["std"] = 1.0
        call.record(std=1.0)
    return Noise(**settings)


PROGRAM = Program(
    name="sfrrnoise",
    summary="Add seeded noise: Gaussian, field-like, erratic traces, hum or dead traces.",
    description="""\
One of snr=, std= and var= sets the level of the Gaussian noise; with no noise named at all it has
unit variance. snr= is met exactly, after band= and ramp=, whereas std= and var= describe the white
noise before them. Dead traces are zeroed last. The same seed gives the same noise, so two runs that
should be independent need different seeds.

field= adds noise like that of a land record. Each trace has a spectrum of its own, and levels
differ up to a hundredfold between neighbours. About 30 % of the traces have a burst, 10 % hum at
humfreq=, and 2 % have a spike.

A level that depends on the data takes two passes. Beyond 64 MB the input then waits in a temporary
file under $TMPDIR, so memory stays small.""",
    example="< cube.rsf sfrrnoise snr=0 seed=1 | sfodrr rank=8 | sfrrsnr ref=cube.rsf",
    params=(
        *NOISE_KINDS,
        Param("var", "float", None, "in place of std, its square", minimum=0),
        Param("mask", "output", None, "one value per trace: 1 if it is live, 0 if dead"),
        Param("rep", "bool", False, "write the noise in place of the data"),
    ),
    run=run,
)
