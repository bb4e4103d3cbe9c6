"""Random networks, written in each format by other code than ours, come back the same."""

import csv
import warnings

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

import multiplexncp as mx
from multiplexncp.readers import interning, table, text

NODES = ["ash", "007", "São Paulo", "NA", "a & <b>", "東京", "7"]
LAYERS = ["rail", "road", "sea"]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@st.composite
def networks(draw):
    """Whether it is directed, and the weight of each (source, target, layer)."""
    directed = draw(st.booleans())
    pairs = [(a, b) for a in NODES for b in NODES if directed or a <= b]
    edges = st.sampled_from([(*pair, layer) for pair in pairs for layer in LAYERS])
    return directed, draw(st.dictionaries(edges, st.sampled_from([1.0, 2.0, 0.125, 1e-7, 3e20]), min_size=1))


def weights(net):
    rows = net.to_pandas().to_numpy().tolist()
    return {(*(row[:2] if net.directed else sorted(row[:2])), row[2]): row[3] for row in rows}


def matrices(directed, edges):
    found = {layer: pd.DataFrame(0.0, NODES, NODES) for layer in LAYERS}
    for (a, b, layer), weight in edges.items():
        for row, column in [(a, b)] if directed else [(a, b), (b, a)]:
            found[layer].loc[row, column] = weight
    return found


def save_hdf5(path, layers, names):
    """A cell array of matrices and one of names, laid out as in MATLAB 7.3."""
    with h5py.File(path, "w", userblock_size=512) as file:
        cells = {"A": [], "names": []}
        for k, layer in enumerate(layers):
            if k % 2:
                cells["A"].append(file.create_dataset(f"#refs#/m{k}", data=layer.T))
                continue
            group, matrix = file.create_group(f"#refs#/m{k}"), sparse.csc_array(layer)
            group.attrs["MATLAB_sparse"] = len(layer)
            group.update({"jc": matrix.indptr} | ({"data": matrix.data, "ir": matrix.indices} if matrix.nnz else {}))
            cells["A"].append(group)
        for k, name in enumerate(names):
            item = file.create_dataset(f"#refs#/n{k}", data=np.frombuffer(name.encode("utf-16-le"), "<u2")[:, None])
            item.attrs["MATLAB_class"] = np.bytes_("char")
            cells["names"].append(item)
        for name, items in cells.items():
            file.create_dataset(name, data=[[item.ref for item in items]], dtype=h5py.ref_dtype)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


@pytest.mark.parametrize("kind", ["graphml", "gexf", "gml"])
@settings(max_examples=15)
@given(networks())
def test_graph_files(tmp_path_factory, kind, network):
    (directed, edges), path = network, tmp_path_factory.mktemp("graph") / f"net.{kind}"
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_edges_from((a, b, {"layer": layer, "weight": weight}) for (a, b, layer), weight in edges.items())
    getattr(nx, f"write_{kind}")(graph, path)
    net = mx.read(path)
    assert (net.directed, weights(net)) == network


@pytest.mark.parametrize("kind", ["csv", "xlsx", "frames"])
@settings(max_examples=10)
@given(networks(), st.permutations(NODES), st.permutations(NODES))
def test_labelled_matrices(tmp_path_factory, kind, network, rows, columns):
    folder = tmp_path_factory.mktemp("matrices")
    frames = {name: frame.loc[rows, columns] for name, frame in matrices(*network).items()}
    frames["road"] = frames["road"].iloc[::-1]
    if kind == "csv":
        for name, frame in frames.items():
            frame.to_csv(folder / f"{name}.csv")
    elif kind == "xlsx":
        with pd.ExcelWriter(folder := folder / "net.xlsx", engine="openpyxl") as book:
            for name, frame in frames.items():
                frame.to_excel(book, sheet_name=name)
    net = mx.from_matrices(frames, network[0]) if kind == "frames" else mx.read(folder, network[0])
    assert weights(net) == network[1]


@pytest.mark.parametrize("kind", ["cell", "stack", "7.3"])
@settings(max_examples=10)
@given(networks())
def test_matlab_files(tmp_path_factory, kind, network):
    path, layers = tmp_path_factory.mktemp("matlab") / "net.mat", [m.to_numpy() for m in matrices(*network).values()]
    if kind == "7.3":
        save_hdf5(path, layers, NODES)
    else:
        cell = np.fromiter(map(sparse.csc_array, layers), object)
        saved = {"A": cell if kind == "cell" else np.stack(layers, axis=2), "names": np.array(NODES, object)}
        savemat(path, saved, do_compression=True)
    found = weights(mx.read(path, network[0]))
    assert {(a, b, LAYERS[int(k) - 1]): weight for (a, b, k), weight in found.items()} == network[1]


@pytest.mark.parametrize("kind", ["folder", "gephi", "sif"])
@settings(max_examples=15)
@given(networks())
def test_tables(tmp_path_factory, kind, network):
    (directed, edges), folder = network, tmp_path_factory.mktemp("tables")
    files = {}
    for (a, b, layer), weight in edges.items():
        name, header, row = {
            "folder": (f"{layer}.tsv", [["from", "to", "weight"]], [a, b, weight]),
            "gephi": (
                "g.tsv",
                [["Source", "Target", "Type", "Layer", "Weight"]],
                [a, b, "Directed" if directed else "Undirected", layer, weight],
            ),
            "sif": ("net.sif", [], [a, layer, b]),
        }[kind]
        files.setdefault(name, header).append(row)
    for name, rows in files.items():
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter="\t").writerows(rows)
    net = mx.read(folder if kind == "folder" else folder / name, None if kind == "gephi" else directed)
    assert weights(net) == (dict.fromkeys(edges, 1) if kind == "sif" else edges)


@settings(max_examples=15)
@given(
    st.lists(
        st.tuples(st.integers(0, 50), st.integers(1, 4), st.integers(5, 8)), min_size=3, unique_by=lambda row: row[0]
    )
)
def test_contact_lists(tmp_path_factory, contacts):
    path, rows = (
        tmp_path_factory.mktemp("contacts") / "tij.dat",
        [(31220 + 20 * t, i, j) for t, i, j in sorted(contacts)],
    )
    np.savetxt(path, rows, "%d")
    net = mx.read(path)
    assert weights(net) == {(str(i), str(j), str(t)): 1 for t, i, j in rows}
    assert list(net.layers.index) == [str(t) for t, _, _ in rows]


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


def outcome(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            net = mx.read(path, directed=True)
            result = net.state_nodes, net.to_pandas().to_numpy().tolist()
        except ValueError as error:
            result = str(error)
    return result, [str(each.message) for each in caught]


LABELS = ["a", "b", "7", "007", "é", "e\u0301", "a-rather-long-label"] * 6
LABELS += ['"a"', " b", "b ", '"x, y"', '"x\ny"', '5" disk', '"a""b"', "#c", "", "to", "\xa0"]
WEIGHTS = ["1", "2.5", "1e-3"] * 6 + ["0", "1.234", '"1,5"', "", "NA", "-1", "1e999", "1_0", "e", "1,1"]


@settings(max_examples=100)
@given(
    st.lists(st.tuples(*[st.sampled_from(LABELS)] * 3, st.sampled_from(WEIGHTS)), min_size=3), st.sampled_from(",\t ")
)
def test_blocks_of_text_read_as_rows_do(tmp_path_factory, rows, delimiter):
    path = tmp_path_factory.mktemp("blocks") / "edges.csv"
    path.write_text("\n".join(map(delimiter.join, [("from", "to", "layer", "weight"), *rows])), "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "BLOCK", 20)
        fast = outcome(path)
        patch.setattr(table, "add_block", lambda *_: False)
        assert fast == outcome(path)


def test_regular_text_needs_no_rows_and_survives_equal_digests(tmp_path, monkeypatch):
    path = tmp_path / "edges.csv"
    path.write_text("from,to,layer\n" + "".join(f'"Lee, {i % 7}",node {i},x\n' for i in range(40)))
    monkeypatch.setattr(text, "BLOCK", 50)
    with monkeypatch.context() as patch:
        patch.setattr(table.Collector, "add", None)
        expected = outcome(path)
    monkeypatch.setattr(interning, "_digests", lambda fields: np.char.str_len(fields).astype(np.uint64))
    assert outcome(path) == expected and len(expected[0][1]) == 40
