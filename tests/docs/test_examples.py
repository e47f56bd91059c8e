"""The manual is true: its examples run, its links lead somewhere, and its reference is current.

The `sh` and `python` blocks of a page run in order in one folder. A comment on the line before a
block can say `<!-- madagascar -->` (needs RSFROOT) or `<!-- file: NAME -->` (only save it).
"""

import os
import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
import segyio

from rsfrank import io, programs
from rsfrank.synth import Noise, poststack

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^((?:<!--.*-->\n)*)```(sh|python)\n((?s:.*?))^```", re.MULTILINE)
WITH_EXAMPLES = [page for page in PAGES if BLOCK.search(page.read_text())]


@pytest.fixture
def samples(tmp_path):
    clean = poststack((24, 30, 128))
    noisy = Noise(snr=0).add(clean, 0.004)
    for name, data in (("clean", clean), ("noisy", noisy), ("in", noisy)):
        io.write(tmp_path / f"{name}.rsf", data, d1=0.004, label1="Time", unit1="s")
    segyio.tools.from_array3D(str(tmp_path / "in.sgy"), noisy, dt=4000)


def with_madagascar(command):
    environment = '"$RSFROOT/share/madagascar/etc/env.sh"'
    return f"ours=$PATH; . {environment}; PATH=$ours:$PATH; export DATAPATH=./\n{command}"


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run(page, samples, shell, tmp_path):
    for notes, language, code in BLOCK.findall(page.read_text()):
        if saved := re.search(r"file: (\S+)", notes):
            (tmp_path / saved[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / saved[1]).write_text(code)
            continue
        command = code if language == "sh" else shlex.join([sys.executable, "-c", code])
        if "madagascar" not in notes:
            shell(f"set -e\n{command}")
        elif os.environ.get("RSFROOT"):
            shell(f"set -e\n{with_madagascar(command)}")


@pytest.mark.parametrize("name", ["mssa", "drr", "odrr", "autorank", "rpca"])
def test_a_filters_own_example_runs(name, shell, tmp_path):
    example = shell(f"sf{name}").stdout.split("EXAMPLE\n")[1].split("VERSION\n")[0]
    assert shell(f"set -e\n{example}").stderr == ""
    assert io.read(tmp_path / "clean.rsf").data.any()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs/make_reference.py"))["page"]()
    assert made == (ROOT / "docs/reference.md").read_text(), "run python docs/make_reference.py"
    assert all(f"## sf{name}\n" in made for name in programs.names())
