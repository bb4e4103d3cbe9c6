import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from oracle import cases
from scipy import sparse

import multiplexncp as mx
from multiplexncp.networks.network import components

EDGES = [("a", "b", "bus", 2), ("b", "c", "bus", 1), ("a", "b", "rail", 3), ("c", "c", "rail", 5)]


def weights(net):
    matrix, states = net.supra_adjacency().tocoo(), net.state_nodes
    return {(states[u], states[w]): weight for u, w, weight in zip(matrix.row, matrix.col, matrix.data)}


def test_counts_tensor_and_aggregate():
    net = mx.from_pandas(EDGES)
    assert (net.n_nodes, net.n_layers, net.n_state_nodes, net.n_edges) == (3, 2, 6, 4)
    tensor = net.adjacency_tensor(omega=0.5).toarray()
    assert (tensor[0, 1, 1, 1], tensor[1, 1, 0, 1], tensor[2, 1, 2, 1], tensor[0, 0, 0, 1]) == (3, 3, 5, 0.5)
    assert net.aggregate().supra_adjacency().toarray().tolist() == [[0, 5, 0], [5, 0, 1], [0, 1, 5]]


def test_reverse_turns_every_edge():
    net = mx.from_pandas(EDGES, directed=True)
    assert weights(net.reverse()) == {(head, tail): weight for (tail, head), weight in weights(net).items()}


def test_largest_component_joins_copies_and_keeps_attributes():
    nodes = pd.DataFrame({"age": range(5)}, index=list("xyabc"))
    net = mx.from_pandas([("x", "y", "bus"), ("a", "b", "bus"), ("b", "c", "rail")], nodes=nodes).largest_component()
    assert net.nodes["age"].to_dict() == {"a": 2, "b": 3, "c": 4}
    assert net.n_edges == 2


@given(cases(n_nodes=14))
def test_components_agree_with_networkx(case):
    net = case.walk.network
    part = components(net.supra_adjacency())
    ours = {frozenset(state for state, own in zip(net.state_nodes, part) if own == each) for each in part}
    assert ours == set(map(frozenset, nx.connected_components(net.to_networkx().to_undirected())))


@given(cases())
@pytest.mark.filterwarnings("error")
def test_round_trips(case):
    net = case.walk.network
    assert weights(mx.from_pandas(net.to_pandas(), net.directed)) == weights(net)
    assert weights(mx.from_networkx(net.to_networkx())) == weights(net)


def test_other_forms_give_the_same_network():
    net = mx.from_pandas(EDGES)
    bus, rail = np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]]), sparse.csr_array([[0, 3, 0], [3, 0, 0], [0, 0, 5]])
    assert weights(mx.from_matrices({"bus": bus, "rail": rail}, nodes="abc")) == weights(net)
    multigraph = nx.MultiGraph([(a, b, {"layer": layer, "weight": w}) for a, b, layer, w in EDGES])
    assert weights(mx.from_networkx(multigraph)) == weights(net)
    graphs = {
        name: nx.Graph([(a, b, {"weight": w}) for a, b, layer, w in EDGES if layer == name]) for name in ("bus", "rail")
    }
    assert weights(mx.from_networkx(graphs)) == weights(net)


def test_interlayer_edges_and_declared_state_nodes():
    table = pd.DataFrame({"from": ["a", "a"], "to": ["b", "b"], "layer": ["x", "x"], "target_layer": [None, "y"]})
    net = mx.from_pandas(table, state_nodes=[("c", "y")])
    assert (net.n_edges, net.n_interlayer_edges, net.layer("y")) == (2, 1, [("b", "y"), ("c", "y")])


@pytest.mark.parametrize("weight", [-1, np.nan, np.inf])
def test_bad_weights(weight):
    with pytest.raises(ValueError, match="'a' to 'b' in layer 'bus'.*finite and not negative"):
        mx.from_pandas([("a", "b", "bus", weight)])


@pytest.mark.parametrize("edges", [[], [("a", "b", "bus", 0)]])
def test_empty_network(edges):
    with pytest.raises(ValueError, match="empty"):
        mx.from_pandas(edges)


def test_unknown_labels_suggest_near_ones(aucs):
    walk = mx.relaxed_walk(aucs, 0.1)
    with pytest.raises(ValueError, match="no layer 'Lunch'. Did you mean 'lunch'"):
        aucs.layer("Lunch")
    with pytest.raises(KeyError, match="no node 'u123'. Did you mean 'U123'"):
        mx.aclcut(walk, "u123")
    with pytest.raises(ValueError, match="'U102' is not in layer 'facebook'. It is in 'lunch'"):
        mx.aclcut(walk, ("U102", "facebook"))


def test_labels_stay_text_in_html():
    walk = mx.relaxed_walk(mx.from_pandas([("<b>", "c", "<i>"), ("c", "d", "<i>")]), 0.1)
    for shown in (walk.network, mx.aclcut(walk, "<b>")):
        assert "&lt;i&gt;" in shown._repr_html_() and "<i>" not in shown._repr_html_()


def test_the_core_loads_no_plotting_or_jupyter():
    code = "import sys, multiplexncp as mx; mx.ncp, mx.refine, mx.read, mx.datasets; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "numba" in loaded
    assert not {"matplotlib", "IPython", "papermill", "ipywidgets", "nbformat", "networkx", "h5py"} & set(loaded)


def test_reweight():
    nodes = pd.DataFrame({"age": range(4)}, index=list("dabc"))
    net = mx.from_pandas([("c", "d", "air", 4), *EDGES[:3]], nodes=nodes)
    lighter = net.reweight({"air": 0, "bus": 0.5})
    assert weights(lighter) == weights(mx.from_pandas([("a", "b", "bus", 1), ("b", "c", "bus", 0.5), EDGES[2]]))
    assert list(lighter.layers.index) == ["bus", "rail"] and lighter.nodes["age"].to_dict() == {"a": 1, "b": 2, "c": 3}
    assert net.reweight("equal").to_pandas().groupby("layer")["weight"].sum().tolist() == pytest.approx([10 / 3] * 3)
    assert net.to_pandas()["weight"].sum() == 10


def test_reweight_keeps_the_edges_between_remaining_layers():
    table = pd.DataFrame({"from": "a", "to": list("baa"), "layer": "x", "target_layer": list("xyz"), "weight": 3})
    net = mx.from_pandas(table, directed=True).reweight({"x": 2, "y": 0})
    assert weights(net) == {(("a", "x"), ("b", "x")): 6, (("a", "x"), ("a", "z")): 3}


@pytest.mark.parametrize(
    ("factors", "cause"),
    [
        ({"Bus": 1}, "Did you mean 'bus'"),
        ({"bus": -1}, "at least 0"),
        ({"bus": 0, "rail": 0}, "empty"),
        ("same", "'equal'"),
    ],
)
def test_bad_factors(factors, cause):
    with pytest.raises(ValueError, match=cause):
        mx.from_pandas(EDGES).reweight(factors)
