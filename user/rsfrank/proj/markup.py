"""The pieces of HTML that the report's pages share. A user's text always stays text."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from urllib.parse import quote

from rsfrank.proj import provenance
from rsfrank.proj.quantities import fill


def document(title: str, body: Iterable[str], folder: Path) -> str:
    """A whole page, which needs no other file but its pictures. It is about `folder`."""
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            tag("title", escape(fill(title))),
            tag("style", style),
            "</head>\n<body>",
            *filter(None, body),
            tag("footer", escape(provenance.statement(folder))),
            "</body>\n</html>\n",
        ]
    )


def table(columns: Iterable[str], rows: Iterable[str], kind: str = "numbers") -> str:
    """A table whose `rows` are already made."""
    lines = [tag("tr", "".join(tag("th", column) for column in columns)), *rows]
    return f'<div class="scroll"><table class="{kind}">\n' + "\n".join(lines) + "\n</table></div>"


def row(cells: Iterable[str]) -> str:
    return tag("tr", "".join(tag("td", cell) for cell in cells))


def paragraphs(text: str) -> list[str]:
    return [tag("p", inline(piece)) for piece in re.split(r"\n\s*\n", text) if piece.strip()]


def inline(text: str) -> str:
    """Plain text as HTML, with its numbers filled in. Only `backticks` mean anything."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(" ".join(fill(text).split())))


def aside(text: str) -> str:
    """Plain text in small type on a line of its own, or nothing."""
    return tag("small", inline(text)) if text else ""


def badge(verdict: str) -> str:
    return f'<span class="verdict {re.sub("[ ,]+", "-", verdict)}">{verdict}</span>'


def address(file: Path, home: Path) -> str:
    """How a page in the folder `home` names `file`."""
    return quote(os.fsencode(os.path.relpath(file, home)))


def link(target: str, content: str) -> str:
    return f'<a href="{target}">{content}</a>'


def tag(name: str, content: str, anchor: str = "") -> str:
    identity = f' id="{anchor}"' if anchor else ""
    return f"<{name}{identity}>{content}</{name}>"
