"""A scratch project, built with the real scons."""

import re
import textwrap

import pytest


class Project:
    def __init__(self, folder, shell):
        self.folder = folder
        self._shell = shell

    def write(self, body, name="SConstruct", *, head="from rsfrank.proj import *", end="End()"):
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{head}\n{textwrap.dedent(body)}\n{end}\n")

    def run(self, command, *, inside=".", **keywords):
        return self._shell(command, cwd=self.folder / inside, **keywords)

    def scons(self, arguments="", **keywords):
        return self.run(f"scons -Q {arguments}", **keywords)

    def rebuilt(self, arguments="", **keywords):
        """The names, without suffix, of the files that one more build writes to."""
        output = self.scons(arguments, **keywords).stdout
        return set(re.findall(r"> ([\w/-]+)\.\w+$", output, re.M))

    def files(self):
        found = (path for path in self.folder.rglob("*") if path.is_file())
        return {str(path.relative_to(self.folder)) for path in found if path.name != ".sconsign"}

    def __truediv__(self, name):
        return self.folder / name


@pytest.fixture
def project(tmp_path, shell):
    """Its folder's name has spaces, a quote and a dollar sign, as a user's may."""
    folder = tmp_path / "Jo's $5 project"
    folder.mkdir()
    return Project(folder, shell)


@pytest.fixture
def plain_project(tmp_path, shell):
    """For rsf.proj, which needs a plain path."""
    folder = tmp_path / "project"
    folder.mkdir()
    return Project(folder, shell)
