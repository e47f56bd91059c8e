"""The functions give what their programs give, and say when something is amiss."""

import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure

import rsfrank
from rsfrank import InputError, io

DT = 0.004
CLEAN = rsfrank.poststack((8, 20, 64))
NOISY = rsfrank.add_noise(CLEAN, snr=0)


@pytest.mark.parametrize(
    ("command", "call"),
    [
        ("sfrrfk pclip=5 dim=2", lambda data: rsfrank.fk(data, pclip=5, dim=2)),
        ("sfrrseislet", rsfrank.seislet),
        ("sfrrlocalfk mirror=2 w1=24", lambda data: rsfrank.localfk(data, mirror=2, w1=24)),
        ("sfrrfxdecon lenf=2", lambda data: rsfrank.fxdecon(data, lenf=2)),
        ("sfrrfxproject lenf=2 fmax=40", lambda data: rsfrank.fxproject(data, lenf=2, fmax=40)),
        (
            "sfrrnoise snr=3 field=6 hum=0.1 dead=0.2 seed=4",
            lambda data: rsfrank.add_noise(data, snr=3, field=6, hum=0.1, dead=0.2, seed=4),
        ),
        (
            "sfrrsimilarity other=clean.rsf rect1=10 rect2=5",
            lambda data: rsfrank.similarity(data, CLEAN),
        ),
    ],
)
def test_a_function_matches_its_program(command, call, shell, tmp_path):
    io.write(tmp_path / "in.rsf", NOISY, d1=DT)
    io.write(tmp_path / "clean.rsf", CLEAN, d1=DT)
    shell(f"< in.rsf {command} > out.rsf")
    found = call(io.read(tmp_path / "in.rsf"))
    assert found.dtype == np.float32 and found.any()
    np.testing.assert_allclose(found, io.read(tmp_path / "out.rsf").data, atol=1e-5)


@pytest.mark.parametrize("name", ["mssa", "drr", "odrr", "autorank", "rpca"])
def test_a_filter_takes_segy_and_its_result_goes_back(name, tmp_path):
    io.write_segy(tmp_path / "in.sgy", NOISY, dt=0.002)
    survey, function = io.read_segy(tmp_path / "in.sgy"), getattr(rsfrank, name)
    io.write_segy(tmp_path / "out.sgy", function(survey, fmax=90), like=survey)
    found = io.read_segy(tmp_path / "out.sgy").data
    np.testing.assert_array_equal(found, function(NOISY, 0.002, fmax=90))


def test_only_a_method_without_a_sparse_part_warns_of_it():
    with pytest.warns(UserWarning, match="use rpca") as caught:
        rsfrank.drr(NOISY, DT, sparse=True)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "sparse")
        assert rsfrank.rpca(NOISY[0], DT, sparse=True)[1].any()


def test_lambda_may_be_spelt_as_in_the_program():
    by_name = rsfrank.rpca(NOISY[0], DT, **{"lambda": 0.5})
    np.testing.assert_array_equal(by_name, rsfrank.rpca(NOISY[0], DT, lambda_=0.5))
    assert not np.array_equal(by_name, rsfrank.rpca(NOISY[0], DT))


def test_a_method_can_be_written_from_public_names_alone():
    class FirstTwo(rsfrank.Method):
        def __call__(self, slices, solver: rsfrank.Solver) -> rsfrank.Filtered:
            parts = solver.decompose(slices, 2)
            assert isinstance(parts, rsfrank.Decomposition)
            assert isinstance(solver.embedding, rsfrank.Embedding)
            weights = np.ones_like(parts.values)
            return rsfrank.Filtered(parts.rebuild(weights), weights)

    found = rsfrank.denoise(NOISY, DT, method=FirstTwo(), solver="dense")
    np.testing.assert_allclose(found, rsfrank.mssa(NOISY, DT, rank=2, solver="dense"), atol=1e-6)


def test_the_qc_sheet_is_a_figure_of_the_data():
    figure = rsfrank.qc_sheet(NOISY.T, CLEAN.T, DT, axis=0, frames={3: 2}, title="Costs $1 or $2")
    assert isinstance(figure, Figure)
    shown = [axes.images[0].get_array() for axes in figure.axes[:3]]
    for image, wanted in zip(shown, (NOISY, CLEAN, NOISY - CLEAN), strict=True):
        np.testing.assert_allclose(image, wanted[2], atol=1e-6)
    assert figure.texts[0].get_text() == r"Costs \$1 or \$2"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rsfrank.denoise(NOISY, DT, method="drr"), "call it by name"),
        (lambda: rsfrank.denoise(NOISY, DT, method=rsfrank.FixedRank), "give an instance"),
        (lambda: rsfrank.add_noise(CLEAN), "no noise is named"),
        (lambda: rsfrank.add_noise(CLEAN, hum=0.1), "pass dt"),
        (lambda: rsfrank.snr(NOISY, CLEAN[1:]), "one shape"),
        (lambda: rsfrank.snr(NOISY * np.nan, CLEAN), "NaN"),
        (lambda: rsfrank.similarity(NOISY, CLEAN, 5), "a radius per axis"),
        (lambda: rsfrank.qc_sheet(NOISY, CLEAN[0], DT), "one shape"),
        (lambda: rsfrank.qc_sheet(NOISY, CLEAN, DT, frames={0: 1}), "keys from 1"),
        (lambda: rsfrank.poststack((20, 64)), "must have 3 lengths"),
        (lambda: rsfrank.paper_model("bai"), "one of bai-linear"),
    ],
)
def test_bad_input_gets_one_clear_line(call, message):
    with pytest.raises(InputError, match=message):
        call()
