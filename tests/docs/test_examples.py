"""The manual is true: its examples run, its links lead somewhere, and its reference is current.

docs/examples.py says how a page's blocks are run.
"""

import re
import runpy
from pathlib import Path

import pytest
import segyio

from rsfrank import io, programs
from rsfrank.synth import Noise, poststack
from rsfrank.version import VERSION

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TOOLS = runpy.run_path(str(ROOT / "docs/examples.py"))
EXAMPLES = {page.name: TOOLS["examples"](page) for page in PAGES}


def pages_with(*, madagascar):
    """The pages that have a block of this kind to run."""
    return [
        page
        for page, examples in EXAMPLES.items()
        if any(each.needs_madagascar == madagascar and not each.only_saves for each in examples)
    ]


@pytest.fixture
def samples(tmp_path):
    clean = poststack((24, 30, 128))
    noisy = Noise(snr=0).add(clean, 0.004)
    for name, data in (("clean", clean), ("noisy", noisy), ("in", noisy)):
        io.write(tmp_path / f"{name}.rsf", data, d1=0.004, label1="Time", unit1="s")
    segyio.tools.from_array3D(str(tmp_path / "in.sgy"), noisy, dt=4000)


def with_madagascar(command):
    environment = '"$RSFROOT/share/madagascar/etc/env.sh"'
    settings = "DATAPATH=./ OMP_NUM_THREADS=2"  # sfomp fails with one thread.
    return f"ours=$PATH; . {environment}; PATH=$ours:$PATH; export {settings}\n{command}"


@pytest.mark.parametrize("page", pages_with(madagascar=False))
def test_the_examples_that_need_no_madagascar_run(page, request, shell, tmp_path):
    shown = TOOLS["pictures"](next(each for each in PAGES if each.name == page))
    drawn = [name for name in shown if not name.startswith("book/")]
    if not drawn:  # make_pictures.py starts from an empty folder.
        request.getfixturevalue("samples")
    for example in EXAMPLES[page]:
        if not example.needs_madagascar:
            shell(example.command)
    assert [name for name in drawn if not (tmp_path / name).is_file()] == []


@pytest.mark.madagascar
@pytest.mark.parametrize("page", pages_with(madagascar=True))
def test_the_examples_that_need_madagascar_run(page, samples, shell):
    for example in EXAMPLES[page]:
        shell(with_madagascar(example.command) if example.needs_madagascar else example.command)


def test_a_failure_anywhere_in_a_block_is_seen(shell, tmp_path):
    blocks = ["sh\nfalse | cat\ntrue", "python\nassert 1 == 2", "text\nfalse", "sh\ntrue"]
    (tmp_path / "page.md").write_text("".join(f"```{block}\n```\n" for block in blocks))
    examples = TOOLS["examples"](tmp_path / "page.md")
    assert [shell(each.command, check=False).returncode for each in examples] == [1, 1, 0]


@pytest.mark.parametrize("name", ["mssa", "drr", "odrr", "autorank", "rpca"])
def test_a_filters_own_example_runs(name, shell, tmp_path):
    example = shell(f"sf{name}").stdout.split("EXAMPLE\n")[1].split("VERSION\n")[0]
    assert shell(f"set -e\n{example}").stderr == ""
    assert io.read(tmp_path / "clean.rsf").data.any()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s:```.*?```)|`[^`\n]*\]\([^`\n]*`", "", page.read_text())
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_pictures_are_small_and_all_shown():
    folder = ROOT / "docs/pictures"
    files = {str(file.relative_to(folder)): file.stat().st_size for file in folder.rglob("*.png")}
    pages = [*PAGES, *ROOT.glob("book/course/*/*.md")]
    shown = {name for page in pages for name in TOOLS["pictures"](page)}
    assert set(files) == shown, "run ./run pictures"
    assert sum(files.values()) < 3e6


def test_the_citation_names_this_release():
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs/make_reference.py"))["page"]()
    assert made == (ROOT / "docs/reference.md").read_text(), "run python docs/make_reference.py"
    assert all(f"## sf{name}\n" in made for name in programs.names())
