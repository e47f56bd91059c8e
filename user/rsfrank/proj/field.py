"""Field data for an experiment: the user's `field=FILE`, a public record, or else a model."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import SCons.Script as scons

from rsfrank.errors import InputError
from rsfrank.io.reader import header_bytes
from rsfrank.proj import lookup, project
from rsfrank.proj.flows import Flow, Quote, paths
from rsfrank.proj.measures import Measure
from rsfrank.proj.quantities import Either, Max, Min, Quantity
from rsfrank.proj.vocabulary import Parameter

STAND_INS = {
    "poststack": "folds, a fault and a channel",
    "unmigrated": "folds, a fault, a channel, weak conflicting dips and diffractions",
}


@dataclass(frozen=True)
class FieldData:
    """The names of the two cubes, and their sizes, which a small file may make smaller."""

    clean: str
    noisy: str
    modelled: bool
    noise_added: bool
    n1: Quantity
    n2: Quantity
    n3: Quantity
    source: str = ""  # names the data in a sentence, as in f"On {data.source}, ..."

    def rank(self, wanted: int) -> str:
        """`wanted`, for a command or a caption, or a lower rank if the cube is too small for it."""
        # A Hankel matrix has about a quarter as many columns as the cube has traces.
        return f"{Min([wanted, Max([self.n2 * self.n3 / 6, 1])]):.0f}"

    @property
    def kind(self) -> str:
        """The `kind=` with which sfrrplot shows these data: a cube, or a line's section."""
        return Either(self.n3 - 1, "cube", "section")


@project.declaration
def Field(
    name: str,
    *,
    n1: int,
    n2: int,
    n3: int,
    noise: str,
    described: str,
    model: str = "poststack",
    own_snr: float | None = None,
    recorded: tuple[str, str] | None = None,
) -> FieldData:
    """Makes the cube `name`, of at most n1 x n2 x n3, and `name-noisy` with the flow `noise`.

    `described` says what that noise is, as in "white noise at 0 dB". Every later `Result` drawn
    from these cubes says which data it shows, in the picture and in its caption.
    `scons fieldnoise=n` adds no noise to the user's file. `model` is the stand-in without one.
    With `own_snr`, the stand-in `name` has field-like noise of its own, that many dB down.
    `recorded` is an RSF line or cube and its credit. It takes the model's place, whatever its size.
    """
    if model not in STAND_INS:
        raise InputError(f"a Field's model is {' or '.join(STAND_INS)}, not {model!r}")
    given = Parameter("field", "")
    add_noise = Parameter("fieldnoise", True) or not (given or recorded)
    size = f"n1={n1} n2={n2} n3={n3}"
    if given:
        file = _locate(given)
        if _is_rsf(file):
            flow = f"rrcrop {size} < {Quote(file)}"
        else:
            flow = f"rrsegyread tape={Quote(file)} | rrcrop {size}"
        # Not a source, which SCons would read from end to end on every run.
        launched = Path(scons.GetLaunchDir())
        versions = lookup.file_version(file), project.binary_version(file, launched)
        project.depend(Flow([name], None, flow), *versions)
        short, long = file.name, f"the middle of {file.name}"
    elif recorded:
        Flow([name], [recorded[0]], "rrwindow")
        short = long = recorded[1]
    else:
        flow, content = f"rrsynth model={model} {size}", STAND_INS[model]
        if own_snr is not None:
            # The seed is not one that an experiment is likely to give the noise that it adds.
            flow += f" | rrnoise field={own_snr} seed=99"
            content += f", and field-like noise of its own at {own_snr:g} dB"
        Flow([name], None, flow)
        short = "modelled post-stack cube"
        long = f"a modelled post-stack cube with {content}, not field data"
    noisy = f"{name}-noisy"
    Flow([noisy], [name], noise if add_noise else "rrwindow")

    sizes = [Measure(name, key) for key in ("n1", "n2", "n3")]
    added = f"added: {described}" if add_noise else "no noise added"
    caveat = "" if add_noise else " Any SNR is therefore measured against the input itself."
    project.current().origins[paths([name])[0]] = (
        f"Data: {short}; {added}",
        f"Data: {long} ({' x '.join(map(str, sizes))} samples); {added}.{caveat}",
    )
    n1_cut, n2_cut, n3_cut = sizes
    modelled = not (given or recorded)
    source = "our stand-in" if modelled else short.partition(" (")[0]
    return FieldData(name, noisy, modelled, add_noise, n1_cut, n2_cut, n3_cut, source)


def _locate(given: str) -> Path:
    """A relative name starts where scons was typed."""
    file = Path(scons.GetLaunchDir(), Path(given).expanduser())
    if not file.is_file() and not scons.GetOption("clean"):
        raise InputError(f"field={given}: there is no file {file}; name an RSF or SEG-Y cube")
    return file


def _is_rsf(file: Path) -> bool:
    """By its content, since SEG-Y files go by many suffixes and RSF files by a few."""
    if not file.is_file():
        return True
    text = header_bytes(file)
    return b"\0" not in text and b"=" in text
