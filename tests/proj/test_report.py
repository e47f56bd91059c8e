import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote

import pytest

from rsfrank import io

SEVEN = 'seven = Number("seven", None, "echo SNR of cube2: 7.0 dB")\n'


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(file.read_text())
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [unquote(value) for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += f" {data}"


def test_the_test_names_exactly_the_claims_that_fail(project):
    passing = {
        "near": "seven, paper=7.2, within=0.3",
        "above": "Mean([seven, 9]) / 2 - 1, above=2.9, below=3.1",
        "known": "seven, paper=9, within=0.3, holds=False, why='misprint'",
        "pinned": "seven, paper=9, within=0.3, reference=7.1",
    }
    failing = {
        "far": "seven, paper=7.4, within=0.3",
        "tie": "Max([seven, 2]), above=7",
        "surprise": "seven, above=0, holds=False, why='thought not to'",
        "drifted": "seven, paper=7, within=0.3, reference=8",
        "undefined": "(seven - 7) / 0, above=0, holds=False, why='not a number'",
    }
    claims = passing | failing | {"unchecked": "seven, below=0, checked=False"}
    project.write(SEVEN + "\n".join(f"Claim('{name}', {rest})" for name, rest in claims.items()))
    result = project.scons("test", check=False)
    assert result.returncode != 0
    assert set(re.findall(r": (\w+): got", result.stderr)) == set(failing)
    text = Page(project / "report.html").text
    assert "known misprint 9.00 7.00 9 ± 0.3 contradicted" in text
    assert "near 7.20 7.00 7.2 ± 0.3 reproduced" in text
    assert text.count("check failed") == len(failing)

    project.write(SEVEN + "\n".join(f"Claim('{name}', {rest})" for name, rest in passing.items()))
    assert "All 4 checks passed" in project.scons("test").stdout


def test_the_test_fails_when_there_is_nothing_to_check(project):
    project.write(SEVEN + "Claim('time', seven, above=0, checked=False)")
    result = project.scons("test", check=False)
    assert result.returncode != 0
    assert "nothing to check" in result.stderr


def test_numbers_are_measured_and_reach_later_commands(project):
    io.write(project / "curve.rsf", [[1.0, -7.0, 5.0, 5.0]], d1=0.5, o1=10)
    measures = ["mean", "rms", "min", "max", "peak", "n1"]
    project.write(f"""
        numbers = " ".join(f"{{Measure('curve', what):.1f}}" for what in {measures})
        Flow("numbers.txt", None, f"echo {{numbers}}")
        Curves("table", [[Measure("curve", "min"), 2], [3, 0.5]], o1=4, label1="Jo's rank")
    """)
    project.scons()
    assert (project / "numbers.txt").read_text() == "1.0 5.0 -7.0 5.0 11.0 4.0\n"
    table = io.read(project / "table.rsf")
    assert table.data.tolist() == [[-7, 2], [3, 0.5]]
    assert table.axes[0] == io.Axis(2, 1, 4, "Jo's rank")


def test_text_stays_text(project):
    text = "<script>x</script> {0} $HOME & 'é\""
    project.write(f"""
        text = {text!r}
        Title(text, text)
        Flow("cube", None, "rrsynth model=quiaro")
        Result("a #1.5", "cube", f"rrplot title={{Quote(text)}}", label=text, caption=text)
        Claim(text, 1, above=0, paper=text, why=text)
        Table(text, [text], [[text]], caption=text)
        Note("guessed", text)
    """)
    project.scons()
    page = Page(project / "report.html")
    assert "script" not in page.tags
    assert page.text.count(text) == 13
    assert set(page.links) == {"Fig/a #1.5.pdf", "Fig/a #1.5.png"}
    assert all((project / link).is_file() for link in page.links)


def test_a_book_finds_its_experiments_and_shares_their_state(project):
    project.write('Book("book", first=["z"])', end="")
    for folder in ("a/one", "z/one", "z/two"):
        project.write(
            f"""
            Flow("first.txt", None, "echo {{}}".format(Parameter("value", 7)))
            seven = Number("second", "first.txt", "cat")
            Claim("seven", seven, paper=7, within=0)
            Table("Table 1", ["Where", "What"], [["{folder}", f"{{seven:.1f}}"]])
            """,
            f"book/{folder}/SConstruct",
        )
    (project / "book/z/README.md").write_text("# Zed\n\nComes first.\n")
    plain = {"RSFROOT": ""}
    assert project.rebuilt(inside="book/a/one", env=plain) == {"first", "second"}

    output = project.scons("-j 2", env=plain).stdout
    assert set(re.findall(r"^\[book/(\S+)\]", output, re.M)) == {"z/one", "z/two"}
    assert output.splitlines()[-1] == f"Report: {project / 'book/report.html'}"
    assert project.rebuilt(inside="book/z/two", env=plain) == set()
    assert "Where What z/one 7.0 z/two 7.0" in Page(project / "book/z/report.html").text
    front = Page(project / "book/report.html")
    assert front.links.index("z/report.html") < front.links.index("a/report.html")

    result = project.scons("test value=8 vlaue=7", check=False, env=plain)
    assert "3 of 3 checks failed" in result.stderr
    assert "nothing reads vlaue=" in result.stderr
    project.scons("-c")
    assert {Path(file).name for file in project.files()} == {"SConstruct", "README.md"}


def test_the_front_page_counts_claims_apart_from_checks_and_leads_to_each(project):
    project.write('Book("book")', end="")
    project.write(
        """
        Flow("cube", None, "rrsynth model=planes")
        Result("cube", "rrplot", label="Figure 1")
        Claim("Right.", 1, above=0)
        Claim("Also right.", 1, above=0)
        Untestable("Unknown.", "Private.")
        Claim("Wrong.", 1, below=0, holds=False, why="A misprint.")
        Check("Met.", 1, above=0)
        Check("Missed.", 1, below=0, holds=False, why="Too hard.")
        """,
        "book/paper/one/SConstruct",
    )
    project.scons()
    front = Page(project / "book/report.html")
    assert "paper 2 1 0 0 0 1 1 of 2" in front.text
    order = [front.text.index(text) for text in ("A misprint.", "Unknown.", "Right.", "Missed.")]
    assert order == sorted(order)
    assert sum(link.startswith("data:image/") for link in front.links) == 1
    chapter = (project / "book/paper/report.html").read_text()
    anchors = {link.partition("#")[2] for link in front.links if "#" in link}
    assert len(anchors) == 6
    assert all(f'id="{anchor}"' in chapter for anchor in anchors)


def test_a_computed_number_follows_its_files_its_arguments_and_its_code(project):
    io.write(project / "a.rsf", [1.0, 2.0, 6.0])
    flow = """
        k = Measure("a", "min")
        picks = [Computed(lambda a, k, n=n: a[int(k)] * n + {}, "a", k) for n in (1, 10)]
        Flow("numbers.txt", None, f"echo {{picks[0]}} {{picks[1]}}")
    """
    for offset, expected in ((0, "2 20\n"), (5, "7 25\n")):
        project.write(flow.format(offset))
        project.scons()
        assert (project / "numbers.txt").read_text() == expected


def test_the_example_in_the_manual_builds_and_passes(project):
    manual = (Path(__file__).parents[2] / "docs/flows.md").read_text()
    project.write(re.findall(r"```python\n(.*?)```", manual, re.S)[0], head="", end="")
    assert "All 1 checks passed" in project.scons("test").stdout
    assert "< noisy.rsf sfmssa rank=3" in Page(project / "report.html").text
    assert project.scons("rank=1 test", check=False).returncode != 0


FIELD = """
data = Field("f", n1=32, n2=8, n3=30, noise="rrnoise snr=3 seed=1", described="noise at 3 dB")
Claim("level", Snr(data.noisy, data.clean), paper=3, within=0.1, checked=data.modelled)
Result("f", data.noisy, "rrplot kind=cube", caption=f"Ranks {data.rank(3)} and {data.rank(99)}.")
"""


@pytest.mark.parametrize(
    ("name", "arguments", "caption"),
    [
        (None, "test", "channel, not field data (32 x 8 x 30 samples); added: noise at 3 dB."),
        ("f3.sgy", "", "the middle of my data.sgy (32 x 8 x 23 samples); added: noise at 3 dB."),
        ("f3-cube.rsf", "fieldnoise=n", "my data.rsf (32 x 8 x 30 samples); no noise added."),
    ],
)
def test_field_figures_say_what_they_show(project, request, name, arguments, caption):
    project.write(FIELD, "experiment/SConstruct")
    if name:
        file = request.getfixturevalue("shared") / "field" / name
        (project / f"my data{file.suffix}").symlink_to(file)
        arguments += f" 'field=my data{file.suffix}'"
    project.scons(f"-C experiment {arguments}")
    text = Page(project / "experiment/report.html").text
    assert caption in text
    assert f"Ranks 3 and {31 if name == 'f3.sgy' else 40}." in text
    assert re.search(r"sfrrplot .*'Data: ", text)


def test_a_recorded_line_takes_the_models_place_and_is_credited(project):
    io.write(project / "line.rsf", [[1.0, 2, 4], [3, 1, 2]], d1=0.004)
    project.write("""
        data = Field("f", n1=9, n2=9, n3=9, noise="rrnoise", described="noise",
                     recorded=("line", "a line (its owner)"))
        Note("remark", f"On {data.source}, a {data.kind} of {data.n2} x {data.n3}.")
    """)
    project.scons()
    assert "On a line, a section of 2 x 1." in Page(project / "report.html").text


def test_a_missing_field_file_is_named(project):
    project.write(FIELD)
    result = project.scons("field=absent.rsf", check=False)
    assert result.returncode != 0
    assert "there is no file" in result.stderr


def test_checks_and_untestable_claims_have_verdicts_of_their_own(project):
    project.write(
        SEVEN
        + "Check('ours', seven, expected=7, within=0.1)\n"
        + "Claim('pinned', 7, paper=9, within=0.1, reference=Number('again', None, 'echo 7'))\n"
        + "Untestable('theirs', 'Private.', shows=f\"Gives {Number('more', None, 'echo 8')}.\")"
    )
    assert "All 2 checks passed" in project.scons("test").stdout
    text = Page(project / "report.html").text
    assert "7 ± 0.1 met" in text
    assert "Gives 8." in text
    assert "not testable here" in text
