"""A short page of a book's verdicts, in Markdown, for those who do not build it.

It holds the verdicts that the experiments declare and `scons test` insists on, and no measured
number. So it needs no build, and changes only when a verdict does.
"""

from __future__ import annotations

import re
from collections import Counter

from rsfrank.proj.quantities import blank
from rsfrank.proj.records import Chapter
from rsfrank.proj.verdicts import (
    CONSISTENT,
    CONTRADICTED,
    MEANINGS,
    NOT_SEEN,
    PARTLY,
    VERDICTS,
    Statement,
)

INTRODUCTION = """# Verdicts

`scons verdicts` writes this page, and `scons test` fails if it is no longer true. The book's report
has every claim, with our numbers and the ranges that we tried."""


def render(chapters: list[Chapter]) -> str:
    claims = {
        _text(chapter.title).partition(":")[0]: found
        for chapter in chapters
        if (found := [each for each in chapter.statements if not each.own])
    }
    counts = [Counter(each.expected_verdict for each in found) for found in claims.values()]
    lines = [INTRODUCTION, "", _row(["Verdict", "Meaning", *claims])]
    lines.append("|---" * (len(claims) + 2) + "|")
    for verdict in VERDICTS:
        cells = [verdict.capitalize(), MEANINGS[verdict], *(str(each[verdict]) for each in counts)]
        lines.append(_row(cells))
    for verdict in (CONTRADICTED, NOT_SEEN, PARTLY, CONSISTENT):
        items = [
            _item(paper, each)
            for paper, found in claims.items()
            for each in found
            if each.expected_verdict == verdict
        ]
        lines += ["", f"## {verdict.capitalize()}", "", *items] if items else []
    return "\n".join(lines) + "\n"


def _row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _item(paper: str, claim: Statement) -> str:
    place = f"{paper}, {_text(claim.where)}" if claim.where else paper
    where = ""
    if claim.across and claim.expected_verdict == PARTLY:
        fails = [case for case in claim.across.cases if case not in claim.expected_cases]
        shorter = min(
            ("Only for", claim.expected_cases), ("Not shown for", fails), key=lambda p: len(p[1])
        )
        where = f" *{shorter[0]}: {_text('; '.join(shorter[1]))}.*"
    return f"- {place}: {_text(claim.text)}{where}"


def _text(text: str) -> str:
    return re.sub(r"([\\*_\[\]<>|$&])", r"\\\1", " ".join(blank(text).split()))
