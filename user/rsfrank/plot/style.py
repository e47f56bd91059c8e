"""Type, line weights and file settings: the same figure, byte for byte, on every run."""

import logging
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager

FONT = "DejaVu Sans"  # ships with Matplotlib, so it is the same everywhere
FONT_SIZE = 8.0  # points
LINE = 0.14  # inches from one line of text to the next
SETTINGS: dict[Any, Any] = {
    "font.size": FONT_SIZE,
    "axes.linewidth": 0.6,
    "axes.labelpad": 2.5,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "legend.fontsize": 7,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # TrueType: journals refuse the default Type 3
    "image.composite_image": False,
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2 for axis in "xy"},
}


@contextmanager
def house_style(text: str) -> Iterator[None]:
    """Our settings in place of the user's matplotlibrc, with fonts that cover `text`."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({**SETTINGS, "font.family": _fonts_for(plain(text))})
        # A character that no installed font has is drawn as a box, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        logging.getLogger("fontTools").setLevel(logging.ERROR)
        yield


def plain(text: str) -> str:
    """Text that Matplotlib will print as it stands: `$` starts no formula."""
    printable = (
        " " if letter != "\n" and unicodedata.category(letter) in ("Cc", "Cs") else letter
        for letter in text
    )
    return "".join(printable).replace("$", r"\$")


def width_of(text: str, size: float = FONT_SIZE) -> float:
    """The width in inches of the longest line of `text`, in type of `size` points."""
    return max(sum(map(_advance, line)) for line in text.split("\n")) * size / 72


@cache
def _advance(letter: str) -> float:
    """A letter's width in ems. Those that our font lacks are mostly square."""
    font = font_manager.get_font(font_manager.findfont(FONT))
    if not font.get_char_index(ord(letter)):
        return 1.0
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100


def wrapped(text: str, inches: float, size: float = FONT_SIZE) -> str:
    """`text` broken into lines that fit a width."""
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split(" "):
            if line and width_of(f"{line} {word}", size) > inches:
                lines.append(line)
                line = ""
            line += " " if line else ""
            for letter in word:  # Chinese has no spaces to break at, nor has a long file name
                if line and width_of(line + letter, size) > inches:
                    lines.append(line)
                    line = ""
                line += letter
        lines.append(line)
    return "\n".join(lines)


def _fonts_for(text: str) -> list[str]:
    """Our font, then installed ones for the characters that it lacks."""
    families = [FONT]
    missing = {ord(letter) for letter in text if letter > "~"}
    missing -= font_manager.get_font(font_manager.findfont(FONT)).get_charmap().keys()
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: entry.fname):
        if not missing:
            break
        if entry.style != "normal" or entry.name in families or "Last Resort" in entry.name:
            continue
        try:
            found = missing & font_manager.get_font(entry.fname).get_charmap().keys()
        except (OSError, RuntimeError):  # listed in Matplotlib's cache, but since removed
            continue
        if found:
            families.append(entry.name)
            missing -= found
    return families
