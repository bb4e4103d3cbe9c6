import pytest
from reading import edges

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_comune_side_files(read, tmp_path):
    (tmp_path / "n_nodes.txt").write_text(
        "nodeID nodeLabel nodeLat nodeLong\n0 Kings Cross 51.5 -0.1\n5 b 08.5 1 \n9 unused 0 0\n"
    )
    (tmp_path / "n_layers.txt").write_text("layerID layerLabel\n1 The Tube\n2 DLR\n")
    net = read("1 0 5 2\n2 5 0 1\n", "n_multiplex.edges", notes=["left out: unused"])
    assert edges(net) == {("Kings Cross", "b", "The Tube", 2), ("Kings Cross", "b", "DLR", 1)}
    assert net.nodes["latitude"].tolist() == [51.5, 8.5]
