import h5py
import numpy as np
import pytest
from reading import CASES, save_hdf5, saying
from scipy import sparse
from scipy.io import savemat

import multiplexncp as mx
from multiplexncp.io.text import file as text

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_matlab_variables_and_limits(tmp_path, monkeypatch):
    path, ring = tmp_path / "net.mat", np.roll(np.eye(3), 1, axis=1)
    savemat(path, {"A": np.stack([ring] * 2, axis=2), "B": np.stack([ring] * 4, axis=2), "age": [5, 6, 7]})
    with pytest.raises(ValueError, match="several networks.*variable="):
        mx.read(path)
    with pytest.warns(UserWarning, match="directed, from row to column"):
        net = mx.read(path, variable="B")
    assert (net.n_layers, net.directed, net.nodes["age"].tolist()) == (4, True, [5, 6, 7])

    savemat(path, {"A": np.eye(200)}, do_compression=True)
    save_hdf5(tmp_path / "new.mat", [ring], "abc")
    with h5py.File(tmp_path / "new.mat", "r+") as file:
        file.create_dataset("B", (10**5, 10**5), float, chunks=True)
    monkeypatch.setattr(text, "MAX_BYTES", 10**5)
    for name in ("net.mat", "new.mat"):
        with pytest.raises(ValueError, match="too large"):
            mx.read(tmp_path / name)


def test_matlab_opens_no_other_file(tmp_path):
    for name in ("net.mat", "other.mat"):
        save_hdf5(tmp_path / name, [np.eye(2)], "ab")
    with h5py.File(tmp_path / "net.mat", "r+") as file:
        file["B"] = h5py.ExternalLink(str(tmp_path / "other.mat"), "/A")
    with pytest.raises(ValueError, match="links to data elsewhere"):
        mx.read(tmp_path / "net.mat")


def test_names_go_to_what_they_name(tmp_path):
    with saying("'player_names' names the nodes.*as many layers.*layer_names"):
        assert mx.read(CASES / "player_names.mat").state_nodes[:2] == [("ash", "1"), ("ash", "2")]
    assert mx.read(CASES / "layer_colors.mat").layers["layer_colors"].to_dict() == {"1": "red", "2": "blue"}
    stack = np.stack([1 - np.eye(3)] * 2, axis=2)
    texts = np.array(["bus", "rail"], object)
    savemat(tmp_path / "net.mat", {"net": {"A": stack, "layerNames": texts}})
    assert list(mx.read(tmp_path / "net.mat").layers.index) == ["bus", "rail"]
    savemat(tmp_path / "net.mat", {"A": stack, "modes": texts})
    with saying("'modes'.*not used.*layer_names"):
        mx.read(tmp_path / "net.mat")


def test_a_dense_multiplex_is_within_the_limits():
    net = mx.read(CASES / "dense_multiplex.mat")
    assert (net.n_nodes, net.n_layers, net.n_edges) == (2000, 3, 6000)


@pytest.mark.parametrize("version", ["4", "5"])
def test_a_sparse_matrix_that_only_declares_its_size_is_refused(tmp_path, version):
    shape = (10**8, 10**8 if version == "4" else 2)
    savemat(tmp_path / "net.mat", {"A": sparse.coo_array(([1.0], ([0], [1])), shape=shape)}, format=version)
    with pytest.raises(ValueError, match="too large.*100000000"):
        mx.read(tmp_path / "net.mat")
