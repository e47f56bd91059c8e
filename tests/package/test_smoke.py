"""Each filter does its job on each solver. This is quick enough for tests/lowest."""

import rsfrank
from rsfrank import io


def test_every_filter_from_segy_to_a_sheet(shell, tmp_path):
    shell("sfrrsynth model=quiaro | sfrrwindow n1=128 n2=12 n3=12 > clean.rsf")
    clean = io.read(tmp_path / "clean.rsf")
    io.write_segy(tmp_path / "in.sgy", rsfrank.add_noise(clean, snr=0), dt=0.004)
    noisy = io.read_segy(tmp_path / "in.sgy")
    shell(
        "sfrrsegyread tape=in.sgy | RSFRANK_KERNEL=numpy sfdrr rank=3 |"
        "sfrrqc like=in.sgy png=qc.png > twin.rsf"
    )
    results = {
        "the NumPy twin": io.read(tmp_path / "twin.rsf"),
        "dense": rsfrank.mssa(noisy, rank=3, solver="dense"),
        "odrr": rsfrank.odrr(noisy, rank=3, robust=True),
        "rpca": rsfrank.rpca(noisy),
        "autorank": rsfrank.autorank(noisy),
    }
    assert [name for name, each in results.items() if rsfrank.snr(each, clean) < 5] == []
    assert (tmp_path / "qc.png").stat().st_size > 10_000
