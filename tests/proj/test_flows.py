import shutil
import sysconfig
from pathlib import Path

import numpy as np
import pytest

from rsfrank import io
from rsfrank.programs import _installed as installed

CHAIN = """
Flow("clean", None, "rrsynth model=quiaro")
Flow("noisy", "clean", f"rrnoise snr=0 seed={Parameter('seed', 1)}")
Flow("piece", "noisy", "sfrrwindow n3=1")
Flow("other", "clean", "rrwindow n2=1")
"""


def test_only_what_follows_from_a_change_is_rebuilt(project):
    project.write(CHAIN)
    assert project.rebuilt("-j 2") == {"clean", "noisy", "piece", "other"}
    assert project.rebuilt() == set()
    assert project.rebuilt("seed=2") == {"noisy", "piece"}
    assert np.array_equal(
        io.read(project / "piece.rsf").data, io.read(project / "noisy.rsf").data[0]
    )

    (project / "other.rsf@").unlink()
    assert project.rebuilt("seed=2") == {"other"}

    project.scons("-c")
    assert project.files() == {"SConstruct"}


def test_a_changed_module_or_kernel_rebuilds_only_the_programs_that_run_it(project, tmp_path):
    copy = shutil.copytree(installed.PACKAGE, tmp_path / "site" / "rsfrank")
    env = {"PYTHONPATH": str(copy.parent)}
    project.write("""
        Flow("clean", None, "rrsynth model=quiaro | rrwindow n1=32 n2=6 n3=6")
        Flow("filtered", "clean", "mssa rank=1")
        Flow("kept", "clean", "rrfk pclip=10")
    """)
    project.scons(env=env)
    with (copy / "baselines" / "threshold.py").open("a") as module:
        module.write("\nCHANGED = True\n")
    assert project.rebuilt(env=env) == {"kept"}
    (copy / "linalg" / "another_kernel.so").write_bytes(b"compiled")
    assert project.rebuilt(env=env) == {"filtered", "kept"}


def test_a_fingerprint_covers_every_module_that_a_filter_loads(project):
    io.write(project / "in.rsf", np.ones((6, 6, 32)), d1=0.004)
    trace = project.run("< in.rsf PYTHONVERBOSE=1 sfodrr rank=1 > out.rsf").stderr
    lines = [
        line.split("'")[1] for line in trace.splitlines() if line.startswith("import 'rsfrank")
    ]
    covered = {
        ".".join(file.relative_to(installed.PACKAGE.parent).parts).rsplit(
            ".", file.name.count(".")
        )[0]
        for file in installed.files_run_by("rsfrank.launch", "rsfrank.programs.odrr")
    }
    assert len(lines) > 10
    assert set(lines) <= {name.removesuffix(".__init__") for name in covered}
    assert not any(name.startswith(("rsfrank.plot", "rsfrank.proj")) for name in covered)


def test_the_users_own_script_and_data_are_followed(project, tmp_path):
    io.write(tmp_path / "survey.rsf", np.ones(4))
    (project / "note.py").write_text("print(1)")
    project.write(f"""
        Flow("copy", [{str(tmp_path / "survey.rsf")!r}], "rrwindow")
        Flow("note.txt", None, "python note.py")
    """)
    project.scons()
    (project / "note.py").write_text("print(2)")
    np.zeros(4, np.float32).tofile(tmp_path / "survey.rsf@")
    assert project.rebuilt() == {"copy", "note"}
    assert not io.read(project / "copy.rsf").data.any()
    assert not (tmp_path / ".sconsign").exists()


def test_neither_the_path_nor_the_datapath_matters(project, tmp_path):
    project.write('Flow("sub/cube", None, "rrsynth model=quiaro")')
    scons = Path(sysconfig.get_path("scripts"), "scons")
    project.run(f"{scons} -Q", env={"PATH": "/usr/bin:/bin", "DATAPATH": f"{tmp_path}/absent/"})
    assert project.files() == {"SConstruct", "report.html", "sub/cube.rsf", "sub/cube.rsf@"}
    assert io.read(project / "sub/cube.rsf").data.shape == (20, 20, 200)


def test_programs_get_one_thread_under_j(project):
    project.write('Flow("threads.txt", None, "printenv OMP_NUM_THREADS")')
    project.scons("-j 2", env={"OMP_NUM_THREADS": "7"})
    assert (project / "threads.txt").read_text() == "1\n"


def test_a_failure_inside_a_pipe_fails_the_build_and_leaves_nothing(project):
    project.write('Flow("cube", None, "rrsynth model=nonsense | cat")')
    result = project.scons(check=False, env={"RSFROOT": ""})
    assert result.returncode != 0
    assert "nonsense" in result.stderr
    assert project.files() == {"SConstruct"}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('Flow("a", None, "nosuchspike n1=5")', "no program sfnosuchspike"),
        ('Flow("a", None, "true", stdout=0)', "did not write a.rsf"),
        ('Flow("a", None, "true"); Flow("a", None, "false")', "two flows make a.rsf"),
        ('Flow("a", "b", "rradd ${SOURCES[1]}")', "SConstruct, line 2"),
        ('Parameter("rank", 3)', "rank=2.5: the value must be a whole number"),
        ('Claim("x", 1.0)', "within="),
    ],
)
def test_a_mistake_is_one_line(project, body, message):
    project.write(body)
    result = project.scons("rank=2.5", check=False)
    assert result.returncode != 0
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1
