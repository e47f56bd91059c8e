"""The five programs, run from a shell."""

import csv

import numpy as np
import pytest

import rsfrank
from reference import planes, relative_error, snr, with_noise
from rsfrank import io

DT = 0.004
FIVE = ["mssa", "drr", "odrr", "autorank", "rpca"]
each_program = pytest.mark.parametrize("name", FIVE)


@pytest.fixture
def noisy(tmp_path):
    data = with_noise(planes((24, 12), samples=160), 3)
    axes = [io.Axis(160, DT, 0.1, "Time", "s"), io.Axis(12, 25, 100, "X", "m"), io.Axis(24, 2, 7)]
    io.write(tmp_path / "in.rsf", data, axes, survey="North")
    return data


@pytest.mark.parametrize(
    ("prefix", "solver", "tolerance"),
    [("", "dense", 1e-5), ("", "auto", 1e-3), ("RSFRANK_KERNEL=numpy", "lanczos", 1e-3)],
)
def test_the_authors_outputs(shared, shell, tmp_path, prefix, solver, tolerance):
    folder = shared / "oracle"
    cases = list(csv.DictReader((folder / "cases.tsv").read_text().splitlines(), delimiter="\t"))
    assert len(cases) >= 8
    for case in cases:
        command = f"{prefix} {case['command']} solver={solver} out=stdout < {case['input']}"
        shell(f"{command} > '{tmp_path}/out.rsf'", cwd=folder)
        found, expected = io.read(tmp_path / "out.rsf"), io.read(folder / case["expected"])
        assert relative_error(found.data, expected.data) < tolerance, case


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("mssa", {}),
        ("drr", {}),
        ("odrr", {"rank": 8}),
        ("autorank", {"rule": "trickett"}),
        ("autorank", {}),
        ("rpca", {}),
    ],
    ids=str,
)
def test_the_default_solver_agrees_with_dense_on_noisy_f3(shared, name, options):
    data = with_noise(io.read(shared / "field/f3-cube.rsf").data[40:63, 40:63, :150], 0)
    run = getattr(rsfrank, name)
    # rule=auto reproduces no paper, and stops its solver once the error is far under the noise.
    bound = 1e-3 if options or name != "autorank" else 0.02
    assert (
        relative_error(run(data, DT, **options), run(data, DT, solver="dense", **options)) < bound
    )


@pytest.mark.parametrize("name", ["mssa", "drr"])
def test_reconstruction_agrees_with_dense_on_noisy_f3(shared, name):
    data = with_noise(io.read(shared / "field/f3-cube.rsf").data[:15, :15], 0)
    options = {"mask": np.random.default_rng(0).random((15, 15)) > 0.3}
    run = getattr(rsfrank, name)
    assert relative_error(run(data, DT, **options), run(data, DT, solver="dense", **options)) < 1e-3


def test_the_headline_pipeline(shared, shell):
    cube = shared / "field/f3-cube.rsf"
    shell(f"< '{cube}' sfrrnoise snr=0 seed=1 | sfodrr rank=8 > clean.rsf")
    assert float(shell(f"< clean.rsf sfrrsnr ref='{cube}'").stdout) > 10


@each_program
def test_a_program_equals_its_function_and_its_history_repeats_it(name, noisy, shell, tmp_path):
    assert shell(f"cat in.rsf | sf{name} noise=noise.rsf > out.rsf").stderr == ""
    out, source = io.read(tmp_path / "out.rsf"), io.read(tmp_path / "in.rsf")
    np.testing.assert_array_equal(out.data, getattr(rsfrank, name)(source))
    assert (out.axes, out.header["survey"]) == (source.axes, "North")
    np.testing.assert_allclose(io.read(tmp_path / "noise.rsf").data, noisy - out.data, atol=1e-6)
    shell(
        f"< in.rsf sf{name} fmax=70 w2=10 > first.rsf; < in.rsf sf{name} par=first.rsf > again.rsf"
    )
    first, again = (io.read(tmp_path / file).data for file in ("first.rsf", "again.rsf"))
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, out.data)


def test_ranks_are_placed_at_the_centres_of_tiles(noisy, shell, tmp_path):
    options = "rule=trickett w1=80 w2=0 w3=12 fmin=10 fmax=50"
    shell(f"< in.rsf sfautorank {options} ranks=ranks.rsf > out.rsf")
    ranks = io.read(tmp_path / "ranks.rsf")
    found = [(axis.n, axis.d, axis.o) for axis in ranks.axes]
    step = 250 / 128
    expected = [(21, step, 5 * step), (3, 0.16, 0.258), (1, 300, 237.5), (3, 12, 18)]
    np.testing.assert_allclose(found, expected, rtol=1e-6)
    assert 1 <= np.median(ranks.data) <= 4


@pytest.mark.parametrize(
    ("prefix", "option", "path"),
    [
        ("", "", "C kernel"),
        ("", "solver=dense", "dense SVD"),
        ("RSFRANK_KERNEL=numpy", "", "NumPy"),
    ],
)
def test_verb_says_which_path_runs(noisy, shell, prefix, option, path):
    said = shell(f"< in.rsf {prefix} sfmssa verb=y fmax=20 {option} > out.rsf").stderr
    assert path in said
    assert "w1=100" in said


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("sfmssa rank=40 w2=6 w3=5", "rank=40 is too large"),
        ("sfmssa embed=e dim=2", "12 x 1 matrix"),
        ("sfdrr fmin=60 fmax=20", "empty"),
        ("sfdrr fmin=200", "Nyquist"),
        ("sfdrr rank=3.9", "whole number"),
        ("sfdrr damp=0", "damp=0"),
        ("sfodrr nfft=32", "nfft=32 is shorter"),
        ("sfodrr overlap=1", "overlap=1"),
        ("sfodrr embed=c,c,c", "3 spatial axes"),
        ("sfodrr keep=y", "mask="),
        ("sfodrr memsize=1", "raise memsize"),
        ("sfodrr nfft=1000000000000", "smaller"),
        ("sfautorank rule=best", "trickett"),
        ("sfrpca mu=-1", "mu=-1"),
        ("sfrpca noise=in.rsf", "in.rsf"),
        ("sfrrwindow n1=1 n2=5 | sfrrput d1=0 | sfmssa", "d1"),
    ],
)
def test_bad_input_gets_one_line(noisy, shell, tmp_path, command, cause):
    before = set(tmp_path.iterdir())
    result = shell(f"< in.rsf {command} > out.rsf", check=False)
    [line] = result.stderr.splitlines()
    assert result.returncode == 1
    assert cause in line
    assert set(tmp_path.iterdir()) - before == {tmp_path / "out.rsf"}
    assert (tmp_path / "out.rsf").read_bytes() == b""


@each_program
def test_zeros_a_single_trace_and_tiles_larger_than_the_data(name):
    run = getattr(rsfrank, name)
    assert not run(np.zeros((12, 11, 50), np.float32), DT).any()
    clean = planes((12, 11))
    data = with_noise(clean, 0)
    with pytest.warns(UserWarning, match="single trace"):
        assert relative_error(run(data[0, 0], DT), data[0, 0]) < 1e-6
    oversized = run(data, DT, w1=999, w2=99, w3=99)
    np.testing.assert_array_equal(oversized, run(data, DT, w1=0, w2=0, w3=0))
    assert snr(oversized, clean) > 3


@pytest.mark.parametrize(
    "options",
    [
        {"rank": 2.5},
        {"w2": -1},
        {"dim": 6},
        {"embed": "x"},
        {"keep": "n"},
        {"fmin": np.nan},
        {"dt": 0},
        {"dt": None},
    ],
    ids=str,
)
def test_functions_check_their_arguments(options):
    with pytest.raises(rsfrank.InputError, match=next(iter(options))):
        rsfrank.drr(planes((12,)), **({"dt": DT} | options))


def test_functions_leave_their_input_alone_and_take_any_layout():
    data = (100 * with_noise(planes((12, 11)), 0)).astype(np.int16)
    awkward = np.asfortranarray(data.astype(">i2"))
    awkward.flags.writeable = False
    np.testing.assert_array_equal(rsfrank.drr(awkward, DT), rsfrank.drr(data.astype("f4"), DT))
