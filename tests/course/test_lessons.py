"""The lessons as a student meets them. The book's `scons test` checks their answers."""

import re
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
import segyio

import rsfrank
from reference import planes, reduce_data, relative_error, with_noise

COURSE = Path(__file__).resolve().parents[2] / "book/course"
PAGES = sorted(COURSE.glob("*/README.md"))
FIRST, OWN, LAB = "01-files-and-flows", "07-your-own-method", "lab-write-the-filter"


def copy(name, root):
    """A lesson's sources, in a book under `root`."""
    folder = root / "book/course" / name
    folder.mkdir(parents=True)
    shutil.copy(COURSE / "lesson.py", folder.parent)
    shutil.copy(COURSE.parent / "records.py", root / "book")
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
    drawn = re.findall(r'(?:Result\(\s*"|Flow\("Fig/)(\w+)', flow)
    assert set(re.findall(rf"!\[.+\]\(.*/{file.parent.name}/(\w+)\.png\)", page)) == set(drawn)
    arguments = re.search(r"def experiment\((.*)\):", flow)[1]
    defaults = re.sub(r'"|\.0\b', "", arguments).split(", ")
    assert re.findall(r"\w+=\S+", re.search("# parameters: .*", page)[0]) == defaults
    assert "bibliography.md" in page and "(solutions.md)" in page

    solutions = file.with_name("solutions.md").read_text(encoding="utf-8")
    for link in re.findall(r"\]\(([^)#]+)", page + solutions):
        assert (file.parent / link).exists(), link
    quotation = runpy.run_path(str(COURSE / "lesson.py"))["QUOTATION"]
    unchecked, count = quotation.subn("", solutions)
    assert count >= 2
    prose = re.sub(r"(?s:```.*?```)|`.*?`|\n    .*#.*", "", page + unchecked)
    assert not re.findall(r"\d\.\d+|\d+ ?dB|\*\*-?\d|<!--", prose)


def test_a_student_changes_parameters_and_the_answers_stay_checked(shell, tmp_path):
    folder = copy(FIRST, tmp_path)
    assert rebuilt(shell("scons -Q", cwd=folder)) == {"clean", "noisy", "filtered"}
    assert not (folder / "answers").exists()
    changed = shell("scons -Q seed=2 sed=3", cwd=folder)
    assert rebuilt(changed) == {"noisy", "filtered"}
    assert "no parameter sed=" in changed.stderr
    printed = re.search(r"(\S+)  SNR after", changed.stdout)[1]
    assert "checks passed" in shell("scons -Q seed=2 test", cwd=folder).stdout

    [commands] = blocks(FIRST, "sh")
    by_hand = shell(commands.replace("snr=0", "snr=0 seed=2")).stdout
    assert float(re.search(r"-?[\d.]+", by_hand)[0]) == pytest.approx(float(printed), abs=0.01)

    edit(folder / "solutions.md", "**20480 bytes**", "**20481 bytes**")
    edit(folder / "solutions.md", "**2.7 dB**", "more than **3 dB**")
    failed = shell("scons -Q seed=2 test", cwd=folder, check=False)
    assert failed.returncode
    assert "got 20480, expected 20481" in failed.stderr
    assert "2 of 5 checks failed" in failed.stderr


def test_the_lab_passes_its_solution_and_not_the_blank_sheet(shell, tmp_path):
    folder = copy(LAB, tmp_path)
    assert shell("python3 check.py solution.py", cwd=folder).stdout.count("correct") == 7
    blank = shell("python3 check.py", cwd=folder, check=False)
    assert blank.returncode and blank.stdout.count("not written yet") == 7


@pytest.mark.parametrize(
    ("right", "slip", "function"),
    [
        ("rows = len(x) // 2 + 1", "rows = (len(x) + 1) // 2", "hankel"),
        ("@ vh[:rank]", "@ vh[:rank].conj()", "truncate"),
        ("np.mean(copies", "np.sum(copies", "average"),
        ("irfft(spectra, section.shape[-1])", "irfft(spectra)", "filter_line"),
    ],
)
def test_the_lab_finds_a_students_slip(right, slip, function, shell, tmp_path):
    folder = copy(LAB, tmp_path)
    edit(folder / "solution.py", right, slip)
    lines = shell("python3 check.py solution.py", cwd=folder, check=False).stdout.splitlines()
    assert next(line for line in lines if "correct" not in line).split()[0] == function


def test_the_assignment_takes_a_lecturers_segy(shell, tmp_path):
    folder = copy("real-record", tmp_path)
    (folder / "solutions.md").unlink()
    data = with_noise(planes((24,)), 0).astype(np.float32)
    segyio.tools.from_array2D(str(folder / "my shot.sgy"), data, format=5, dt=4000)
    shell("scons -Q record='my shot.sgy' method='mssa rank=3' output.rsf", cwd=folder)
    found = rsfrank.io.read(folder / "output.rsf").data
    assert relative_error(found, rsfrank.mssa(data, 0.004, rank=3)) < 1e-5


def test_in_the_book_a_parameter_of_a_paper_leaves_the_lessons_alone(shell, tmp_path):
    copy(FIRST, tmp_path)
    (tmp_path / "SConstruct").write_text('from rsfrank.proj import *\nBook("book")\n')
    result = shell(f"scons -Q -n snr=-6 book/course/{FIRST}/noisy.rsf")
    assert "sfrrnoise snr=0.0" in result.stdout
    assert "nothing reads snr=" in result.stderr


def test_editing_a_students_method_rebuilds_what_it_made(shell, tmp_path):
    folder = copy(OWN, tmp_path)
    build = "scons -Q strong-script.rsf strong-drr.rsf"
    shell(build, cwd=folder)
    edit(folder / "soft.py", "self.cut * noise / kept", "(noise / kept) ** 4")
    assert rebuilt(shell(build, cwd=folder)) == {"strong-script"}
    soft, drr = (rsfrank.io.read(folder / f"strong-{name}.rsf").data for name in ("script", "drr"))
    assert relative_error(soft, drr) < 1e-5


def test_a_students_method_is_a_whole_program(shell, tmp_path):
    script, usage = blocks(OWN, "python")
    assert script == (COURSE / OWN / "soft.py").read_text(encoding="utf-8")
    (tmp_path / "soft.py").write_text(script)
    (tmp_path / "usage.py").write_text(usage)
    data = with_noise(planes((8, 9)), 0)
    rsfrank.io.write(tmp_path / "strong-noisy.rsf", data, d1=0.004)

    assert "cut=0.5" in shell("set -e\n" + blocks(OWN, "sh")[0]).stdout
    mine = rsfrank.io.read(tmp_path / "mine.rsf").data
    expected = reduce_data(data, lambda s: (s - 0.5 * s[3]) * (np.arange(len(s)) < 3))
    assert relative_error(mine, expected) < 1e-3

    shell("< strong-noisy.rsf python3 soft.py rank=3 scheduler=local threads=1 > dask.rsf")
    np.testing.assert_array_equal(rsfrank.io.read(tmp_path / "dask.rsf").data, mine)
    weights = np.array(shell("python3 usage.py").stdout.strip("[]\n").split(), float)
    assert (weights[:6] >= 0.5).all()
    assert not weights[6:].any()
