"""The lessons as a student meets them. The book's `scons test` checks their answers."""

import re
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import rsfrank
from reference import planes, reduce_data, relative_error, with_noise

COURSE = Path(__file__).resolve().parents[2] / "book/course"
PAGES = sorted(COURSE.glob("*/README.md"))
FIRST, LAST = "01-files-and-flows", "07-your-own-method"


def copy(name, root):
    """A lesson's sources, in a book under `root`."""
    folder = root / "book/course" / name
    folder.mkdir(parents=True)
    shutil.copy(COURSE / "lesson.py", folder.parent)
    for pattern in ("SConstruct", "*.md", "*.py"):
        for file in (COURSE / name).glob(pattern):
            shutil.copy(file, folder)
    return folder


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def blocks(name, language):
    page = (COURSE / name / "README.md").read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.M | re.S)


def rebuilt(result):
    return set(re.findall(r"^[^[].*> ([\w-]+)\.rsf$", result.stdout, re.M))


@pytest.mark.parametrize("file", PAGES, ids=lambda file: file.parent.name)
def test_a_page_agrees_with_its_flow_and_quotes_no_unchecked_result(file):
    page = file.read_text(encoding="utf-8")
    flow = file.with_name("SConstruct").read_text(encoding="utf-8")
    assert f"cd book/course/{file.parent.name}\n" in page
    assert set(re.findall(r"Fig/(\w+)\.png", page)) == set(re.findall(r'Result\(\s*"(\w+)"', flow))
    arguments = re.search(r"def experiment\((.*)\):", flow)[1]
    defaults = re.sub(r'"|\.0\b', "", arguments).split(", ")
    assert re.findall(r"\w+=\S+", re.search("# parameters: .*", page)[0]) == defaults
    for link in re.findall(r"\]\(([^)]+)\)", page):
        assert (file.parent / link).exists(), link

    quotation = runpy.run_path(str(COURSE / "lesson.py"))["QUOTATION"]
    prose, count = quotation.subn("", re.sub(r"(?s:```.*?```)|`.*?`|\n    .*#.*", "", page))
    assert count >= 3
    assert not re.findall(r"\d\.\d+|\d+ ?dB|\*\*-?\d|<!--", prose)


def test_a_student_changes_parameters_and_the_answers_stay_checked(shell, tmp_path):
    folder = copy(FIRST, tmp_path)
    assert rebuilt(shell("scons -Q snr=-6", cwd=folder)) == {"clean", "noisy", "filtered"}
    changed = shell("scons -Q seed=2 sed=3", cwd=folder)
    assert rebuilt(changed) == {"noisy", "filtered"}
    assert "no parameter sed=" in changed.stderr
    printed = re.search(r"(\S+)  SNR after", changed.stdout)[1]
    assert "checks passed" in shell("scons -Q seed=2 test", cwd=folder).stdout

    [commands] = blocks(FIRST, "sh")
    by_hand = shell(commands.replace("snr=0", "snr=0 seed=2")).stdout
    assert float(re.search(r"-?[\d.]+", by_hand)[0]) == pytest.approx(float(printed), abs=0.01)

    edit(folder / "README.md", "**20480 bytes**", "**20481 bytes**")
    failed = shell("scons -Q seed=2 test", cwd=folder, check=False)
    assert failed.returncode
    assert "got 20480, expected 20481" in failed.stderr


def test_in_the_book_a_parameter_of_a_paper_leaves_the_lessons_alone(shell, tmp_path):
    copy(FIRST, tmp_path)
    (tmp_path / "SConstruct").write_text('from rsfrank.proj import *\nBook("book")\n')
    result = shell(f"scons -Q -n snr=-6 book/course/{FIRST}/noisy.rsf")
    assert "sfrrnoise snr=0.0" in result.stdout
    assert "nothing reads snr=" in result.stderr


def test_editing_a_students_method_rebuilds_what_it_made(shell, tmp_path):
    folder = copy(LAST, tmp_path)
    build = "scons -Q soft.rsf drr.rsf"
    shell(build, cwd=folder)
    edit(folder / "soft.py", "self.cut * noise / kept", "(noise / kept) ** 4")
    assert rebuilt(shell(build, cwd=folder)) == {"soft"}
    soft, drr = (rsfrank.io.read(folder / name).data for name in ("soft.rsf", "drr.rsf"))
    assert relative_error(soft, drr) < 1e-5


def test_a_students_method_is_a_whole_program(shell, tmp_path):
    script, usage = blocks(LAST, "python")
    assert script == (COURSE / LAST / "soft.py").read_text(encoding="utf-8")
    (tmp_path / "soft.py").write_text(script)
    (tmp_path / "usage.py").write_text(usage)
    data = with_noise(planes((8, 9)), 0)
    rsfrank.io.write(tmp_path / "noisy.rsf", data, d1=0.004)

    assert "cut=0.5" in shell("set -e\n" + blocks(LAST, "sh")[0]).stdout
    mine = rsfrank.io.read(tmp_path / "mine.rsf").data
    expected = reduce_data(data, lambda s: (s - 0.5 * s[3]) * (np.arange(len(s)) < 3))
    assert relative_error(mine, expected) < 1e-3

    shell("< noisy.rsf python3 soft.py rank=3 scheduler=local threads=1 > dask.rsf")
    np.testing.assert_array_equal(rsfrank.io.read(tmp_path / "dask.rsf").data, mine)
    weights = np.array(shell("python3 usage.py").stdout.strip("[]\n").split(), float)
    assert (weights[:6] >= 0.5).all()
    assert not weights[6:].any()
