"""The text and binary headers at the start of a SEG-Y file, taken at their word."""

import os
import struct
from typing import BinaryIO

from rsfrank.io.segy.storage.fields import Order

TEXT_BYTES, FILE_HEADER_BYTES, LABEL_BYTES, CARD_LENGTH = 3200, 3600, 128, 80
# Each field's first byte and its code for `struct`. Those from 3261 on, apart from 3501 to 3506,
# came with revision 2.
FIELDS = {
    "ensemble_traces": (3213, "H"),
    "interval": (3217, "H"),
    "ns": (3221, "H"),
    "format": (3225, "H"),
    "measurement_system": (3255, "H"),
    "extended_ns": (3269, "I"),
    "extended_interval": (3273, "d"),
    "byte_order": (3297, "I"),
    "major": (3501, "B"),
    "minor": (3502, "B"),
    "fixed_length": (3503, "H"),
    "extended_texts": (3505, "h"),
    "extensions_in_2_1": (3507, "H"),
    "extensions_in_2_0": (3507, "I"),
    "trace_count": (3513, "Q"),
    "first_trace": (3521, "Q"),
    "trailer_records": (3529, "i"),
}
BYTE_ORDER_MARK, PAIRS_SWAPPED = 0x01020304, (0x02010403, 0x03040102)
WRITER_CARD = "WRITTEN BY RSFRANK"  # The first line of a text header of ours.
LENGTH_UNITS = {1: "m", 2: "ft"}
_PREFIXES = {"big": ">", "little": "<"}


class FileHeader:
    """The headers of a file, read in one byte order. `label_bytes` of a tape label precede them."""

    def __init__(self, file: BinaryIO, order: Order) -> None:
        start = os.pread(file.fileno(), LABEL_BYTES + FILE_HEADER_BYTES, 0)
        # A label has a sequence number of four characters, and then a revision such as SY2.1.
        label = decode_text(start[:9])
        is_labelled = label[4:6] == "SY" and label[6:7].isdigit() and label[7:8] == "."
        self.label_bytes = LABEL_BYTES if is_labelled else 0
        self.order = order
        self._bytes = start[self.label_bytes :].ljust(FILE_HEADER_BYTES, b"\0")

    def __getitem__(self, name: str) -> int:
        byte, code = FIELDS[name]
        return struct.unpack_from(_PREFIXES[self.order] + code, self._bytes, byte - 1)[0]

    def since_revision_2(self, name: str) -> int:
        """A field of revision 2, or zero in an older file, where its bytes may hold anything."""
        return self[name] if self.revision >= (2, 0) else 0

    @property
    def revision(self) -> tuple[int, int]:
        """Some writers take the two bytes for one number, and so store them the wrong way round."""
        stored = self["major"], self["minor"]
        major, minor = stored[::-1] if stored in ((0, 1), (0, 2), (1, 2)) else stored
        return (major, minor) if major == 2 or (major, minor) == (1, 0) else (0, 0)

    @property
    def cards(self) -> list[str]:
        """The 40 lines of the text header."""
        return cards_of(self._bytes[:TEXT_BYTES])


def set_field(header: bytearray, name: str, value: float, order: Order, label_bytes: int) -> None:
    """Changes a field in the bytes that begin a file."""
    byte, code = FIELDS[name]
    struct.pack_into(_PREFIXES[order] + code, header, label_bytes + byte - 1, value)


def decode_text(stored: bytes) -> str:
    """EBCDIC or ASCII, whichever gives more of the characters that headers are made of."""
    readings = [stored.decode(name) for name in ("latin-1", "cp037")]
    return max(
        readings, key=lambda text: sum(c.isascii() and (c.isalnum() or c == " ") for c in text)
    )


def cards_of(stored: bytes) -> list[str]:
    """A text record as lines that are safe to print. It has line ends, or cards of 80 columns."""
    text = decode_text(stored)
    lines = text.split("\n") if text.count("\n") > 1 else [text]
    cards = [line[k : k + CARD_LENGTH] for line in lines for k in range(0, len(line), CARD_LENGTH)]
    return ["".join(c if c.isprintable() else " " for c in card).rstrip() for card in cards]


def stored_text(lines: list[str]) -> bytes:
    """A text header in EBCDIC, of up to 38 lines and the two with which the standard ends it."""
    lines = [*lines[:-2], *[""] * 38][:38] + lines[-2:]
    cards = (f"C{n:2} {line}"[:CARD_LENGTH].ljust(CARD_LENGTH) for n, line in enumerate(lines, 1))
    return "".join(c if " " <= c <= "~" else "?" for c in "".join(cards)).encode("cp037")
