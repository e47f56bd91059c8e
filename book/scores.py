"""How the papers' chapters score a filter against the known signal, and what their words ask."""

import runpy
from dataclasses import dataclass
from pathlib import Path

from rsfrank import qc
from rsfrank.proj import Computed, Measure, Numbers, Quote

SCRIPT = Path(__file__).with_name("trials.py")
_trials = runpy.run_path(str(SCRIPT))

# One reading of each word serves every paper. The book's README tells the reader.
MUCH = 2  # "far" or "much" more is at least twice as much
NOTICEABLE = 0.1  # "clearly" or "distinctly" is by a tenth or more, and "hardly any" is less

LOST_AND_LEFT = (
    "Each filter runs on the same signal with independent noise. What two of its errors have in "
    "common, their mean product, is the signal lost. The rest of the error is the noise left. Both "
    "are in per cent of the signal's energy."
)


@dataclass
class Trial:
    """One filter's scores over several draws of noise. `lost` and `left` take a pair each."""

    snrs: object
    kept: object
    lost: object
    left: object
    similarity: object
    seconds: object


def trials(name, clean, noise, count, commands, *, similarity=0, lost=None):
    """The Trial of each of `commands`, by the same keys, and the SNRs of the input.

    The local similarity is measured on the first `similarity` draws. The file `lost` gets the
    signal that each filter removes every time.
    """
    words = " ".join([Quote(noise), str(count), *map(Quote, commands.values())])
    words += f" --similarity {similarity}" * bool(similarity) + " --lost ${TARGETS[1]}" * bool(lost)
    numbers = Numbers([name, lost] if lost else name, clean, f"python3 ../../trials.py {words}")
    counts = {"snr": count, "kept": count, "lost": count // 2, "left": count // 2}
    counts["similarity"] = similarity
    found = {
        key: Trial(
            *(numbers.draws(f"{what} of {command}", n) for what, n in counts.items()),
            numbers[f"seconds of {command}"],
        )
        for key, command in commands.items()
    }
    return found, numbers.draws("snr of noisy", count)


def middle_inline(cube):
    """The flow that keeps the inline which a figure shows of `cube`, and so saves disk."""
    return f"rrwindow n3=1 f3={Measure(cube, 'n3') / 2 - 0.25:.0f}"


def snr(estimate, clean):
    """The SNR in dB of a cube, or of the first of the draws along its axis 4."""
    return Computed(_snr, [estimate, clean])


def amplitude_kept(estimate, clean):
    """The multiple of the signal that fits a cube best: 1 if none was lost."""
    return Computed(_trials["amplitude_kept"], [estimate, clean])


def lost_and_left(pair, clean, traces=(0, None)):
    """The signal lost and the noise left by two draws along axis 4, between indices on axis 2."""
    return tuple(Computed(_in_part, [pair, clean], which, *traces) for which in (0, 1))


def _in_part(pair, clean, which, *ends):
    part = slice(*(None if end is None else round(end) for end in ends))
    return _trials["split_error"](pair.reshape(2, *clean.shape)[..., part, :], clean[..., part, :])[
        which
    ]


def _snr(estimates, clean):
    return qc.snr(estimates.reshape(-1, *clean.shape)[0], clean)
