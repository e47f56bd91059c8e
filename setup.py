"""Builds the optional C kernel and turns each file in programs/ into a command."""

import copy
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

PACKAGE = Path("user/rsfrank")
PROGRAMS = sorted(path.stem for path in (PACKAGE / "programs").glob("[a-z]*.py"))

KERNEL = Extension(
    "rsfrank.linalg._kernel",
    sources=sorted(path.as_posix() for path in PACKAGE.glob("linalg/csrc/*.c")),
    depends=sorted(path.as_posix() for path in PACKAGE.glob("linalg/csrc/*.h")),
    # Each build_*.c names its own instruction set, so the result runs on any processor.
    # Unsigned zeros let the compiler drop the additions of padding from the transforms.
    extra_compile_args=["-O2", "-g0", "-fno-math-errno", "-fno-signed-zeros", "-ffp-contract=fast"],
    # Without a compiler the install goes on, and the NumPy twin does the work.
    optional=True,
)


class BuildKernel(build_ext):
    def build_extension(self, ext: Extension) -> None:
        # Scheduling for register pressure speeds the transforms by a tenth, but only GCC has it.
        try:
            super().build_extension(with_flags(ext, "-fschedule-insns", "-fsched-pressure"))
        except CompileError:
            super().build_extension(ext)


def with_flags(ext: Extension, *flags: str) -> Extension:
    changed = copy.copy(ext)
    changed.extra_compile_args = [*ext.extra_compile_args, *flags]
    return changed


setup(
    ext_modules=[KERNEL],
    cmdclass={"build_ext": BuildKernel},
    entry_points={"console_scripts": [f"sf{name} = rsfrank.launch:{name}" for name in PROGRAMS]},
)
