import io
import warnings

import numpy as np
import pandas as pd
import pytest
from reading import CASES, EDGELESS, listed, saying
from scipy.io import loadmat

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_matrices_in_memory():
    warnings.filterwarnings("ignore", f".*{EDGELESS}")
    frames = {path.stem: pd.read_csv(path, index_col=0) for path in sorted(CASES.glob("matrices/*"))}
    assert listed(mx.from_matrices(frames)) == "ash-elm rail 1, ash-elm road 1"
    assert listed(mx.from_matrices([frames["rail"].iloc[::-1]])) == "ash-elm 0 1"
    assert listed(mx.from_matrices([frames["rail"]], nodes="xyz")) == "x-y 0 1"
    assert listed(mx.from_matrices([pd.read_csv(io.StringIO(",7,5\n5,2,0\n7,0,2"), index_col=0)])) == "5-7 0 2"
    assert listed(mx.from_matrices(loadmat(CASES / "cell.mat")["A"])) == "0-1 0 1, 0-1 1 1"
    with pytest.raises(ValueError, match="Only some matrices have labels"):
        mx.from_matrices([*frames.values(), np.eye(3)])
    with saying("not symmetric"):
        mx.from_matrices([np.roll(np.eye(3), 1, axis=1)])


CHAIN = np.array([[0, 1, 0], [1, 0, 2], [0, 2, 0]])


def test_other_shapes_of_matrices():
    warnings.filterwarnings("ignore", f".*{EDGELESS}")
    frame = pd.DataFrame(CHAIN)
    assert listed(mx.from_matrices([np.ma.masked_equal(CHAIN, 2)])) == "0-1 0 1"
    assert listed(mx.from_matrices(pd.Series({"x": CHAIN}))) == "0-1 x 1, 1-2 x 2"
    assert listed(mx.from_matrices([frame, frame.iloc[::-1, ::-1]])) == "0-1 0 1, 0-1 1 1, 1-2 0 2, 1-2 1 2"
    with pytest.raises(ValueError, match="weight nan"):
        mx.from_matrices([[[0, None], [1, 0]]])
    with saying("by position"):
        mx.from_matrices([pd.DataFrame(CHAIN, list("abc"), list("abc"))], nodes=list("cbd"))


@pytest.mark.parametrize("axis", [0, 1, 2])
def test_a_cube_is_sliced_where_the_slices_are_symmetric(axis):
    layers = [CHAIN, 3 * CHAIN, np.ones((3, 3)) - np.eye(3)]
    assert listed(mx.from_matrices(np.stack(layers, axis))) == listed(mx.from_matrices(layers))


def test_a_cube_that_symmetry_does_not_decide_gets_a_note():
    cube = np.arange(27).reshape(3, 3, 3)
    with saying("the first gave the layers.*list"):
        assert listed(mx.from_matrices(cube, True)) == listed(mx.from_matrices(list(cube), True))


def test_a_frame_of_a_matrix_that_r_wrote():
    with saying("that R puts"):
        assert (
            listed(mx.from_matrices([pd.read_csv(CASES / "r_unnamed_matrix.csv", index_col=0)])) == "1-2 0 1, 2-3 0 2"
        )
