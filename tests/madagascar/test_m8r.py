"""Madagascar's Python module and ours. Each script runs apart, since m8r keeps global state."""

import shlex
import sys

import numpy as np
import pytest

import rsfrank
from rsfrank import io

pytestmark = [pytest.mark.madagascar, pytest.mark.usefixtures("cube")]


@pytest.fixture
def result_of(sh):
    """Runs a script that sets `result`, and returns that."""

    def run(script, before=""):
        whole = f"import m8r, rsfrank, numpy as np\n{script}\nnp.save('result', result)"
        sh(f"{before} {shlex.quote(sys.executable)} -c {shlex.quote(whole)}")
        return np.load("result.npy")

    return run


@pytest.mark.parametrize("chain", ["Filter('drr')", "Filter('scale')(dscale=1.0).drr"])
def test_a_filter_on_a_bare_array(result_of, chain):
    result = result_of(f"result = m8r.{chain}(rank=3)[rsfrank.io.read('in.rsf').data]")
    expected = rsfrank.drr(io.read("in.rsf").data, 0.004, rank=3)
    np.testing.assert_allclose(result, expected, atol=1e-5)


@pytest.mark.parametrize(
    "file",
    [
        "m8r.File('ms.rsf')",
        "m8r.Input('ms.rsf')",
        "m8r.Input()",
        "m8r.Filter('dd')(form='xdr')[m8r.File('ms.rsf')]",
    ],
)
def test_our_functions_take_dt_from_a_file(sh, result_of, file):
    sh("< in.rsf sfput d1=2 unit1=ms > ms.rsf")
    result = result_of(f"result = rsfrank.drr({file}, rank=2, fmax=50)", "< ms.rsf sfwindow |")
    expected = rsfrank.drr(io.read("in.rsf").data, 0.002, rank=2, fmax=50)
    np.testing.assert_allclose(result, expected, atol=1e-5)


def test_a_file_made_from_an_array_and_then_changed(result_of):
    script = "file = m8r.File(np.ones((2, 3), 'f')); file[0] = 5\n"
    script += "result, dt = rsfrank.io.as_array(file); assert dt is None"
    assert result_of(script).tolist() == [[5, 5, 5], [1, 1, 1]]


@pytest.mark.parametrize("out", ["", "out=stdout"])
def test_files_pass_both_ways(sh, result_of, out):
    sh(f"< in.rsf sfdrr rank=2 {out} > ours.rsf")
    io.write("written.rsf", io.read("ours.rsf"))
    script = """
ours, written, theirs = m8r.Input('ours.rsf'), m8r.Input('written.rsf'), m8r.Output('theirs.rsf')
result = ours.read() + written.read()
for number in (1, 2, 3):
    theirs.put(f'n{number}', ours.int(f'n{number}'))
theirs.put('d1', written.float('d1'))
theirs.write(result)
theirs.close()"""
    result = result_of(script)
    np.testing.assert_array_equal(result, 2 * io.read("ours.rsf").data)
    np.testing.assert_array_equal(io.read("theirs.rsf").data, result)
    assert io.read("theirs.rsf").axes[0].d == 0.004
