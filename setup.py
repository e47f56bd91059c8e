"""Builds the optional C kernel and turns each file in programs/ into a command."""

from pathlib import Path

from setuptools import setup

PROGRAMS = sorted(path.stem for path in Path("user/rsfrank/programs").glob("[a-z]*.py"))

setup(
    entry_points={"console_scripts": [f"sf{name} = rsfrank.launch:{name}" for name in PROGRAMS]},
)
