import igraph as ig
import networkx as nx
import pandas as pd
import pytest
from reading import listed, saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_graphs_in_memory():
    graph = nx.MultiGraph([("a", "b", {"type": "x", "km": 2}), ("a", "b", {"type": "y", "km": 3})])
    assert listed(mx.from_networkx(graph, layer="type", weight="km")) == "a-b x 2, a-b y 3"
    assert listed(mx.from_networkx(graph, layer=None, weight=None)) == "a-b 1 2"
    with pytest.raises(ValueError, match="'tpye'.*Did you mean 'type'"):
        mx.from_networkx(graph, layer="tpye")
    with pytest.raises(ValueError, match="'kms' to use as weight"):
        mx.from_networkx(graph, layer="type", weight="kms")
    with saying("all are in one layer.*'type'", "'km'.* not used"):
        mx.from_networkx(graph)
    with saying("pairs of numbers"):
        mx.from_networkx(nx.grid_2d_graph(2, 2))


@pytest.mark.parametrize("extra", [{"duration": "20"}, {"Type": "Directed"}, {"target_layer": "y"}])
def test_unused_edge_attributes_are_named(extra):
    with saying(next(iter(extra))):
        mx.from_networkx(nx.Graph([("a", "b", {"layer": "x", **extra})]))


@pytest.mark.parametrize(
    ("graph", "note"),
    [
        (nx.Graph([(("x", "a"), ("x", "b")), (("y", "a"), ("y", "c"))]), "layer comes first"),
        (nx.Graph([(("a", "x"), ("b", "x"), {"layer": "x"})]), "node of its own"),
        ([nx.Graph([("a", "b", {"layer": "x"}), ("b", "c", {"layer": "y"})])], "several values"),
    ],
)
def test_graphs_that_give_layers_in_another_way(graph, note):
    with saying(note):
        mx.from_networkx(graph)


@pytest.mark.parametrize("keys", [("rail", "road"), (2020, 2021)])
def test_the_keys_of_multigraphs_are_named(keys):
    graph = nx.MultiGraph([("a", "b", keys[0], {}), ("a", "b", keys[1], {})])
    with saying(f"edge keys.*{keys[0]}.*set_edge_attributes"):
        assert listed(mx.from_networkx({"x": graph})) == "a-b x 2"
    with saying("all are in one layer", "edge keys"):
        mx.from_networkx(graph)
    assert listed(mx.from_networkx({"x": graph}, layer=None)) == "a-b x 2"
    assert listed(mx.from_networkx({"x": nx.MultiGraph([("a", "b"), ("a", "b")])})) == "a-b x 2"
    nx.set_edge_attributes(graph, {e: e[2] for e in graph.edges}, "layer")
    assert listed(mx.from_networkx(graph)) == f"a-b {keys[0]} 1, a-b {keys[1]} 1"


def test_igraph():
    graph = ig.Graph([(0, 1), (1, 0), (1, 2)], edge_attrs={"layer": [2019.0, 2019.0, 2020.0], "km": [2, 3, 4]})
    assert listed(mx.from_igraph(graph, weight="km")) == "0-1 2019 5, 1-2 2020 4"
    graph.vs["name"] = ["a", "b", "c"]
    graph.vs["age"] = [30, None, 50]
    net = mx.from_igraph(graph, weight=None)
    assert listed(net) == "a-b 2019 2, b-c 2020 1" and net.nodes["age"].dropna().to_dict() == {"a": 30, "c": 50}
    layers = {"x": ig.Graph.TupleList([("a", "b")], directed=True), "y": ig.Graph.TupleList([("c", "a")])}
    assert listed(mx.from_igraph(layers)) == "a>b x 1, a>c y 1, c>a y 1"
    assert list(mx.from_igraph(list(layers.values())).layers.index) == [0, 1]
    graph.vs["name"] = ["a", "a", "c"]
    with pytest.raises(ValueError, match="same name"):
        mx.from_igraph(graph)
    with pytest.raises(ValueError, match="from igraph, not Graph.*from_networkx"):
        mx.from_igraph(nx.path_graph(2))


@pytest.mark.parametrize(
    "convert", [mx.read, mx.from_pandas, mx.from_matrices, mx.from_networkx, mx.explore, mx.plot.stack]
)
def test_other_functions_send_igraph_to_its_own(convert):
    for given in [ig.Graph.Ring(3), [ig.Graph.Ring(3)]]:
        with pytest.raises(ValueError, match="mx.from_igraph"):
            convert(given)


def test_to_networkx_and_back_keeps_labels_order_and_attributes():
    nodes = pd.DataFrame({"layer": ["top", "low"], "age": [1, 2]}, [7, 3])
    net = mx.from_pandas([(3, 7, 2), (3, 7, 10)], nodes=nodes, layers=pd.DataFrame(index=[10, 2]))
    back = mx.from_networkx(net.to_networkx())
    assert back.state_nodes == net.state_nodes and back.nodes.equals(net.nodes)


@pytest.mark.parametrize("call", [mx.cover, mx.classical_walk, mx.physical_walk, lambda net: mx.relaxed_walk(net, 1)])
def test_the_walks_and_the_groups_send_igraph_to_its_own(call):
    with pytest.raises(ValueError, match="mx.from_igraph"):
        call(ig.Graph.Ring(3))
