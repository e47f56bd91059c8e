"""The code blocks of the manual's pages, as commands. The tests and make_pictures.py run them.

The `sh` and `python` blocks of a page run in order, in one folder and each in a new process. A
comment on the line before a block can say `<!-- madagascar -->`, for a block that needs RSFROOT, or
`<!-- file: NAME -->`, for one that is only saved.
"""

import re
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

BLOCK = re.compile(r"^((?:<!--.*-->\n)*)```(sh|python)\n((?s:.*?))^```", re.MULTILINE)
PICTURE = re.compile(r"\]\((?:[./]*docs/)?pictures/([^)]+)\)")


class Example(NamedTuple):
    command: str
    """For bash."""
    needs_madagascar: bool
    only_saves: bool


def examples(page: Path) -> list[Example]:
    """A command for each block of the page."""
    found = []
    for notes, language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if saved := re.search(r"file: (\S+)", notes):
            folder, name = (shlex.quote(str(each)) for each in (Path(saved[1]).parent, saved[1]))
            code = f"mkdir -p {folder}; printf %s {shlex.quote(code)} > {name}"
        elif language == "python":
            code = shlex.join([sys.executable, "-c", code])
        found.append(Example(f"set -e -o pipefail\n{code}", "madagascar" in notes, bool(saved)))
    return found


def pictures(page: Path) -> list[str]:
    """The files that the page shows from `pictures/`.

    Its own blocks must write them, except that `book/FOLDER/NAME.png` is a figure of the book.
    """
    prose = re.sub(r"(?s:```.*?```)|`.*?`", "", page.read_text(encoding="utf-8"))
    return PICTURE.findall(prose)
