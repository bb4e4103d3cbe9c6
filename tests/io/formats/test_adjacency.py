import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reading import listed, saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    "text",
    [
        '"","X1","X2","X3"\n"1",0,1,0\n"2",1,0,2\n"3",0,2,0',
        '"X1" "X2" "X3"\n"1" 0 1 0\n"2" 1 0 2\n"3" 0 2 0',
        "id;X3;X1;X2\n1;0;0;1\n2;2;1;0\n3;0;0;2",
    ],
)
def test_matrices_whose_header_r_began_with_x(text_file, text):
    with saying("X that R puts"):
        assert listed(mx.read(text_file(text))) == "1-2 1 1, 2-3 1 2"


def test_a_matrix_from_r_that_is_longer_than_the_head(text_file):
    ids = range(1, 1011)
    frame = pd.DataFrame(np.eye(1010, k=1, dtype=int), ids, [f"X{i}" for i in ids])
    with saying("X that R puts"):
        assert mx.read(text_file(frame.to_csv()), directed=True).n_nodes == 1010


def test_labels_that_begin_with_x_of_their_own(text_file):
    assert listed(mx.read(text_file(",X1,X2\nX1,0,1\nX2,1,0"))) == "X1-X2 1 1"
    with saying("not both", "no edges.*X3"):
        assert listed(mx.read(text_file(",X1,X2,X3\n5,0,1,0\n2,1,0,0"))) == "2-X1 1 1, 5-X2 1 1"


@pytest.mark.parametrize("n", [3, 7])
def test_matrices_of_true_and_false(text_file, tmp_path, n):
    labels = list("abcdefg"[:n])
    frame = pd.DataFrame(nx.to_numpy_array(nx.path_graph(n)) > 0, labels, labels)
    expected = listed(mx.from_matrices({"1": frame}))
    frame.to_excel(tmp_path / "net.xlsx", sheet_name="1")
    assert listed(mx.read(tmp_path / "net.xlsx")) == expected
    assert listed(mx.read(text_file(frame.to_csv().replace("True", "TRUE").replace("False", "FALSE")))) == expected
    with saying("adjacency matrix"):
        assert listed(mx.read(text_file(frame.to_csv(index=False)))) == expected
    with saying("adjacency matrix"):
        net = mx.read(text_file(frame.to_csv(index=False, header=False)))
    assert listed(net) == ", ".join(f"{i}-{i + 1} 1 1" for i in range(1, n))


@pytest.mark.parametrize("form", ["folder", "workbook"])
@pytest.mark.parametrize(
    ("other", "note", "n_edges"),
    [
        ("0,1,0 0,0,1 1,0,0", "as directed", 5),
        ("0,1,0 1,0,1 0,1,0", "as directed", 4),
        ("0,1,0 0,0,1 0,0,0", "half", 4),
    ],
)
def test_a_triangle_is_a_half_only_among_triangles(tmp_path, form, other, note, n_edges):
    layers = {"x": "0,1,1 0,0,0 0,0,0", "y": other}
    with pd.ExcelWriter(tmp_path / ".net.xlsx") as book:
        for name, text in layers.items():
            frame = pd.DataFrame([row.split(",") for row in text.split()], list("abc"), list("abc"))
            frame.to_csv(tmp_path / f"{name}.csv")
            frame.to_excel(book, sheet_name=name)
    with saying(note):
        net = mx.read(tmp_path if form == "folder" else tmp_path / ".net.xlsx")
    assert (net.directed, net.n_edges) == (note != "half", n_edges)


def test_the_zeros_of_a_dense_matrix_may_pack_well(tmp_path, monkeypatch):
    monkeypatch.setattr("multiplexncp.io.text.file.SMALL", 1000)
    np.savetxt(tmp_path / "net.txt.gz", np.eye(300, k=1))
    with saying("adjacency matrix"):
        assert mx.read(tmp_path / "net.txt.gz", directed=True).n_edges == 299
