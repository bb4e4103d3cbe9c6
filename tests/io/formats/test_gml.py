import pytest
from reading import listed

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_gml_edges_with_their_own_direction_or_several_layers(text_file):
    gml = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 layer 7 %s ] ]"
    assert listed(mx.read(text_file(gml % "directed 1"))) == "2>1 7 1"
    with pytest.raises(ValueError, match="several values"):
        mx.read(text_file(gml % "layer 8"))


def test_what_other_writers_put_in_gml(text_file):
    text = """# a "remark
    graph[ comment "directed 1 # graph [" node [ id 1 label "two
    lines &amp; more" size -Inf graphics [ x 1.0 ] ] node [ id 2 label "Inf 1e5" size NaN ]
    edge [ source 1 target 2 layer "x" value 2E2 graphics [ width 2 ] ] ]"""
    net = mx.read(text_file(text))
    assert listed(net) == "Inf 1e5-two\n    lines & more x 200" and list(net.nodes) == ["size"]
