"""user/ as a user directory of Madagascar's source tree."""

import ast
import os
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from rsfrank import programs
from rsfrank.cli import Param, Program

ROOT = Path(__file__).parents[2]
USER = ROOT / "user"
MAKE_MAINS = runpy.run_path(str(USER / "make_mains.py"))
PYTHON = shlex.quote(sys.executable)


def test_the_mains_are_in_step_with_the_parameter_tables():
    found = {file.name: file.read_text() for file in USER.glob("M*.py")}
    assert found == MAKE_MAINS["wanted"](), "run python user/make_mains.py"
    assert (USER / "rsfrank/api/options.py").read_text() == MAKE_MAINS["options_text"]()


def test_both_ways_to_install_compile_the_kernel_alike():
    def flags(file):
        return ast.literal_eval(re.search(r'\["-O[^]]*\]', file.read_text())[0])

    assert flags(USER / "SConstruct") == flags(ROOT / "setup.py")


@pytest.mark.madagascar
def test_any_help_text_survives_the_scraper(sh, tmp_path):
    text = "Trickett's n# [a] (b) \\n σ ''' \"\"\" 'end'"  # noqa: RUF001
    param = Param("key", "string", "f('x')", text, choices=("f('x')", "[y]"))
    program = Program("sfodd", text, run=print, description=text, params=[param])
    (tmp_path / "Modd.py").write_text(MAKE_MAINS["main_text"]("odd", program))
    script = """
import ast, io, rsf.doc
ast.parse(open('Modd.py').read())
page = io.StringIO()
rsf.doc.getprog('Modd.py', page, 'python')
exec(page.getvalue())
key = sfodd.pars['key']
print(ascii([s.strip() for s in (sfodd.desc, sfodd.cmts, key.desc, key.default, key.range)]))"""
    scraped = ast.literal_eval(sh(f"{PYTHON} -c {shlex.quote(script)}"))
    assert scraped == [text, text, text, "=f('x')", "[f('x')/[y]]"]


@pytest.mark.madagascar
def test_scons_install_gives_commands_manuals_and_m8r_filters(shell, tmp_path):
    source = Path(os.environ.get("RSFSRC", "/nowhere"))
    if not (source / "config.py").exists():
        pytest.skip("RSFSRC does not name Madagascar's configured source tree")
    copy, root = tmp_path / "src", tmp_path / "root"
    unneeded = {source: [".git", ".sconsign.dblite", "build", "book", "trip", "user"]}
    shutil.copytree(source, copy, ignore=lambda folder, _: unneeded.get(Path(folder), []))
    for folder in ("book/Recipes", "book/gallery"):
        shutil.copytree(source / folder, copy / folder)
    with (copy / "config.py").open("a") as config:
        config.write(f"\nRSFROOT = {str(root)!r}\n")
    (copy / "user").mkdir()
    (copy / "user/rsfrank").symlink_to(USER)

    # Of `scons install`, only what is ours or in Python: the C programs would take minutes.
    site = root / f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"
    commands = [root / f"bin/sf{name}" for name in [*programs.names(), "doc"]]
    targets = shlex.join(map(str, [*commands, site / "rsf", site / "rsfrank", site / "m8r.py"]))
    shell(f"{PYTHON} -m SCons -Q -j 2 {targets}", cwd=copy, env={"PYTHONPATH": ""})

    env = {"RSFROOT": str(root), "PYTHONPATH": str(site), "PAGER": "cat"}
    for name in programs.names():
        page = re.sub(".\b", "", shell(f"{root}/bin/sfdoc sf{name}", env=env).stdout)
        for param in programs.load(name).params:
            assert re.search(rf"\s{param.name}=.*{re.escape(' '.join(param.help.split()))}", page)
    script = """
import m8r, numpy as np, rsfrank
flat = np.ones((9, 1), 'f') * np.hanning(32).astype('f')
command = m8r.drr(rank=1, verb=True)
print(rsfrank.__file__, str(command).split()[0], np.allclose(command[flat], flat, atol=1e-4))"""
    (root / "bin/sfrm").symlink_to(Path(os.environ["RSFROOT"], "bin/sfrm"))
    result = shell(f"{PYTHON} -c {shlex.quote(script)}", env=env)
    assert result.stdout.split() == [f"{site}/rsfrank/__init__.py", f"{root}/bin/sfdrr", "True"]
    assert "C kernel" in result.stderr
