import numpy as np
import pytest

from rsfrank import io


def test_the_middle_is_cut_below_the_mute_and_keeps_its_coordinates(shell, tmp_path):
    survey = np.random.default_rng(1).normal(size=(2, 9, 3, 100)).astype(np.float32)
    survey[..., :60] = 0
    io.write(tmp_path / "survey.rsf", survey, d1=0.004, d3=25, o3=100)
    shell("< survey.rsf sfrrcrop n1=20 n2=5 n3=5 > cube.rsf")
    cube = io.read(tmp_path / "cube.rsf")
    assert np.array_equal(cube.data, survey[0, 2:7, :, 60:80])
    assert [axis.o for axis in cube.axes] == pytest.approx([0.24, 0, 150])


@pytest.mark.parametrize(
    ("data", "message"), [(np.ones((5, 9)), "not a cube"), (np.zeros((4, 5, 9)), "all zeros")]
)
def test_data_that_cannot_be_shown_are_refused(shell, tmp_path, data, message):
    io.write(tmp_path / "in.rsf", data, d1=0.004)
    result = shell("< in.rsf sfrrcrop > out.rsf", check=False)
    assert result.returncode != 0
    assert message in result.stderr
