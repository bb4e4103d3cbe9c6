import networkx as nx
import numpy as np
import pytest
from reading import NO_LAYER, listed, saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("delimiter", [" ", "\t", ","])
def test_edge_lists_that_networkx_writes(tmp_path, delimiter):
    def read(edges, **options):
        nx.write_edgelist(nx.MultiGraph(edges), tmp_path / "net.edgelist", delimiter=delimiter)
        return listed(mx.read(tmp_path / "net.edgelist", **options))

    with saying(NO_LAYER):
        assert read([("a", "b"), ("b", "c")]) == "a-b 1 1, b-c 1 1"
    with saying(NO_LAYER, "line 2: a weight is missing"):
        assert read([(1, 2, {"weight": np.float64(2)}), (2, 3)]) == "1-2 1 2, 2-3 1 1"
    edges = [("a", "b", {"layer": "x, y", "km": 2.5}), ("a", "b", {"km": 3, "layer": np.str_("z")})]
    with saying("'km'.* not used"):
        assert read(edges) == "a-b x, y 1, a-b z 1"
    assert read(edges, columns={"weight": "km"}) == "a-b x, y 2.5, a-b z 3"


@pytest.mark.parametrize("row", ["New York b {}", "a b {'weight': len('x')}", "a b {'weight': 2", "a b {'x'}", "a b"])
def test_a_bad_row_of_a_networkx_edge_list_is_named(text_file, row):
    with pytest.raises(ValueError, match="line 3.*to_pandas_edgelist"):
        mx.read(text_file(f"# a remark\na b {{}}\n{row}"))
