"""The report as a PDF, typeset by Typst. Text reaches report.typ as data, so it stays text."""

from __future__ import annotations

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

from rsfrank.errors import InputError
from rsfrank.proj import downloads, provenance
from rsfrank.proj.quantities import fill
from rsfrank.proj.records import Chapter, Experiment
from rsfrank.proj.report import CASE_WORDS
from rsfrank.proj.verdicts import MEANINGS, Statement


def write(file: Path, cover: Chapter, chapters: list[Chapter]) -> None:
    """Typesets a book, or a chapter alone if that is its own `cover`."""
    try:
        import typst
    except ImportError:
        raise InputError("a PDF needs Typst; run ./run pdf, or pip install typst") from None
    book = {
        "title": _plain(cover.title),
        "alone": any(cover is chapter for chapter in chapters),
        "text": _paragraphs(f"{cover.text}\n\n{downloads.notice()}"),
        "made": provenance.statement(cover.folder),
        "meanings": MEANINGS,
        "chapters": [_chapter(each) for each in chapters],
    }
    template = str(Path(__file__).with_name("report.typ"))
    inputs = {"book": json.dumps(book, ensure_ascii=False).encode(errors="replace").decode()}
    try:
        # Figures are named by their full paths.
        pdf = typst.compile(template, root=file.anchor, sys_inputs=inputs)
    except RuntimeError as error:
        raise InputError(f"Typst cannot set {file}: {_plain(str(error))}") from None
    file.write_bytes(pdf)


def _chapter(chapter: Chapter) -> dict[str, Any]:
    return {
        "title": _plain(chapter.title),
        "text": _paragraphs(chapter.text),
        "tally": Counter(each.judge().verdict for each in chapter.statements if not each.own),
        "experiments": [_experiment(each) for each in chapter.experiments],
        "tables": [
            {
                "label": _plain(table.label),
                "caption": _plain(table.caption),
                "rows": [list(map(_plain, row)) for row in (table.columns, *table.rows)],
            }
            for table in chapter.tables
        ],
        "notes": {heading: list(map(_plain, texts)) for heading, texts in chapter.notes.items()},
    }


def _experiment(experiment: Experiment) -> dict[str, Any]:
    return {
        "title": _plain(experiment.title),
        "text": _paragraphs(experiment.text),
        "figures": [
            {
                "file": next((str(f) for f in figure.files if f.suffix == ".pdf"), None),
                "label": _plain(figure.label),
                "caption": _plain(figure.caption),
            }
            for figure in experiment.figures_in_order()
        ],
        "claims": [_statement(each) for each in experiment.claims if not each.own],
        "checks": [_statement(each) for each in experiment.claims if each.own],
    }


def _statement(statement: Statement) -> dict[str, Any]:
    finding = statement.judge()
    cases = (f"{case.name}: {case.ours}, {CASE_WORDS[case.holds]}" for case in finding.cases)
    texts = {
        "text": statement.text + (f" ({statement.where})" if statement.where else ""),
        "why": finding.why,
        "range": f"The range: {statement.across.settings}" if statement.across else "",
        "stated": statement.stated,
        "ours": finding.ours,
        "measured": statement.measured or statement.shows,
        "condition": finding.condition,
        "verdict": finding.verdict,
        "failure": finding.failure and f"check failed: {finding.failure}",
    }
    return {key: _plain(text) for key, text in texts.items()} | {"cases": list(map(_plain, cases))}


def _paragraphs(text: str) -> list[str]:
    return [_plain(piece) for piece in re.split(r"\n\s*\n", text) if piece.strip()]


def _plain(text: str) -> str:
    return " ".join(fill(text).split())
