import pytest
from reading import edges

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_multinet(read):
    content = "#LAYERS\nx,UNDIRECTED\ny,DIRECTED\n#ACTOR ATTRIBUTES\nage,NUMERIC\n#ACTORS\na,30\nb,NA\n"
    net = read(content + "#EDGE ATTRIBUTES\nweight,NUMERIC\n-- remark\n#EDGES\na,b,x,2\nb,a,y,3\n", "n.mpx")
    assert edges(net) == {("a", "b", "x", 2), ("b", "a", "x", 2), ("b", "a", "y", 3)}
    assert net.n_edges == 2 and net.nodes["age"].dropna().to_dict() == {"a": 30}
    assert edges(read("#TYPE multilayer\n#EDGES\na,x,b,y\n", "n.mpx")) == {("a", "b", "x", "y", 1)}
