"""Seeded properties of the header code."""

import re

from hypothesis import given
from hypothesis import strategies as st

from rsfrank.errors import InputError
from rsfrank.io import Axis, Header, history, text

AWKWARD = st.lists(
    st.sampled_from([*"\"'= \t\n\r\\$<#%,\f\x04\xa0é时", "n1=7", "%22", "in=x", "\f\f\x04", "a"])
).map("".join)
TEXTS = AWKWARD | st.text()
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)


def reread(block):
    return Header(text.decode(block.encode(), "test"))


def split_like_c(block):
    """The keys that a reader with Madagascar's grammar sees, found one character at a time."""
    keys = set()
    for line in block.split("\n"):
        assert len(line.encode()) < 4095
        word, is_quoted = "", False
        for character in line + " ":
            is_quoted ^= character == '"'
            if character in " \t\r\f\v" and not is_quoted:
                keys |= {word.partition("=")[0]} if "=" in word else set()
                word = ""
            else:
                word += character
        assert not is_quoted
    return keys


@given(TEXTS)
def test_a_label_stays_text(label):
    block = history.block("sftest", {}, {"label1": label})
    assert split_like_c(block) == {"label1"}
    assert dict(reread(block)) == {"label1": text.one_line(label).replace("\ufeff", "")}


@given(TEXTS, st.sampled_from([1, 400]))
def test_a_setting_comes_back_exactly_and_sets_no_key_of_the_data(value, repeats):
    block = history.block("sftest", {"n1": 3, "title": value * repeats}, {})
    assert split_like_c(block) <= {"sftest.n1", "sftest.title", "sftest.title+"}
    # Pure-Python m8r ignores quotes, and stops at a word with two equals signs.
    assert all(re.fullmatch(r"(sftest\.[\w+]+=)?[^=]*", word) for word in block.split())
    settings = history.recorded_settings(reread(block).history, "sftest")
    assert settings == {"n1": "3", "title": value * repeats}


AXES = st.lists(
    st.builds(Axis, st.integers(2, 10**12), NUMBERS, NUMBERS, st.sampled_from(["", "a b"])),
    min_size=1,
    max_size=9,
)


@given(AXES, AXES)
def test_new_axes_replace_any_old_ones(old, new):
    first = history.block("sfone", {}, history.axis_keys(old, Header()))
    second = history.block("sftwo", {}, history.axis_keys(new, reread(first)))
    assert reread(first + second).axes() == tuple(new)


def assert_passed_on(header):
    """The header reads back the same, in a form that Madagascar's parser accepts."""
    again = text.decode(header.history.encode("utf-8", "surrogateescape"), "test")
    assert dict(Header(again)) == dict(header)
    assert all(line.count('"') % 2 == 0 for line in again.split("\n"))


@given(st.binary() | AWKWARD.map(str.encode))
def test_bytes_are_passed_on_unless_they_hold_a_zero_an_open_quote_or_wide_text(raw):
    try:
        header = Header(text.decode(raw, "test"))
    except InputError:
        open_quote = any(line.count(b'"') % 2 for line in raw.splitlines())
        assert b"\0" in raw or open_quote or raw.startswith((b"\xff\xfe", b"\xfe\xff"))
    else:
        assert_passed_on(header)


@given(st.binary().map(lambda raw: raw.translate(None, b'\0"')))
def test_a_key_survives_any_other_bytes_before_it(raw):
    header = Header(text.decode(b"sfold\n" + raw + b"\nn1=5\n", "test"))
    assert header["n1"] == "5"
    assert_passed_on(header)


def test_an_escape_that_we_never_write_stays_text():
    block = history.block("sftest", {}, {}) + 'sftest.title="%uD800"'
    assert history.recorded_settings(block, "sftest") == {"title": "%uD800"}
