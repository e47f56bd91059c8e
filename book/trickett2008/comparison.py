"""Both figures compare the same three filters, at settings from the table that tune.py prints."""

import csv
from collections import namedtuple
from pathlib import Path

from rsfrank.proj import Check, Flow, Max, Note, Recipe, Table

scores = Recipe("../../scores.py")

Trial = namedtuple("Trial", "command lost left")
RIVALS = {"prediction": "rrfxdecon", "projection": "rrfxproject"}


def trials(start):
    """The rows of this experiment's tuning.tsv whose commands begin with `start`."""
    with Path("tuning.tsv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file, delimiter="\t")
    found = [Trial(command, float(lost), float(left)) for command, lost, left in rows]
    return [trial for trial in found if trial.command.startswith(f"{start} ")]


def best_snr(start):
    return min(trials(start), key=lambda trial: trial.lost + trial.left)


def gentlest(start, cadzow):
    """The trial that loses the least signal, of those that leave about Cadzow's noise or less."""
    allowed = [trial for trial in trials(start) if trial.left <= 1.1 * cadzow.left]
    return min(allowed, key=lambda trial: trial.lost)


def harshest(start):
    return min(trials(start), key=lambda trial: trial.left)


def run(name, command, clean):
    """Filters `draws` into `name`, and takes the signal from its first draw for `name-error`."""
    Flow(name, "draws", command)
    Flow(f"{name}-error", [name, clean], "rrwindow n4=1 | rradd ${SOURCES[1]} scale=1,-1")


def tabulate(label, filters, clean, count):
    """Scores {name: (title, command)}. Returns the signal lost and the noise left, by name."""
    lost, left, rows = {}, {}, []
    for name, (title, command) in filters.items():
        lost[name], left[name] = scores.lost_and_left(name, clean, count)
        numbers = lost[name], left[name], scores.snrs(name, clean, count)
        cells = [each.with_scatter(1) if count > 2 else f"{each:.1f}" for each in numbers]
        rows.append([title, f"`{command}`", *cells])
    columns = ["Filter", "Command", "Signal lost (%)", "Noise left (%)", "SNR (dB)"]
    scatter = f" Each is a mean and its scatter, from {count} draws of noise." * (count > 2)
    Table(label, columns, rows, caption=scores.LOST_AND_LEFT + scatter)
    return lost, left


def check_tuning(filters, lost, checked):
    """Guards against a tuning.tsv that no longer describes the programs or the model."""
    noted = {
        trial.command: trial.lost for name in ("mssa", *RIVALS.values()) for trial in trials(name)
    }
    Check(
        "This build agrees with the search from which its settings came.",
        Max(abs(lost[name].values[0] - noted[command]) for name, (_, command) in filters.items()),
        measured="The largest difference from `tuning.tsv` in the signal lost",
        below=0.1,
        unit="%",
        checked=checked,
    )


Note(
    "guessed",
    "The paper gives no settings for prediction and projection, and its programs are not "
    "published. `tune.py` tries ours at many settings against the known signal, and each "
    "experiment's `tuning.tsv` holds the outcome. Any filter loses nothing if it removes nothing, "
    "so each rival is shown at the setting that loses the least signal while it leaves at most a "
    "tenth more noise than Cadzow filtering.",
)
