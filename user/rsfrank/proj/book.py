"""The end of an SConstruct: the report, and the targets `report` and `test`."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import SCons.Script as scons

from rsfrank.errors import InputError
from rsfrank.programs import _installed as installed
from rsfrank.proj import front, project, report
from rsfrank.proj.quantities import fill
from rsfrank.proj.records import REPORT, Chapter, Experiment


def End() -> None:
    """Ends an experiment. Built on its own, it gets its own report and `test` target."""
    experiment = project.current()
    project.watch_inputs(experiment.steps)
    env = project.environment()
    if experiment.folder == Path(env.fs.Top.abspath):
        chapter = Chapter(experiment.folder, experiment.title, "", [experiment])
        page = _page(chapter.page, partial(report.render, chapter), [chapter])
        _finish([page], chapter.page, [experiment])
    else:
        env.Clean(env.Alias("report"), project.node(experiment.folder / REPORT))


def Book(folder: str, first: Sequence[str] = ()) -> None:
    """Builds every `folder/chapter/experiment/SConstruct`, and a report with a page per chapter.

    The chapters named in `first` lead, and the rest follow by name. The README.md of the folder
    and of each chapter gives its title and introduction.
    """
    root = project.current().folder / folder
    names = sorted({file.parents[1].name for file in root.glob("*/*/SConstruct")})
    chapters = []
    for name in [name for name in dict.fromkeys([*first, *names]) if name in names]:
        experiments = [_read(file) for file in sorted((root / name).glob("*/SConstruct"))]
        experiments.sort(key=_first_figure)
        chapters.append(Chapter(root / name, *_introduction(root / name), experiments))
    cover = Chapter(root, *_introduction(root), [])
    pages = [_page(c.page, partial(report.render, c, cover), [cover, c]) for c in chapters]
    pages.append(_page(cover.page, partial(front.render, cover, chapters), [cover, *chapters]))
    _finish(pages, cover.page, [each for chapter in chapters for each in chapter.experiments])

    for name in sorted(set(scons.ARGUMENTS) - project.parameters):
        known = ", ".join(sorted(project.parameters)) or "none"
        print(f"scons: warning: nothing reads {name}= (parameters: {known})", file=sys.stderr)


def _read(sconstruct: Path) -> Experiment:
    project.environment().SConscript(project.node(sconstruct))
    folder = sconstruct.parent
    return project.experiments.get(folder, Experiment(folder, folder.name))


def _first_figure(experiment: Experiment) -> tuple[bool, int]:
    """Experiments go in the order of the paper's figures, and otherwise by name."""
    labels = [re.match(r"Figures? (\d+)", figure.label) for figure in experiment.figures]
    numbers = [int(label[1]) for label in labels if label]
    return not numbers, min(numbers, default=0)


def _introduction(folder: Path) -> tuple[str, str]:
    readme = folder / "README.md"
    text = readme.read_text(encoding="utf-8").strip() if readme.is_file() else ""
    if not text.startswith("#"):
        return folder.name, text
    heading, _, body = text.partition("\n")
    return heading.lstrip("# "), body


def _page(file: Path, render: Callable[[], str], chapters: list[Chapter]) -> Any:
    """The target that writes a page about `chapters`, once all their files are built."""

    def write() -> int:
        file.write_text(render(), "utf-8", errors="replace")
        return 0

    needed = (name for chapter in chapters for each in chapter.experiments for name in each.files())
    sources = [project.node(name) for name in dict.fromkeys(needed)]
    built = project.environment().Command(project.node(file), sources, project.action(write))
    project.depend(built, repr(chapters), installed.fingerprint(front.__name__))
    return built


def _finish(pages: list[Any], first_page: Path, experiments: list[Experiment]) -> None:
    def name_page() -> int:
        print(f"Report: {first_page}")
        return 0

    env = project.environment()
    env.AlwaysBuild(env.Alias("report", pages, project.action(name_page)))
    env.AlwaysBuild(env.Alias("test", "report", project.action(lambda: _test(experiments))))
    env.Default("report")


def _test(experiments: list[Experiment]) -> int:
    claims = [(each, claim) for each in experiments for claim in each.claims if claim.checked]
    if not claims:
        raise InputError("there is nothing to check; add a Claim or a Check")
    failures = 0
    for experiment, claim in claims:
        finding = claim.judge()
        if finding.failure:
            failures += 1
            text = " ".join(fill(claim.text).split())
            print(f"FAILED in {experiment.folder}: {text}: {finding.failure}", file=sys.stderr)
    if failures:
        raise InputError(f"{failures} of {len(claims)} checks failed")
    print(f"All {len(claims)} checks passed.")
    return 0
