"""Flows and scripts against a real Madagascar, with its Python package on PYTHONPATH."""

import os
import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

from rsfrank import io

pytestmark = pytest.mark.madagascar

ROOT = Path(__file__).parents[2]
THEIRS, OURS = "from rsf.proj import *", "import rsfrank.madagascar"
PYTHON = shlex.quote(sys.executable)
SCONS = f"{PYTHON} -m SCons -Q"


@pytest.fixture
def bare():
    """An environment with Madagascar's package, but neither its programs nor ours on the PATH."""
    packages = [init.parents[1] for init in Path(os.environ["RSFROOT"]).glob("lib/**/rsf/proj.py")]
    path = [*map(str, packages), *filter(None, [os.environ.get("PYTHONPATH")])]
    settings = {"OMP_NUM_THREADS": "2", "PYTHONDONTWRITEBYTECODE": "1"}
    return {"PATH": "/usr/bin:/bin", "PYTHONPATH": os.pathsep.join(path), **settings}


def samples(file):
    return io.read(file).data


def manual_example(first_line):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/madagascar.md").read_text(), re.S)
    return next(example for example in examples if example.startswith(first_line))


@pytest.mark.parametrize("imports", [(THEIRS, OURS), (OURS, THEIRS)], ids=["after", "before"])
def test_one_import_brings_our_programs_to_rsf_proj_whole_or_split(plain_project, bare, imports):
    project = plain_project
    body = manual_example(THEIRS).replace(THEIRS, "").replace(OURS, "")
    project.write(body, head="\n".join(imports), end="")
    output = project.run(f"{SCONS} -j 2", env=bare).stdout
    assert "pieces__1" in output
    assert "sfomp" in output

    plain = samples(project / "plain.rsf")
    assert 0 < np.sum(plain**2) < 0.8 * np.sum(samples(project / "shots.rsf") ** 2)
    for name in ("pieces.rsf", "threads.rsf"):
        np.testing.assert_allclose(samples(project / name), plain, atol=1e-5)
    assert "sfmssa" not in project.run(f"{SCONS} -j 2", env=bare).stdout


def test_rsf_proj_handles_auxiliary_files_and_subfolders(plain_project, bare):
    plain_project.write(
        """
        Flow("in", None, "rrsynth model=quiaro | noise seed=1 var=0.01")
        Flow("out removed", "in", "sfdrr rank=3 noise=${TARGETS[1]}")
        Flow("sub/sum", "out removed", "add ${SOURCES[1]} | rrwindow")
        """,
        head=f"{THEIRS}\n{OURS}",
    )
    plain_project.run(SCONS, env=bare)
    total, given = samples(plain_project / "sub/sum.rsf"), samples(plain_project / "in.rsf")
    np.testing.assert_allclose(total, given, atol=1e-5)


def test_the_import_makes_our_programs_attributes_of_m8r(plain_project, bare):
    script = "\n".join(
        [
            "import numpy as np, rsfrank",
            "array = np.random.default_rng(1).normal(size=(8, 8, 32)).astype('float32')",
            "import m8r, rsfrank.madagascar",
            "filtered = m8r.drr(rank=3)[array]",
            "expected = rsfrank.drr(array, 0.004, rank=3)",
            "np.testing.assert_allclose(filtered, expected, atol=1e-5)",
            "print(m8r.drr.__doc__)",
        ]
    )
    (plain_project / "script.py").write_text(script)
    assert "damp=" in plain_project.run(f"{PYTHON} script.py", env=bare).stdout


def test_our_flows_mix_in_madagascars_programs(project):
    project.write("""
        Flow("planes", None, "spike n1=64 n2=12 n3=300 k1=20 | bandpass fhi=40")
        Flow("sub/line", "planes", "window n3=1 | mssa rank=1 | sftransp | transp")
        Flow("first", "planes", "rrwindow | window n3=1")
        Claim("rank 1", Snr("sub/line", "first"), above=40)
        Result("first", "grey title='A | B'")
    """)
    project.run(f"{SCONS} test", env={"PATH": "/usr/bin:/bin"})
    assert (project / "Fig/first.vpl").stat().st_size > 0
    assert "768 elements" in project.run('"$RSFROOT"/bin/sfin sub/line.rsf').stdout

    absent = project.run(SCONS, env={"PATH": "/usr/bin:/bin", "RSFROOT": ""}, check=False)
    assert absent.returncode != 0
    assert re.search(r"no program sfspike .* set RSFROOT", absent.stderr)
    project.scons("-c")
    assert project.files() == {"SConstruct"}


def test_the_book_runs_the_same_commands_with_and_without_madagascar(shell):
    """It names only our programs, which are found first, so its numbers cannot differ."""
    script = """
import SCons.Script, sys
sys.argv = ["scons", "-Q", "-h"]
try:
    SCons.Script.main()
except SystemExit:
    from rsfrank.proj import lookup, project
    steps = [step for each in project.experiments.values() for step in each.steps]
    found = {lookup.find(stage.program) for step in steps for stage in step.pipeline.stages}
    print(*sorted(f"@{each.path}" for each in found), sep="\\n")
"""
    runs = [
        shell(f"{PYTHON} -c {shlex.quote(script)}", cwd=ROOT, env={"PATH": "/usr/bin:/bin", **env})
        for env in ({}, {"RSFROOT": ""})
    ]
    found, without = (re.findall(r"^@(.*)", run.stdout, re.M) for run in runs)
    assert any(path.endswith("sfodrr") for path in found)
    assert found == without
