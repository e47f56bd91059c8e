"""What keeps a result true later: locks, the record of versions, the page of verdicts, the PDF."""

import math
import platform

import numpy as np
import pypdf
import pytest
import scipy

from rsfrank import io
from rsfrank.proj.locks import _sketch


def test_a_sketch_measures_the_distance_between_two_files(tmp_path):
    rng = np.random.default_rng(0)
    data = rng.standard_normal((50, 200))
    spike = np.zeros_like(data)
    spike[7, 9] = 1
    sketches = []
    for change in (0, spike, np.roll(data, 1) - data, 0.1 * data):
        io.write(tmp_path / "a.rsf", data + change)
        sketches.append(_sketch(tmp_path / "a.rsf")["sums"])
        distance = math.dist(sketches[0], sketches[-1])
        assert distance == pytest.approx(np.linalg.norm(change), rel=0.5)


def test_a_locked_result_allows_rounding_and_nothing_more(project):
    data = np.random.default_rng(0).standard_normal((20, 30))
    io.write(project / "a.rsf", data)
    project.write("""
        Result("a", "rrplot")
        Check("loose", Measure("a", "rms"), above=0)
    """)
    assert "Locked 3 results" in project.scons("lock").stdout
    io.write(project / "a.rsf", data * 1.001)
    assert "All 4 checks passed" in project.scons("test").stdout
    io.write(project / "a.rsf", data * 1.05)
    errors = project.scons("test", check=False).stderr
    assert "data a.rsf: it differs" in errors and "number loose: got" in errors

    project.write("Check('loose', 1, above=0)")
    assert (
        "figure a: it was locked, and is no longer made"
        in project.scons("test", check=False).stderr
    )
    project.scons("-c")
    (project / "lock.json").write_text((project / "lock.json").read_text()[:-9])
    assert "lock.json is damaged" in project.scons("test", check=False).stderr


BOOK = """
    numbers = Numbers("n", None, "echo 'SNR at 1:2: %s 5'")
    cases = {"quiet": numbers.draws("SNR at 1:2", 2).values[1], "loud": numbers["SNR at 1:2"]}
    Claim("It <b>#gains $1.", Across("noise", cases), above=2, holds=%s, why="Noise.")
"""


def test_a_books_page_of_verdicts_follows_verdicts_and_not_numbers(project):
    project.write('Book("book", verdicts="verdicts.md")', end="")
    project.write(BOOK % (1, ["quiet"]), "book/paper/one/SConstruct")
    assert "run scons verdicts" in project.scons("test", check=False).stderr
    project.run(
        "git init -q && git -c user.name=T -c user.email=t@a.invalid commit -qm A --allow-empty"
    )
    project.write(BOOK % (1.5, ["quiet"]), "book/paper/one/SConstruct")
    project.scons("verdicts test")
    assert r"It \<b\>#gains \$1. *Only for: quiet.*" in (project / "verdicts.md").read_text()
    page = (project / "book/paper/report.html").read_text()
    commit = project.run("git rev-parse --short=12 HEAD").stdout.strip()
    versions = platform.python_version(), np.__version__, scipy.__version__
    assert all(text in page for text in (commit, *versions, "loud: <b>1.50</b>, fails"))

    project.write(BOOK % (3, True), "book/paper/one/SConstruct")
    assert "run scons verdicts" in project.scons("test", check=False).stderr


def test_the_book_and_each_chapter_are_typeset_with_their_text_as_text(project):
    text = "#panic() *a* $x <b> ] é"
    project.write('Book("book")', end="")
    project.write(
        f"""
        Flow("cube", None, "rrsynth model=planes")
        Result("cube", "rrplot title=Drawn", caption={text!r})
        Claim({text!r}, Across("noise", {{"a": 1.25, "b": 3}}), above=0)
        Table("Table 1", [{text!r}], [["cell"]])
        """,
        "book/paper/one/SConstruct",
    )
    project.scons("pdf")
    for file in ("book/report.pdf", "book/paper/report.pdf"):
        found = " ".join(page.extract_text() for page in pypdf.PdfReader(project / file).pages)
        found = " ".join(found.split())
        assert found.count(text) == 3
        assert all(each in found for each in ("Drawn", "a: 1.25, holds", np.__version__))
