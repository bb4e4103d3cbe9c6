import pytest
from reading import CASES, TWO, listed, saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_a_file_for_each_layer(tmp_path):
    rail, road = CASES / "layers/rail.tsv", str(CASES / "layers/road.tsv")
    assert listed(mx.read([road, rail])) == TWO and list(mx.read([road, rail]).layers.index) == ["road", "rail"]
    assert listed(mx.read({"x": rail})) == "ash-elm x 1"
    with pytest.raises(ValueError, match="would give one layer"):
        mx.read([rail, rail])
    (tmp_path / "day10.net").write_text("*Vertices 2\n1 a\n2 b\n*Arcs\n1 2\n")
    (tmp_path / "day2.net").write_text("*Vertices 2\n1 c\n2 a\n*Edges\n1 2\n")
    for name in ("day3.csv", "README.md", "map.png"):
        (tmp_path / name).touch()
    with saying("map.png gave no layer", "day3.csv has no edges"):
        net = mx.read(tmp_path)
    assert listed(net) == "a>b day10 1, a>c day2 1, c>a day2 1"
    assert (list(net.layers.index), net.n_edges) == (["day2", "day10"], 2)


def test_every_file_that_is_skipped_is_named(tmp_path):
    for name in ("licence_deals.csv", "LICENSE", "LICENSE.txt", "README", ".DS_Store"):
        (tmp_path / name).write_text("from,to\na,b\n")
    with saying(": LICENSE, LICENSE.txt, README gave no layer"):
        assert listed(mx.read(tmp_path)) == "a-b licence_deals 1"


def test_a_node_needs_an_edge_in_only_one_of_the_files(tmp_path):
    (tmp_path / "x.sif").write_text("a pp b\nc\nd\n")
    (tmp_path / "y.sif").write_text("a pp c\n")
    with saying("left out: d\\."):
        assert listed(mx.read(tmp_path)) == "a-b x 1, a-c y 1"
