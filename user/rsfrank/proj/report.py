"""The report's page on one chapter or one experiment: figures, verdicts, tables and notes."""

from __future__ import annotations

import os
from html import escape

from rsfrank.proj import runner
from rsfrank.proj.markup import (
    address,
    aside,
    badge,
    document,
    inline,
    link,
    paragraphs,
    row,
    table,
    tag,
)
from rsfrank.proj.quantities import fill
from rsfrank.proj.records import Chapter, Experiment, Figure, ResultTable
from rsfrank.proj.verdicts import Finding, Statement

# A longer list of our own checks is folded away, so long as all are met.
MOST_CHECKS_SHOWN = 6
CASE_WORDS = {True: "holds", False: "fails", None: "too close to call"}


def render(chapter: Chapter, cover: Chapter | None = None) -> str:
    """The page of a chapter of the book `cover`. With no `cover` it is one experiment's."""
    home = chapter.folder
    body = [tag("nav", link(address(cover.page, home), inline(cover.title)))] if cover else []
    body += [tag("h1", inline(chapter.title)), *paragraphs(chapter.text)]
    tables, notes = chapter.tables, _notes(chapter)
    verdicts = [
        part
        for each in chapter.experiments
        if each.claims
        for part in [tag("h3", inline(each.title)) if cover else "", *_verdicts(chapter, each)]
    ]
    sections = {"Verdicts": verdicts, "Tables": list(map(_table, tables)), "Notes": notes}
    sections = {heading: parts for heading, parts in sections.items() if parts}
    if cover:
        body.append(_contents(chapter, list(sections)))
    for experiment in chapter.experiments:
        if cover:
            body.append(tag("h2", inline(experiment.title), _anchor(chapter, experiment)))
        body += _experiment(chapter, experiment)
    for heading, parts in sections.items():
        body += [tag("h2", heading, heading.lower()), *parts]
    return document(chapter.title, body, home)


def figure_anchor(chapter: Chapter, figure: Figure) -> str:
    return f"figure-{chapter.figures.index(figure) + 1}"


def statement_anchor(chapter: Chapter, statement: Statement) -> str:
    place = next(k for k, each in enumerate(chapter.statements, 1) if each is statement)
    return f"verdict-{place}"


def verdict_table(chapter: Chapter, statements: list[Statement], page: str = "") -> str:
    """Claims, or else checks, with their verdicts. On another page, they link to `page`."""
    rows = []
    for statement in statements:
        anchor = statement_anchor(chapter, statement)
        text = inline(statement.text)
        cells = _verdict_cells(statement, link(f"{page}#{anchor}", text) if page else text)
        rows.append(tag("tr", cells, "" if page else anchor))
        if statement.across:
            rows.append(_range_row(statement.across.settings, statement.judge()))
    first = ["Our check", "Expected"] if statements[0].own else ["The paper's claim", "Paper"]
    return table([*first, "Ours", "Holds if", "Verdict"], rows, kind="claims")


def _range_row(settings: str, finding: Finding) -> str:
    cases = "".join(
        f'<li class="{"holds" if case.holds else "fails"}">{inline(case.name)}: '
        f"<b>{escape(case.ours)}</b>, {CASE_WORDS[case.holds]}</li>"
        for case in finding.cases
    )
    content = f"The range: {inline(settings)}<ul>{cases}</ul>"
    return f'<tr class="range"><td colspan="5">{content}</td></tr>'


def _verdict_cells(statement: Statement, text: str) -> str:
    finding = statement.judge()
    if statement.where:
        text += f' <span class="aside">({inline(statement.where)})</span>'
    verdict = badge(finding.verdict)
    if not statement.numbers:
        numbers = f'<td colspan="3" class="shows">{inline(statement.shows)}</td>'
    else:
        ours = tag("b", escape(finding.ours)) + aside(statement.measured)
        cells = inline(statement.stated), ours, escape(finding.condition)
        numbers = "".join(tag("td", cell) for cell in cells)
        if finding.failure:
            verdict += f'<small class="failed">check failed: {escape(finding.failure)}</small>'
        elif not statement.checked:
            verdict += aside("reported, not checked")
        elif statement.reference and statement.ours is not None:
            verdict += aside(f"checked against {statement.reference.wording(statement.ours)}")
    return tag("td", text + aside(finding.why)) + numbers + tag("td", verdict)


def _anchor(chapter: Chapter, experiment: Experiment) -> str:
    return f"experiment-{chapter.experiments.index(experiment) + 1}"


def _contents(chapter: Chapter, sections: list[str]) -> str:
    items = []
    for experiment in chapter.experiments:
        figures = (
            link(f"#{figure_anchor(chapter, figure)}", inline(figure.label))
            for figure in experiment.figures_in_order()
        )
        title = link(f"#{_anchor(chapter, experiment)}", inline(experiment.title))
        items.append(f'{title} <span class="aside">{" · ".join(figures)}</span>')
    items += [link(f"#{heading.lower()}", heading) for heading in sections]
    return '<ul class="contents">' + "".join(tag("li", item) for item in items) + "</ul>"


def _experiment(chapter: Chapter, experiment: Experiment) -> list[str]:
    home = chapter.folder
    parts = paragraphs(experiment.text)
    if experiment.folder != home:
        script = experiment.folder / "SConstruct"
        flow = link(address(script, home), escape(os.path.relpath(script, home)))
        parts.append(f'<p class="aside">Flow: {flow}</p>')
    return parts + [_figure(chapter, experiment, each) for each in experiment.figures_in_order()]


def _verdicts(chapter: Chapter, experiment: Experiment) -> list[str]:
    parts = []
    if claims := [each for each in experiment.claims if not each.own]:
        parts.append(verdict_table(chapter, claims))
    if checks := [each for each in experiment.claims if each.own]:
        shown = verdict_table(chapter, checks)
        findings = [check.judge() for check in checks]
        if len(checks) > MOST_CHECKS_SHOWN and all(f.holds and not f.failure for f in findings):
            shown = tag("details", tag("summary", f"All our {len(checks)} checks are met") + shown)
        parts.append(shown)
    return parts


def _figure(chapter: Chapter, experiment: Experiment, figure: Figure) -> str:
    picture, links = "", []
    for file in figure.files:
        target = address(file, chapter.folder)
        links.append(link(target, file.suffix[1:].upper()))
        if file == figure.png:
            picture = link(target, f'<img src="{target}" alt="{escape(fill(figure.label))}">')
    caption = f"<b>{inline(figure.label)}.</b> {inline(figure.caption)} {' '.join(links)}"
    commands = "\n".join(map(runner.shown, experiment.steps_behind(figure.files)))
    details = tag("details", tag("summary", "Commands") + tag("pre", escape(commands)))
    content = picture + tag("figcaption", caption + details)
    return tag("figure", content, figure_anchor(chapter, figure))


def _table(numbers: ResultTable) -> str:
    caption = f"<b>{inline(numbers.label)}.</b> {inline(numbers.caption)}"
    rows = [row(map(inline, cells)) for cells in numbers.rows]
    return f'<p class="caption">{caption}</p>\n' + table(map(inline, numbers.columns), rows)


def _notes(chapter: Chapter) -> list[str]:
    parts = []
    for heading, texts in chapter.notes.items():
        items = "\n".join(tag("li", inline(text)) for text in texts)
        parts += [tag("h3", escape(heading)), tag("ul", items)]
    return parts
