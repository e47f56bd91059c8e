"""The report's front page: the tally, the exceptions, and each chapter's verdicts in brief."""

from __future__ import annotations

import base64
import io
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from rsfrank.proj import downloads
from rsfrank.proj.markup import address, badge, document, inline, link, paragraphs, row, table, tag
from rsfrank.proj.records import Chapter
from rsfrank.proj.report import figure_anchor, statement_anchor, verdict_table
from rsfrank.proj.verdicts import CONTRADICTED, MEANINGS, NOT_SEEN, PARTLY, VERDICTS, Finding

MOST_THUMBNAILS = 6
THUMBNAIL_PIXELS = (360, 260)  # twice the size shown, for dense screens


def render(cover: Chapter, chapters: list[Chapter]) -> str:
    """The page that leads to those of `chapters`."""
    home = cover.folder
    body = [tag("h1", inline(cover.title)), *paragraphs(cover.text)]
    body += [*paragraphs(downloads.notice()), _tally(chapters, home), _legend()]
    body += _exceptions("Failed tests", chapters, home, lambda finding: bool(finding.failure))
    body += _exceptions(
        "Contradicted claims", chapters, home, lambda finding: finding.verdict == CONTRADICTED
    )
    for chapter in chapters:
        page = address(chapter.page, home)
        body.append(tag("h2", link(page, inline(chapter.title))))
        body += [*paragraphs(chapter.text)[:1], _thumbnails(chapter, page), *_brief(chapter, page)]
    return document(cover.title, body, home)


def _legend() -> str:
    items = (tag("li", badge(verdict) + meaning) for verdict, meaning in MEANINGS.items())
    return '<ul class="brief aside">' + "".join(items) + "</ul>"


def _tally(chapters: list[Chapter], home: Path) -> str:
    rows = []
    for chapter in chapters:
        claims = Counter(each.judge().verdict for each in chapter.statements if not each.own)
        checks = [each.judge().holds for each in chapter.statements if each.own]
        cells = [link(address(chapter.page, home), inline(chapter.title))]
        cells += [str(claims[verdict]) if claims else "" for verdict in VERDICTS]
        cells += [f"{checks.count(True)} of {len(checks)}" if checks else ""]
        rows.append(row(cells))
    return table(["Chapter", *map(badge, VERDICTS), "Our own checks met"], rows)


def _exceptions(
    heading: str, chapters: list[Chapter], home: Path, wanted: Callable[[Finding], bool]
) -> list[str]:
    parts = []
    for chapter in chapters:
        found = [each for each in chapter.statements if wanted(each.judge())]
        parts += [tag("h3", inline(chapter.title))] if found else []
        for own in (False, True):
            if alike := [each for each in found if each.own == own]:
                parts.append(verdict_table(chapter, alike, address(chapter.page, home)))
    return [tag("h2", heading), *parts] if parts else []


def _brief(chapter: Chapter, page: str) -> list[str]:
    """Every claim, with the exceptions first, then those of our checks that are not met."""
    judged = [(each, each.judge()) for each in chapter.statements]
    order = dict.fromkeys([CONTRADICTED, NOT_SEEN, PARTLY, *reversed(VERDICTS)])
    claims = [pair for verdict in order for pair in judged if pair[1].verdict == verdict]
    unmet = [(each, finding) for each, finding in judged if each.own and not finding.holds]
    parts = []
    for heading, listed in (("", claims), ("Our own checks that are not met:", unmet)):
        items = [
            badge(finding.verdict)
            + link(f"{page}#{statement_anchor(chapter, each)}", inline(each.text))
            for each, finding in listed
        ]
        if items:
            parts += [f'<p class="aside">{heading}</p>'] if heading else []
            parts += ['<ul class="brief">', *(tag("li", item) for item in items), "</ul>"]
    return parts


def _thumbnails(chapter: Chapter, page: str) -> str:
    pictures = [(figure, figure.png) for figure in chapter.figures if figure.png]
    count = min(len(pictures), MOST_THUMBNAILS)
    links = []
    # They are spread through the chapter, so that each experiment is likely to have one.
    for figure, file in (
        pictures[(2 * k + 1) * len(pictures) // (2 * count)] for k in range(count)
    ):
        content = f'<img src="{_small_copy(file)}" alt="">{inline(figure.label)}'
        links.append(link(f"{page}#{figure_anchor(chapter, figure)}", content))
    return '<div class="thumbnails">' + "\n".join(links) + "</div>" if links else ""


def _small_copy(file: Path) -> str:
    """The picture as an address that holds it, so that the page opens fast and makes no files."""
    stream = io.BytesIO()
    with Image.open(file) as picture:
        small = picture.convert("RGB")
    small.thumbnail(THUMBNAIL_PIXELS)
    small.save(stream, "JPEG", quality=80)
    return "data:image/jpeg;base64," + base64.b64encode(stream.getvalue()).decode()
