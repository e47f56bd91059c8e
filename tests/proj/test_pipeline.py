import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsfrank.errors import InputError
from rsfrank.proj import Quote
from rsfrank.proj.pipeline import Pipeline, parse

SOURCES = ["a.rsf", "b.rsf", "c d.rsf"]


def command(flow):
    return Pipeline(parse(flow, SOURCES, ["x.rsf", "y.rsf"])).text()


def bash(flow, sources=()):
    script = Pipeline(parse(flow, sources, [])).script()
    return subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], capture_output=True)


@pytest.mark.parametrize(
    ("flow", "expected"),
    [
        ("\n  one  a=1|\n two\n", "one a=1 | two"),
        ("add $SOURCE ${TARGET} noise=${TARGETS[1]}", "add a.rsf x.rsf noise=y.rsf"),
        ("cat ${SOURCES[1:]}", "cat b.rsf 'c d.rsf'"),
        ("plot with=${SOURCES[:2]},${SOURCES[-1]}", "plot with=a.rsf,b.rsf,'c d.rsf'"),
        ("plot 'k'=${SOURCES[:2]}", "plot 'k'=a.rsf,b.rsf"),
        ("cat $SOURCES", "cat a.rsf b.rsf 'c d.rsf'"),
        ('plot title="a  |  b && ${SOURCES[2]}"', 'plot title="a  |  b && c d.rsf"'),
        ("plot title='$SOURCE'", "plot title='$SOURCE'"),
        ("echo $(one | two) $SOURCE_DIR", "echo $(one | two) $SOURCE_DIR"),
    ],
)
def test_files_are_named_and_quoted_text_is_kept(flow, expected):
    assert command(flow) == expected


def test_only_bare_signs_separate_stages():
    stages = parse("one t='|' | two && three", [], [])
    assert [stage.program for stage in stages] == ["one", "two", "three"]


@pytest.mark.parametrize("flow", ["", "one |", "one | | two", "one t='x", "one ${SOURCES[3]}"])
def test_a_malformed_flow_is_refused(flow):
    with pytest.raises(InputError):
        command(flow)


@given(st.text(alphabet="ab '\"$`\\|&;(){}#*\n", max_size=12))
def test_any_text_and_any_file_name_reach_the_program_unchanged(text):
    result = bash(f'printf %s {Quote(text + "$SOURCE")} $SOURCE "$SOURCE" | cat', [text])
    assert result.stdout.decode() == text + "$SOURCE" + text + text


@pytest.mark.parametrize(
    ("flow", "status"),
    [("false | cat", 1), ("true | false | cat", 1), ("false ; true", 1), ("yes | head -n 1", 0)],
)
def test_every_failure_counts_but_a_reader_may_stop_early(flow, status):
    assert bash(flow).returncode == status
