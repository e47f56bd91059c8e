"""The end of an SConstruct: the report, and the targets `report`, `test`, `lock` and `pdf`."""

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
from rsfrank.proj import downloads, front, locks, project, provenance, report, summary, typeset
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
        _pdf(chapter, [chapter], page)
        _finish([page], chapter.page, [experiment])
    else:
        env.Clean(env.Alias("report"), project.node(experiment.folder / REPORT))


def Book(folder: str, first: Sequence[str] = (), *, verdicts: str = "") -> None:
    """Builds every `folder/chapter/experiment/SConstruct`, and a report with a page per chapter.

    The chapters named in `first` lead, and the rest follow by name. The README.md of the folder
    and of each chapter gives its title and introduction. `verdicts` names a Markdown page, which
    `scons verdicts` writes and `scons test` holds to be current.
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
    for chapter, page in zip(chapters, pages, strict=False):
        _pdf(chapter, [chapter], page)
    _pdf(cover, chapters, pages[-1])
    if verdicts:
        _verdicts_page(project.current().folder / verdicts, chapters)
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
    made_with = installed.fingerprint(front.__name__), provenance.statement(file.parent)
    project.depend(built, repr(chapters), downloads.notice(), *made_with)
    return built


def _pdf(cover: Chapter, chapters: list[Chapter], page: Any) -> None:
    """Makes `scons pdf` typeset `chapters`, once `page` shows that their files are built."""
    file, env = cover.page.with_suffix(".pdf"), project.environment()

    def write() -> int:
        typeset.write(file, cover, chapters)
        print(f"PDF: {file}")
        return 0

    # As a target of every build, it would be made whenever its folder is, and need Typst.
    if any(name.endswith("pdf") for name in scons.COMMAND_LINE_TARGETS):
        built = env.Command(project.node(file), page, project.action(write))
        env.Alias("pdf", env.AlwaysBuild(built))
    env.Clean(env.Alias("report"), project.node(file))


def _verdicts_page(file: Path, chapters: list[Chapter]) -> None:
    def write() -> int:
        file.write_text(summary.render(chapters), "utf-8")
        return 0

    def compare() -> int:
        if not file.is_file() or file.read_text("utf-8") != summary.render(chapters):
            raise InputError(f"{file} no longer gives the book's verdicts; run scons verdicts")
        return 0

    project.command("verdicts", [], write)
    project.command("test", [], compare)


def _finish(pages: list[Any], first_page: Path, experiments: list[Experiment]) -> None:
    def name_page() -> int:
        if downloads.notice():
            print(downloads.notice())
        print(f"Report: {first_page}")
        return 0

    project.command("report", pages, name_page)
    project.command("test", ["report"], lambda: _test(experiments))
    project.command("lock", ["report"], lambda: _lock(experiments))
    project.environment().Default("report")


def _lock(experiments: list[Experiment]) -> int:
    count = sum(map(locks.store, experiments))
    if not count:
        raise InputError("there is nothing to lock; add a Result, a Claim or a Check")
    print(f"Locked {count} results, in each experiment's {locks.NAME}.")
    return 0


def _test(experiments: list[Experiment]) -> int:
    outcomes = []
    for experiment in experiments:
        found = [(each.text, each.judge().failure) for each in experiment.claims if each.checked]
        outcomes += [(experiment, *outcome) for outcome in [*found, *locks.compare(experiment)]]
    if not outcomes:
        raise InputError("there is nothing to check; add a Claim or a Check, or run scons lock")
    failures = [outcome for outcome in outcomes if outcome[-1]]
    for experiment, text, failure in failures:
        text = " ".join(fill(f"{text}: {failure}").split())
        print(f"FAILED in {experiment.folder}: {text}", file=sys.stderr)
    if failures:
        raise InputError(f"{len(failures)} of {len(outcomes)} checks failed")
    print(f"All {len(outcomes)} checks passed.")
    return 0
