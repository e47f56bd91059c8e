"""Command lines and par= files."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsfrank.cli import Param, arguments
from rsfrank.errors import InputError
from rsfrank.params.words import spell

PARAMS = {
    param.name: param
    for param in (
        Param("rank", "int", 4, "kept", minimum=1),
        Param("lambda", "float", None, "weight"),
        Param("overlap", "float", 0.5, "shared", minimum=0, maximum=0.9),
        Param("verb", "bool", False, "talk"),
        Param("rule", "string", "auto", "how", choices=("auto", "snr")),
        Param("title", "string", None, "text"),
        Param("w", "ints", None, "sizes"),
        Param("scale", "floats", None, "factors"),
        Param("titles", "strings", None, "texts"),
        Param("embed", "strings", None, "per axis", choices=("c", "e")),
        Param("mask", "input", None, "live traces"),
        Param("with", "inputs", None, "more files"),
    )
}


def parse(*words, positional=None):
    return arguments.parse(words, "sftest", list(PARAMS.values()), positional)


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("rank=+3", 3),
        ("rank=3.0", 3),
        ("rank=1e3", 1000),
        ("lambda=-.5e-1", -0.05),
        ("verb=true", True),
        ("verb=Y", True),
        ("verb=False", False),
        ("rule=SNR", "snr"),
        ('title="a b"', "a b"),
        ('title="a" or "b"', '"a" or "b"'),
        ("title=k=3", "k=3"),
        ("title=", ""),
        ("w=1,2", (1, 2)),
        ("w=(1, 2)", (1, 2)),
        ("w=9,2*5", (9, 5, 5)),
        ("titles=a: b,c\\, d,", ("a: b", "c, d", "")),
        ("embed=c:e", ("c", "e")),
        ("embed=('c', 'e')", ("c", "e")),
        ("with=a b.rsf,c.rsf", ("a b.rsf", "c.rsf")),
    ],
)
def test_values(word, value):
    assert parse(word).values[word.partition("=")[0]] == value


@pytest.mark.parametrize(
    "word",
    [
        *("rank=abc", "rank=3.9", "rank=0", "rank=", "rank", "rank=1_0", "rank=٣", "rank=1e400"),
        *("lambda=nan", "lambda=inf", "lambda=0,5", "lambda=1Hz", "overlap=1", "verb=maybe"),
        *("rule=best", "rule=", "w=1,,2", "w=2*5,7", "w=0*5", "w=999999999*5", "embed=c,x"),
        *("mask=", "with=a,,b", "par=", "par=/no/such/file", "--dryrun=perhaps"),
        "rank=" + "9" * 5000,
    ],
    ids=lambda word: word[:20],
)
def test_a_malformed_value_is_named(word):
    with pytest.raises(InputError, match=word.partition("=")[0]) as raised:
        parse(word)
    assert len(str(raised.value)) < 200


def test_defaults_and_the_last_assignment():
    parsed = parse("rank=abc", "rank=2", "datapath=/x/", "--readwrite=y", "tmpdatapath=/y/")
    assert (parsed.values["rank"], parsed.values["lambda"], parsed.values["verb"]) == (2, None, 0)
    assert (parsed.given, parsed.warnings) == ({"rank"}, [])


def test_required():
    with pytest.raises(InputError, match="ref= is required: the truth"):
        arguments.parse([], "sftest", [Param("ref", "input", None, "the truth", required=True)])


def test_what_is_ignored_gets_a_warning():
    typo, stray = parse("rnak=3", "in.rsf").warnings
    assert "did you mean rank=" in typo
    assert "in.rsf" in stray


def test_bare_words_may_be_files():
    assert parse("with=a", "b", "c", positional="with").values["with"] == ("a", "b", "c")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("equals", ["=", " = "])
def test_a_par_file_is_expanded_in_place(tmp_path, encoding, equals):
    lines = ["rank=2 overlap=0.1  # the rank = dips", 'mask="时 a.rsf"', "#verb=y", "theirs= x=1"]
    content = "\r\n".join(lines).replace("rank=", f"rank{equals}")
    (tmp_path / "a b.par").write_bytes(content.encode(encoding))
    parsed = parse("rank=9", f"par={tmp_path}/a b.par", "overlap=0.2")
    values = [parsed.values[key] for key in ("rank", "overlap", "mask", "verb")]
    assert (values, parsed.warnings) == ([2, 0.2, "时 a.rsf", False], [])


@pytest.mark.parametrize(
    ("content", "rank", "warning"),
    [
        ("rank=2\n# rank=3\n", 3, "follows a #"),
        ("rank=2\nmask=my mask.rsf\n", 2, "ends at the space"),
        ("", 4, "sets nothing"),
        ("rank=2 par=other.par\n", 2, "do not nest"),
    ],
)
def test_surprises_of_the_grammar_get_a_warning(tmp_path, content, rank, warning):
    (tmp_path / "a.par").write_text(content)
    parsed = parse(f"par={tmp_path}/a.par")
    assert parsed.values["rank"] == rank
    assert [warning in message for message in parsed.warnings] == [True]


def test_a_bad_value_names_its_par_file(tmp_path):
    (tmp_path / "a.par").write_text("rank=x")
    with pytest.raises(InputError, match=r"rank=x.*a\.par"):
        parse(f"par={tmp_path}/a.par")


NUMBERS = st.floats(allow_nan=False, allow_infinity=False)


@given(
    st.fixed_dictionaries(
        {
            "rank": st.integers(1, 10**18),
            "lambda": NUMBERS,
            "verb": st.booleans(),
            "w": st.lists(st.integers(-(10**18), 10**18), min_size=1).map(tuple),
            "scale": st.lists(NUMBERS, min_size=1).map(tuple),
            "titles": st.text('a,\\ :="').map(PARAMS["titles"].parse),
        }
    )
)
def test_what_the_history_spells_is_read_back(values):
    assert {key: PARAMS[key].parse(spell(value)) for key, value in values.items()} == values


@given(st.sampled_from(sorted(PARAMS)), st.text() | st.text("0123456789.,*xe-+()\n"))
def test_any_value_is_read_or_refused_in_one_line(key, value):
    try:
        assert parse(f"{key}={value}").given == {key}
    except InputError as error:
        assert str(error).startswith(f"{key}=")
        assert len(str(error).splitlines()) == 1
