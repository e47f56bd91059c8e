"""Both figures compare the same three filters, at settings from the table that tune.py prints."""

import csv
from collections import namedtuple
from pathlib import Path

from rsfrank.proj import Check, Flow, Max, Note, Recipe, Table

scores = Recipe("../../scores.py")

Trial = namedtuple("Trial", "command lost left")
RIVALS = {"prediction": "rrfxdecon", "projection": "rrfxproject"}


def trials(start, case):
    """The rows for `case` of this experiment's tuning.tsv whose commands begin with `start`."""
    with Path("tuning.tsv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file, delimiter="\t")
    found = [Trial(text, float(lost), float(left)) for c, text, lost, left in rows if c == case]
    return [trial for trial in found if trial.command.startswith(f"{start} ")]


def best_snr(start, case):
    return min(trials(start, case), key=lambda trial: trial.lost + trial.left)


def gentlest(start, cadzow, case):
    """The trial that loses the least signal, of those that leave about Cadzow's noise or less."""
    allowed = [trial for trial in trials(start, case) if trial.left <= 1.1 * cadzow.left]
    return min(allowed, key=lambda trial: trial.lost)


def harshest(start, case):
    return min(trials(start, case), key=lambda trial: trial.left)


def run(name, command, noisy, clean):
    """Filters `noisy` into `name`, and takes the signal from its first draw for `name-error`."""
    Flow(name, noisy, command)
    error = "rrwindow n4=1 | rradd ${SOURCES[1]} scale=1,-1"
    Flow(f"{name}-error", [name, clean], f"{error} | {scores.middle_inline(clean)}")


def tabulate(label, filters, numbers, scatter=""):
    """`filters` has each one's title and command, and `numbers` the texts of its three scores."""
    rows = [[title, f"`{command}`", *numbers[name]] for name, (title, command) in filters.items()]
    columns = ["Filter", "Command", "Signal lost (%)", "Noise left (%)", "SNR (dB)"]
    Table(label, columns, rows, caption=f"{scores.LOST_AND_LEFT} {scatter}")


def check_tuning(lost):
    """Guards against a stale tuning.tsv. `lost` has the signal lost, by (case, command)."""
    noted = {
        (case, command): trial.lost
        for case, command in lost
        for trial in trials(command.split()[0], case)
        if trial.command == command
    }
    Check(
        "This build agrees with the search from which its settings came.",
        Max(abs(number - noted[key]) for key, number in lost.items()),
        measured="The largest difference from `tuning.tsv` in the signal lost",
        below=0.1,
        unit="%",
    )


Note(
    "guessed",
    "The paper gives no settings for prediction and projection, and its programs are not "
    "published. `tune.py` tries ours at many settings against the known signal, and each "
    "experiment's `tuning.tsv` holds the outcome. Any filter loses nothing if it removes nothing, "
    "so each rival is shown at the setting that loses the least signal while it leaves at most a "
    "tenth more noise than Cadzow filtering.",
)
