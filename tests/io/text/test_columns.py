import io

import pandas as pd
import pytest
from reading import ASSUMED, edges, listed, saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_a_long_first_layer_is_not_taken_for_a_weight(tmp_path):
    (tmp_path / "e.txt").write_text("".join(f"{i} {i + 1} {layer}\n" for layer in (1, 2) for i in range(1200)))
    with saying(ASSUMED):
        assert mx.read(tmp_path / "e.txt").n_layers == 2


def test_a_stray_repeat_does_not_turn_weights_into_layers(tmp_path):
    (tmp_path / "e.txt").write_text("".join(f"{i} {i + 1} {i % 9 + 1}\n" for i in range(40)) + "0 1 5\n")
    with saying(ASSUMED):
        assert mx.read(tmp_path / "e.txt").n_layers == 1


@pytest.mark.parametrize(
    ("text", "columns", "edges", "notes"),
    [
        ("source,target,layer\na,b,x", {"layer": None}, "a-b 1 1", ["not used"]),
        ("source,target,layer,year,weight\na,b,x,y,2", {"layer": "year"}, "a-b y 2", ["'layer'.*not used"]),
        ("source,target,layer_id,layer,weight\na,b,7,x,2", None, "a-b x 2", ["layer_id"]),
        ("node,layer,node,layer,directed\na,x,b,y,true", None, "a>b x/y 1", []),
        ("src,src_layer,dst,dst_layer\na,x,b,y", None, "a-b x/y 1", []),
        ("source,layer,target,other_layer,weight\na,x,b,y,2", None, "a-b x 2", ["other_layer"]),
        ("source,target,layer,weight,sign,player\na,b,x,2,-1,p", None, "a-b x 2", [r"\['sign'\]"]),
        ("source,target,layer,weight,directed\na,b,x,2,T", None, "a>b x 2", []),
        ("source,target,layer,weight,directed\na,b,x,2,1.0", None, "a>b x 2", []),
        ("source,target,layer,weight,directed\na,b,x,2,oui", None, "a-b x 2", ["'directed'"]),
        ("source,target,layer,weight,directed\na,b,x,2,oui", {"direction": None}, "a-b x 2", []),
        ("from,to,source,layer,weight\na,b,pubmed,x,2", None, "a-b x 2", ["'source'"]),
        ("origin,destination,from,to,layer,weight\na,b,1,5,x,2", None, "1-5 x 2", ["'origin'"]),
    ],
)
def test_columns_of_files_and_frames(text_file, text, columns, edges, notes):
    with saying(*notes):
        assert listed(mx.read(text_file(text), columns=columns)) == edges
    with saying(*notes):
        assert listed(mx.from_pandas(pd.read_csv(io.StringIO(text)), columns=columns)) == edges


def test_a_header_is_no_edge_when_the_order_is_given(text_file):
    with saying("skipped"):
        net = mx.read(text_file("from,to,kind\na,b,x\nb,c,y"), columns=["source", "target", "layer"])
    assert listed(net) == "a-b x 1, b-c y 1"


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("1.0", "0.0"), ("TRUE", "FALSE")])
def test_a_column_of_marks_for_each_layer_is_named(text_file, yes, no):
    text = f"source,target,layer1,layer2\na,b,{yes},{no}\nb,c,{no},{yes}\nc,d,{yes},{yes}"
    with saying("'layer1' and 'layer2'.*a row for each layer"):
        mx.read(text_file(text))
    with saying("'layer1' and 'layer2'"):
        mx.from_pandas(pd.read_csv(io.StringIO(text), dtype=str))
    mx.read(text_file(text), columns={"layer": "layer1", "target_layer": "layer2"})
    mx.read(text_file(text.replace("layer1,layer2", "source_layer,target_layer")))
    mx.read(text_file(text + "\nd,e,2,2"))


def test_bare_columns(read):
    expected = {("a", "b", "x", 2), ("b", "c", "x", 1), ("a", "c", "y", 1)}
    for content in ("a b x 2\nb c x 1\na c y 1\n", "x a b 2\nx b c 1\ny a c 1\n"):
        assert edges(read(content, "e.txt", notes=["assumed to be"])) == expected
    assert edges(read("2 x a b\n1 x b c\n1 y a c\n", columns=["weight", "layer", "source", "target"])) == expected
    assert edges(read("1 1 2 1,5\n2 2 3 2,5\n", "e.edges")) == {("1", "2", "1", 1.5), ("2", "3", "2", 2.5)}
    named = "caller,callee,medium,minutes\na,b,x,2\nb,c,x,1\na,c,y,1\n"
    assert (
        edges(read(named, columns={"source": "caller", "target": "callee", "layer": "medium", "weight": "minutes"}))
        == expected
    )
    with pytest.raises(ValueError, match="None of the columns .*caller.* columns="):
        read(named)
    with pytest.raises(ValueError, match="no column 'caler'.*Did you mean 'caller'"):
        read(named, columns={"source": "caler", "target": "callee"})
