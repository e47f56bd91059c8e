"""The `key=value` text that RSF headers and par= files share.

Words are split at white space outside double quotes, words without `=` mean nothing, and the
last assignment wins. Bytes that are not UTF-8 travel as surrogate escapes, so that they reach
the next header unchanged.
"""

import codecs
import re
from collections.abc import Iterator

from rsfrank.errors import InputError
from rsfrank.params.words import NUMBER, one_line, shown
from rsfrank.params.words import to_float as to_float
from rsfrank.params.words import to_int as to_int

_WORD = re.compile(r'(?:[^\s"]|"[^"]*")+', re.ASCII)
_STARTS_WITH_KEY = re.compile(r"\s*[A-Za-z_][\w.]*\s*=", re.ASCII)
_LOOSE_SPELLING = re.compile(
    rf"""(?P<keep>"[^"]*"|\#.*)
        | (?<=\w)\s+=(?:\s+(?![\w.]+\s*=))?             # n1 = 5
        | (?<=\w)=\s+(?={NUMBER}(?:[\s,]|$))           # n1= 5
        | (?<=\w)=(?='[^'"]*'(?:\s|$))                  # label='Two words'
    """,
    re.ASCII | re.VERBOSE,
)
_SINGLE_QUOTED = re.compile(r"""(?P<keep>"[^"]*")|='(?P<text>[^'"]*)'(?=\s|$)""", re.ASCII)


def wide_encoding(start: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec that a file's first bytes call for, if any."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"(?:[\t-~]\0){3}", start):
        return "utf-16-le"
    if re.match(rb"(?:\0[\t-~]){3}", start):
        return "utf-16-be"
    return None


def incremental_decoder(start: bytes) -> codecs.IncrementalDecoder:
    """A decoder for a long text file that begins with the bytes `start`."""
    return codecs.getincrementaldecoder(wide_encoding(start) or "utf-8-sig")("replace")


def decode(raw: bytes, name: str) -> str:
    """The text of a file, with the marks of editors and loose spellings put in standard form."""
    encoding = wide_encoding(raw)
    try:
        text = raw.decode(encoding) if encoding else raw.decode("utf-8", "surrogateescape")
    except UnicodeError:
        raise InputError(f"{name} is damaged {encoding} text; save it again as UTF-8") from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{name} holds binary data where key=value text should be")
    lines = re.split(r"\r\n|\r|\n", text)
    return "\n".join(_tidy(line, number, name) for number, line in enumerate(lines, 1))


def _tidy(line: str, number: int, name: str) -> str:
    if line.count('"') % 2:
        before, _, after = line.rpartition('"')
        if "=" in after or re.search(r"=\S*$", before[-200:]) or _is_assignment(before):
            raise InputError(f'{name}, line {number}: a " is never closed in {shown(line.strip())}')
        line = f"{before}'{after}"  # Only prose, but Madagascar would stop at it.
    if _STARTS_WITH_KEY.match(line):
        line = _outside_quotes_to_spaces(line)
        line = _LOOSE_SPELLING.sub(lambda match: match["keep"] or "=", line)
        line = _SINGLE_QUOTED.sub(lambda match: match["keep"] or f'="{match["text"]}"', line)
    return line


def _is_assignment(line: str) -> bool:
    return bool(_STARTS_WITH_KEY.match(line)) and "#" not in line


def _outside_quotes_to_spaces(line: str) -> str:
    """Text pasted from a page or typed in Chinese has spaces that only look like ASCII's."""
    return re.sub('("[^"]*")|[\xa0\u3000]', lambda match: match[1] or " ", line)


def assignments(text: str) -> Iterator[tuple[str, str]]:
    """Each key and its value, in order, without the quotes."""
    for line in text.split("\n"):
        for word in _WORD.findall(line):
            key, equals, value = word.partition("=")
            if equals and key and '"' not in key:
                if '"' in value:
                    value = value[value.index('"') + 1 : value.rindex('"')].replace('""', '"')
                yield key, value


def quote(value: str) -> str:
    """`value` as one word on one line, whatever it holds.

    The format has no escapes. Doubling a quote closes and at once reopens the string, so no
    reader can take the rest for keys.
    """
    return '"' + one_line(value).replace('"', '""') + '"'


def readable(value: str) -> str:
    """`value` for people: bytes that are not UTF-8 are taken as Chinese GBK or else Latin-1."""
    raw = value.encode("utf-8", "surrogateescape")
    try:
        return raw.decode("utf-8")
    except UnicodeError:
        pass
    # Chinese characters come as pairs of high bytes; accented letters sit inside ASCII words.
    in_pairs = re.fullmatch(rb"(?:[\0-\x7f]|[\xa1-\xf7][\xa1-\xfe])*", raw)
    inside_word = re.search(rb"[A-Za-z][\x80-\xff]{2}[a-z]", raw)
    for encoding in ("gbk", "cp1252") if in_pairs and not inside_word else ("cp1252",):
        try:
            return raw.decode(encoding)
        except UnicodeError:
            continue
    return raw.decode("latin-1")


def is_not_finite(text: str) -> bool:
    """Whether `text` spells NaN or infinity."""
    return bool(re.fullmatch(r"[+-]?(nan|inf|infinity)", text, re.ASCII | re.IGNORECASE))
