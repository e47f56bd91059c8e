"""The report: one static HTML page of figures, tables, claims and notes."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from html import escape
from pathlib import Path
from urllib.parse import quote

from rsfrank.proj import runner
from rsfrank.proj.quantities import fill
from rsfrank.proj.records import NOTE_HEADINGS, Chapter, Experiment, Figure, Grid
from rsfrank.proj.verdicts import Statement
from rsfrank.version import VERSION

_LEGEND = """A claim <b>holds</b> if our number meets the condition beside it. Some claims do not,
and the reason is given. <code>scons test</code> checks that each verdict or number is still the
expected one."""


def render(chapters: list[Chapter], cover: Chapter | None, home: Path) -> str:
    """The page, for a file in the folder `home`. With no `cover` it is one experiment's."""
    title = cover.title if cover else chapters[0].title
    body = [_tag("h1", _inline(title))]
    if cover:
        body += [_paragraphs(cover.text), _contents(chapters), _tag("p", _LEGEND)]
    for number, chapter in enumerate(chapters, 1):
        if cover:
            body += [f'<h2 id="chapter-{number}">{_inline(chapter.title)}</h2>']
        body.append(_paragraphs(chapter.text))
        shared = _shared_tables(chapter)
        for experiment in chapter.experiments:
            body += [_tag("h3", _inline(experiment.title))] if cover else []
            body += _experiment(experiment, home)
            body += [_table(each) for each in experiment.tables if each.key not in shared]
        body += [_tag("h3", "Tables"), *map(_table, shared.values())] if shared else []
        body += _notes(chapter)
    body.append(
        _tag("footer", f"Every number of ours was computed by this build, with rsfrank {VERSION}.")
    )
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            _tag("title", escape(fill(title))),
            _tag("style", style),
            "</head>\n<body>",
            *filter(None, body),
            "</body>\n</html>\n",
        ]
    )


def _contents(chapters: list[Chapter]) -> str:
    rows = []
    for number, chapter in enumerate(chapters, 1):
        claims = [claim for experiment in chapter.experiments for claim in experiment.claims]
        findings = [claim.judge() for claim in claims]
        holding = sum(finding.holds is True for finding in findings)
        failing = sum(bool(finding.failure) for finding in findings)
        rows.append(
            [
                f'<a href="#chapter-{number}">{_inline(chapter.title)}</a>',
                str(sum(len(experiment.figures) for experiment in chapter.experiments)),
                str(holding),
                str(len(claims) - holding),
                f'<span class="failed">{failing}</span>' if failing else "0",
            ]
        )
    return _grid(["Chapter", "Figures", "Claims that hold", "That do not", "Failed checks"], rows)


def _experiment(experiment: Experiment, home: Path) -> list[str]:
    parts = [_paragraphs(experiment.text)]
    if experiment.folder != home:
        script = experiment.folder / "SConstruct"
        link = f'<a href="{_link(script, home)}">{escape(os.path.relpath(script, home))}</a>'
        parts.append(f'<p class="aside">Flow: {link}</p>')
    if experiment.claims:
        columns = ["Claim", "Paper", "Ours", "Holds if", "Verdict"]
        parts.append(_grid(columns, map(_claim, experiment.claims), kind="claims"))
    figures = experiment.figures
    if all(re.search(r"\d", figure.label) for figure in figures):
        figures = sorted(figures, key=lambda each: list(map(int, re.findall(r"\d+", each.label))))
    return parts + [_figure(figure, experiment, home) for figure in figures]


def _claim(claim: Statement) -> list[str]:
    finding = claim.judge()
    cell = f'<span class="{finding.verdict.replace(" ", "-")}">{finding.verdict}</span>'
    if finding.failure:
        cell += f'<small class="failed">check failed: {escape(finding.failure)}</small>'
    asides = [claim.where, claim.measured, claim.shows, finding.why]
    return [
        _inline(claim.text) + "".join(_tag("small", _inline(text)) for text in asides if text),
        _inline(claim.stated),
        escape(finding.ours),
        escape(finding.condition),
        cell,
    ]


def _figure(figure: Figure, experiment: Experiment, home: Path) -> str:
    label = _inline(figure.label)
    picture, links = "", []
    for file in figure.files:
        address = _link(file, home)
        links.append(f'<a href="{address}">{file.suffix[1:].upper()}</a>')
        if file.suffix == ".png":
            image = f'<img src="{address}" alt="{escape(fill(figure.label))}">'
            picture = f'<a href="{address}">{image}</a>'
    caption = f"<b>{label}.</b> {_inline(figure.caption)} {' '.join(links)}"
    commands = "\n".join(map(runner.shown, experiment.steps_behind(figure.files)))
    details = _tag("summary", "Commands") + _tag("pre", escape(commands))
    return _tag("figure", picture + _tag("figcaption", caption + _tag("details", details)))


def _shared_tables(chapter: Chapter) -> dict[object, Grid]:
    """The tables that were declared in several parts, each with the rows of all."""
    parts: dict[object, list[Grid]] = {}
    for experiment in chapter.experiments:
        for table in experiment.tables:
            parts.setdefault(table.key, []).append(table)
    return {
        key: replace(tables[0], rows=tuple(row for table in tables for row in table.rows))
        for key, tables in parts.items()
        if len(tables) > 1
    }


def _table(table: Grid) -> str:
    caption = f"<b>{_inline(table.label)}.</b> {_inline(table.caption)}"
    rows = [list(map(_inline, row)) for row in table.rows]
    return f'<p class="caption">{caption}</p>\n' + _grid(map(_inline, table.columns), rows)


def _notes(chapter: Chapter) -> list[str]:
    notes = dict.fromkeys(note for experiment in chapter.experiments for note in experiment.notes)
    parts = []
    for kind, heading in NOTE_HEADINGS.items():
        if items := [_tag("li", _inline(text)) for each, text in notes if each == kind]:
            parts += [_tag("h3", escape(heading)), _tag("ul", "\n".join(items))]
    return parts


def _grid(columns: Iterable[str], rows: Iterable[list[str]], kind: str = "numbers") -> str:
    lines = [_tag("tr", "".join(_tag("th", column) for column in columns))]
    lines += [_tag("tr", "".join(_tag("td", cell) for cell in row)) for row in rows]
    return f'<div class="scroll"><table class="{kind}">\n' + "\n".join(lines) + "\n</table></div>"


def _paragraphs(text: str) -> str:
    pieces = re.split(r"\n\s*\n", text)
    return "\n".join(_tag("p", _inline(piece)) for piece in pieces if piece.strip())


def _inline(text: str) -> str:
    """Plain text as HTML, with its numbers filled in. Only `backticks` mean anything."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(" ".join(fill(text).split())))


def _link(file: Path, home: Path) -> str:
    return quote(os.fsencode(os.path.relpath(file, home)))


def _tag(name: str, content: str) -> str:
    return f"<{name}>{content}</{name}>"
