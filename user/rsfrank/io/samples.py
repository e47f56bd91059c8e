"""Sources of samples: each fills an array from a stream, in bounded memory."""

from io import BufferedIOBase

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import text

_CHUNK = 1 << 16
_LONGEST_NUMBER = 400


class BinarySamples:
    """Samples stored as bytes. `pending` was read along with the header."""

    def __init__(self, stream: BufferedIOBase, pending: bytes) -> None:
        self._stream = stream
        self._pending = pending

    def fill(self, values: np.ndarray) -> int:
        """Reads into `values`, and returns how many there were."""
        room = values.view(np.uint8).data
        filled = min(len(self._pending), len(room))
        room[:filled] = self._pending[:filled]
        self._pending = self._pending[filled:]
        while filled < len(room) and (count := self._stream.readinto(room[filled:])):
            filled += count
        return filled // values.itemsize


class TextSamples:
    """Samples spelled out between white space. A complex one is two words, as in `1 2i`."""

    def __init__(self, stream: BufferedIOBase, pending: bytes, name: str, dtype: np.dtype) -> None:
        self._stream = stream
        self._dtype = np.empty(0, dtype).real.dtype  # Its range holds for doubles too.
        self._name = name
        self._words: list[str] = []
        self._next_word = 0
        self._unfinished = ""
        self._start = pending + stream.read(8)
        self._decoder = text.incremental_decoder(self._start)

    def fill(self, values: np.ndarray) -> int:
        """Reads into `values`, and returns how many there were."""
        is_complex = values.dtype.kind == "c"
        parts = values.view(np.float32) if is_complex else values
        filled = 0
        while filled < parts.size and (self._next_word < len(self._words) or self._read_words()):
            words = self._words[self._next_word : self._next_word + parts.size - filled]
            self._next_word += len(words)
            if is_complex:
                words = [word.removesuffix("i") for word in words]
            self._parse(words, parts[filled : filled + len(words)])
            filled += len(words)
        return filled // 2 if is_complex else filled

    def surplus(self) -> int:
        """Reads to the end, and counts the words. An editor's end-of-file mark is none."""
        count = 0
        while self._next_word < len(self._words) or self._read_words():
            count += sum(bool(word.strip("\0\x1a")) for word in self._words[self._next_word :])
            self._next_word = len(self._words)
        return count

    def _read_words(self) -> bool:
        while True:
            raw, self._start = self._start or self._stream.read1(_CHUNK), b""
            chunk = self._unfinished + self._decoder.decode(raw, final=not raw)
            self._words, self._next_word, self._unfinished = chunk.split(), 0, ""
            if raw and self._words and not chunk[-1].isspace():
                self._unfinished = self._words.pop()
                if len(self._unfinished) > _LONGEST_NUMBER:
                    raise self._not_a_number(self._unfinished, "a number")
            if self._words or not raw:
                return bool(self._words)

    def _parse(self, words: list[str], into: np.ndarray) -> None:
        is_float = into.dtype.kind == "f"
        try:
            with np.errstate(over="raise"):
                into[:] = list(map(float if is_float else int, words))
                into.astype(self._dtype)
            return
        except (ValueError, ArithmeticError):
            pass
        # Parse word by word, to name the one that is not a number.
        for index, word in enumerate(words):
            special = is_float and text.is_not_finite(word)
            value = float(word) if special else (text.to_float if is_float else text.to_int)(word)
            try:
                if value is None:
                    raise ValueError
                with np.errstate(over="raise"):
                    into[index] = value
                    into[index].astype(self._dtype)
            except (ValueError, ArithmeticError):
                raise self._not_a_number(word, f"a number of type {self._dtype}") from None

    def _not_a_number(self, word: str, wanted: str) -> InputError:
        return InputError(
            f"the ASCII data of {self._name} hold '{text.shown(word)}', which is not {wanted}; "
            "separate numbers with spaces, or correct data_format="
        )


def fits_single(values: np.ndarray) -> bool:
    """Whether single precision keeps every digit with which these doubles were spelled out."""
    values = values[np.isfinite(values) & (values != 0)]
    with np.errstate(all="ignore"):
        error = np.abs(values.astype(np.float32) - values)
        kept = error <= 1e-13 * np.abs(values)
        for digits in range(6, 14):
            last = 10 ** (np.floor(np.log10(np.abs(values))) + 1 - digits)
            has_no_more = np.abs(values - last * np.rint(values / last)) <= 1e-15 * np.abs(values)
            kept |= has_no_more & (error <= 0.501 * last)
    return bool(kept.all())
