"""What the lessons share: parameters from the command line, and checks of the solutions.

A lesson's experiment is a function whose arguments are its parameters. It declares flows and
returns its numbers by name. The lesson's solutions.md quotes one as

    **7.9 dB**<!-- SNR after: rank=2 -->

The comment, which a reader does not see, names the number and the parameters that give it. Each
quotation becomes a Check on a run with those parameters, in a folder of its own under answers/. So
the page is the only copy of an answer, and `scons test` checks it whatever else is typed. After the
words "more than" or "less than", the number is checked as a bound.
"""

import inspect
import re
import shlex
import sys
from pathlib import Path

import SCons.Script as scons

from rsfrank.proj import Check, End, Parameter, Table, Title
from rsfrank.proj.quantities import fill

QUOTATION = re.compile(
    r"(?:(more|less)\s+than\s+)?\*\*(-?\d+(?:\.(\d+))?) ?(\w*)\*\*<!-- ([^:>]+?)(?:: (.+?))? -->"
)
# In units of the last digit quoted: half for rounding, and a little for another processor's.
TOLERANCE = 0.75
BOUNDS = {"more": "above", "less": "below"}


class Lesson:
    """Runs `experiment` in the lesson's folder. Its parameters become attributes."""

    def __init__(self, experiment):
        self._experiment = experiment
        self._folder = scons.Dir(".")
        self._page = Path(self._folder.abspath, "README.md")
        self._solutions = self._page.with_name("solutions.md")
        arguments = inspect.signature(experiment).parameters.values()
        self._defaults = {each.name: each.default for each in arguments}
        # In the whole book, a name such as snr= belongs to the papers' chapters.
        self._alone = self._folder is scons.Dir("#")
        self._chosen = dict(self._defaults)
        if self._alone:
            self._chosen = {key: Parameter(key, value) for key, value in self._defaults.items()}
        vars(self).update(self._chosen)
        self.numbers = experiment(**self._chosen)
        self._runs = {tuple(self._chosen.values()): self.numbers}

    def end(self):
        """Declares the title and the checks of the answers, and ends the SConstruct."""
        heading, introduction = self._page.read_text(encoding="utf-8").split("\n\n")[:2]
        title = heading.lstrip("# ")
        Title(title, introduction)
        rows = [(name, f"{number:g}") for name, number in self.numbers.items()]
        caption = f"With `{_spelled(self._chosen)}`. SNRs are in dB."
        # Tables of one chapter that share a label would be joined.
        Table(title.partition(".")[0], ["Number", "Value"], rows, caption=caption)
        # A plain `scons` neither waits for the answers nor gives them away. A lecturer may also
        # have removed the solutions.
        if self._solutions.exists() and "test" in scons.COMMAND_LINE_TARGETS:
            answers = self._solutions.read_text(encoding="utf-8")
            for quotation in dict.fromkeys(QUOTATION.findall(answers)):
                self._check(*quotation)
        End()
        scons.Clean(scons.Alias("report"), self._folder.Dir("answers"))
        if self._alone:
            self._print_after_build(rows)

    def _check(self, bound, quoted, decimals, unit, name, typed):
        settings = dict(self._defaults)
        for key, _, value in (word.partition("=") for word in typed.split()):
            if key not in settings:
                self._stop(f"an answer uses {key}=, which the experiment does not take")
            settings[key] = type(settings[key])(value)
        numbers = self._run(settings, typed)
        if name not in numbers:
            self._stop(f"an answer quotes {name!r}, which the experiment does not return")
        near = {"expected": float(quoted), "within": TOLERANCE / 10 ** len(decimals)}
        Check(
            f"{name}, with " + (f"`{typed}`" if typed else "the defaults"),
            numbers[name],
            **({BOUNDS[bound]: float(quoted)} if bound else near),
            unit=unit,
            digits=len(decimals),
        )

    def _run(self, settings, typed):
        """The experiment's numbers for `settings`. SCons builds only the files that they need."""
        key = tuple(settings.values())
        if key not in self._runs:
            name = re.sub(r"[= ]", "_", typed) or "defaults"
            self._folder.fs.chdir(self._folder.Dir(f"answers/{name}"))
            self._runs[key] = self._experiment(**settings)
            End()
            self._folder.fs.chdir(self._folder)
        return self._runs[key]

    def _print_after_build(self, rows):
        def show(target, source, env):
            print(f"With {_spelled(self._chosen)}:")
            for name, value in rows:
                print(f"{fill(value):>10}  {name}")
            for key in sorted(scons.ARGUMENTS.keys() - self._defaults.keys()):
                print(f"scons: warning: this lesson has no parameter {key}=", file=sys.stderr)

        scons.Default(scons.AlwaysBuild(scons.Alias("numbers", "report", scons.Action(show, None))))

    def _stop(self, message):
        print(f"scons: *** {self._solutions}: {message}", file=sys.stderr)
        scons.Exit(2)


def _spelled(settings):
    return " ".join(f"{key}={shlex.quote(str(value))}" for key, value in settings.items())
