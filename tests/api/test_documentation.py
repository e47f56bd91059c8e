"""Each public function explains itself, and keeps in step with its program."""

import ast
import doctest
import inspect
import re
import typing

import numpy as np
import pytest

import rsfrank
from rsfrank import programs

FUNCTIONS = {
    name: getattr(module, name)
    for module in (rsfrank, rsfrank.io)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name)) and name != "as_array"
}
FILTERS = ["mssa", "drr", "odrr", "autorank", "rpca"]
RADII = [f"rect{axis}" for axis in range(1, 6)]
WINDOW = [f"{key}{axis}" for key in ("frame", "min", "max") for axis in range(1, 6)]
GRID = [f"{key}{axis}" for key in "ndo" for axis in range(2, 6)]
# Each function's program, and the parameters of the program that Python says in another way.
PROGRAMS = {
    **{name: (name, []) for name in FILTERS},
    **{name: (f"rr{name}", []) for name in ("fk", "fxdecon", "fxproject", "localfk")},
    **{name: (f"rr{name}", []) for name in ("linear", "common")},
    "seislet": ("rrseislet", ["dip", *RADII]),
    "similarity": ("rrsimilarity", RADII),
    "snr": ("rrsnr", []),
    "interp": ("rrinterp", ["coord", *GRID]),
    "nmo": ("rrnmo", ["velocity", "memsize"]),
    "bin_traces": ("rrbin", ["mask", "fold", "inv", "memsize", "coord", *GRID]),
    "deblend": ("rrdeblend", []),
    "add_noise": ("rrnoise", ["var", "rep", "mask"]),
    "qc_sheet": ("rrqc", ["ref", "like", "pdf", "png", "removed", "leakage", *RADII, *WINDOW]),
}
PYTHON_TYPES = {"int": "int", "float": "float", "bool": "bool", "string": "str", "output": "bool"}


def parameters(name):
    return inspect.signature(FUNCTIONS[name]).parameters


def section(name, title):
    pattern = rf"^{title}\n-+\n(.*?)(?=^[\w ]+\n-+\n|\Z)"
    found = re.search(pattern, inspect.getdoc(FUNCTIONS[name]), re.MULTILINE | re.DOTALL)
    assert found, f"{name} has no section {title}"
    return found[1]


def documented(name):
    """The text after the colon in each entry of Parameters, by parameter."""
    entries = re.findall(r"^(\w[\w, ]*) : (.*)\n    \S", section(name, "Parameters"), re.MULTILINE)
    return {key: kind for keys, kind in entries for key in keys.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_argument_is_named_typed_and_explained(name):
    assert documented(name).keys() == parameters(name).keys()
    vague = (inspect.Parameter.empty, typing.Any, "Any")
    untyped = {key for key, each in parameters(name).items() if each.annotation in vague}
    assert untyped <= {"scheduler", "dtype", "array"}
    result = inspect.signature(FUNCTIONS[name]).return_annotation
    assert result not in vague
    assert result in (None, "None") or section(name, "Returns").strip()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_stated_default_is_the_real_one(name):
    for key, kind in documented(name).items():
        default = parameters(name)[key].default
        if stated := re.search(r"default (\(.*\)|\S+)(?: and (\S+))?", kind):
            values = [ast.literal_eval(text) for text in stated.groups() if text]
            assert any(np.all(np.asarray(default) == value) for value in values), key
        else:
            assert default is inspect.Parameter.empty or not default, key


@pytest.mark.parametrize("name", FILTERS)
def test_a_filter_gives_advice_and_cites_its_paper(name):
    assert "Rules of thumb" in section(name, "Notes")
    assert re.search(r"\b20\d\d\b", section(name, "References"))
    assert typing.get_type_hints(FUNCTIONS[name])["fmax"] == float | None


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(section(name, "Examples"), {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_function_has_the_parameters_and_defaults_of_its_program(name):
    program, differently = PROGRAMS[name]
    for param in programs.load(program).params:
        if param.name in differently:
            continue
        keyword = parameters(name)["lambda_" if param.name == "lambda" else param.name]
        assert PYTHON_TYPES.get(param.kind, "") in keyword.annotation or param.name == "scheduler"
        expected = False if param.kind == "output" else param.default
        assert keyword.default == (keyword.empty if param.required else expected), param.name
        assert all(f'"{choice}"' in FUNCTIONS[name].__doc__ for choice in param.choices)


@pytest.mark.parametrize("name", FILTERS)
def test_a_filter_has_no_keywords_beyond_its_programs(name):
    table = {param.name for param in programs.load(name).params}
    keywords = {key.rstrip("_") for key in parameters(name)}
    assert keywords - table <= {"data", "dt", "axis", "sparse", "ranks"}


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("drr", "rnak", "rank"),
        ("mssa", "f_max", "fmax"),
        ("rpca", "lamda", "lambda_"),
        ("read_segy", "inline", "iline"),
    ],
)
def test_a_misspelt_keyword_names_the_nearest(name, typed, meant):
    with pytest.raises(TypeError, match=f"takes no {typed}=; did you mean {meant}=") as caught:
        FUNCTIONS[name](np.zeros((8, 32)), 0.004, **{typed: 3})
    assert isinstance(caught.value, rsfrank.InputError)
