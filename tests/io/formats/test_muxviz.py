import pytest
from reading import CASES, edges, listed

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_a_config_with_a_title_and_tabs(tmp_path):
    (tmp_path / "a.edges").write_text("1 2\n")
    (tmp_path / "config.txt").write_text("My layers\n\na.edges\tbus\n")
    assert listed(mx.read(tmp_path / "config.txt")) == "1-2 bus 1"


def test_a_config_that_lists_the_layout_first_is_refused(tmp_path):
    (tmp_path / "config.txt").write_text(f"{CASES}/mux/ok_layout.txt;bus;{CASES}/mux/a.edges\n")
    with pytest.raises(ValueError, match="lists nodes"):
        mx.read(tmp_path / "config.txt")


def test_muxviz(read, tmp_path):
    (tmp_path / "one.edges").write_text("1 2 3\n")
    (tmp_path / "two.edges").write_text("2 3\n")
    (tmp_path / "layout.txt").write_text("nodeID nodeLabel\n1 a\n2 b\n3 c\n")
    net = read(
        "data/x/one.edges;First;data/x/layout.txt\ndata/x/two.edges;Second;data/x/layout.txt\n",
        "config.txt",
        notes=["weight is missing"],
    )
    assert edges(net) == {("a", "b", "First", 3), ("b", "c", "Second", 1)}
    net = read("1 1 2 1 1\n1 2 3 2 1\n1 1 3 2 4\n", "general.edges")
    assert edges(net) == {("1", "2", "1", "1", 1), ("1", "3", "2", "2", 1), ("1", "3", "1", "2", 4)}
    with pytest.raises(FileNotFoundError, match="line 1: cannot find gone.edges"):
        read("gone.edges;First;layout.txt\n", "config.txt")
