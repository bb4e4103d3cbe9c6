import gzip
import os
import warnings
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reading import ASSUMED, CASES, CLEAN, EDGELESS, EDGES, GEXF, GRAPHML, INFOMAP, NO_LAYER, TWO, edges, listed, saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


CHAIN = "ash-elm 1 1, elm-oak 1 1"
MAIL_AND_TALK = "ash-elm mail 1, ash-elm talk 1, elm-oak talk 1"
FROM_R = 'Zoë & "Co"-oak 2020 100000, ash-elm 2019 2.5, ash-oak 2020 1e-05'
FILES = [
    ("gephi_undirected.csv", {"columns": {"layer": "season"}}, "ash-elm autumn 5, ash-elm spring 2, elm-oak spring 1"),
    ("gephi_undirected.csv", {}, "ash-elm 1 7, elm-oak 1 1", NO_LAYER, "added up.*season"),
    ("gephi_directed.csv", {}, "ash>elm 1 2, elm>oak 1 1", NO_LAYER),
    ("gephi_directed.csv", {"directed": False}, "ash-elm 1 2, elm-oak 1 1", NO_LAYER),
    ("mux/nolabel_config.txt", {}, "ann-bob a 1, ann-cy b 1, bob-cy a 1"),
    ("mux/swapped_config.txt", {}, "ann-bob bus 1, ann-cy rail 1, bob-cy bus 1"),
    ("mux/label2_config.txt", {}, "ann-bob bus 1, ann-bob rail 1, bob-cy bus 2, bob-cy rail 2"),
    ("indexed/edges.csv", {"nodes": CASES / "indexed/nodes.csv"}, "ash-elm 1 1, elm-oak 2 2"),
    ("indexed/edges.csv", {"nodes": CASES / "indexed/nodes_bare.csv"}, "0-1 1 1, 1-2 2 2"),
    ("twomode.net", {}, "ann-chess 1 1, ann-choir 1 1, bob-choir 1 1, bob-rowing 1 1"),
    ("interw.mpx", {}, "ann-ann bus/rail 7, ann-bob bus 1, ann-cy rail 1, bob-bob bus/rail 9", "weight is missing"),
    ("labelattr.mpx", {}, "ann-bob work 1, bob-cy work 1"),
    ("dupw.mpx", {}, "ann-bob work 5, bob-cy work 1"),
    ("amount.mpx", {}, "ash>elm trade 1, elm>oak trade 1", "amount.*columns="),
    ("amount.mpx", {"columns": {"weight": "amount"}}, "ash>elm trade 20, elm>oak trade 2"),
    ("scores.tsv", {}, "ash-elm 1 1, elm-oak 1 1", "combined_score.*'weight'"),
    ("scores.tsv", {"columns": {"weight": "combined_score"}}, "ash-elm 1 0.9, elm-oak 1 0.4", NO_LAYER),
    ("info_quote.net", {}, 'ann "the boss" lee-bob 1 1, ann "the boss" lee-cy 2 1', INFOMAP),
    ("multiline.csv", {}, "ann-bob work 1, bob-cy work 1", "note"),
    ("plain.edges", {}, "0-1 1 1, 0-2 1 1, 0-3 1 1, 1-2 1 1, 2-3 1 1", "'source', 'target', 'weight'"),
    ("contacts.dat", {}, "11-12 1000 1, 11-12 1020 1, 11-12 1080 1, 11-13 1060 1, 12-13 1040 1", "'time', 'source'"),
    ("contacts.dat", {"columns": ["skip", "source", "target"]}, "11-12 1 3, 11-13 1 1, 12-13 1 1"),
    ("net.sif", {}, "ash-elm pp 1, ash-fir pd 1, ash-oak pd 1, elm-oak pp 1"),
    ("long_head.net", {}, "ann>bob mail 5, ann>cy talk 7, bob>cy mail 5, cy>bob talk 7"),
    ("cell.mat", {}, "1-2 1 1, 1-2 2 1"),
    ("net.graphml", {}, TWO),
    ("net.gexf", {}, TWO),
    ("net.gml", {}, TWO),
    ("layers", {}, TWO),
    ("matrices", {}, "ash-elm rail 1, ash-elm road 1", EDGELESS),
    ("info_comment.net", {}, "1-2 1 1, 1-3 2 1, 2-3 1 1", INFOMAP),
    ("neglist.net", {}, "ann>bob 1 1, ann>cy 1 1"),
    ("pajek_labels.net", {}, "ann>bob 1 2, bob>cy 1 3"),
    ("firms", {}, "ash-elm supply 1, ash-oak license 1, ash-yew venture 1, elm-oak supply 1, oak-yew license 1"),
    ("directed_triangular.mat", {}, "1>2 1 1, 1>2 2 1, 1>3 2 1, 2>3 1 1, 3>1 1 1", "read as directed"),
    ("parallel.graphml", {}, "ash-elm 1 4, elm-oak 1 1", NO_LAYER),
    ("parallel.gml", {}, "ash-elm 1 4, elm-oak 1 1", NO_LAYER),
    ("duplicate.sif", {}, "ash-elm pp 1, elm-oak pd 1"),
    ("layer_colors.mat", {}, "1-2 1 1, 1-2 2 1, 1-3 1 1, 1-3 2 1, 2-3 1 1"),
    ("gephi_kind.graphml", {}, MAIL_AND_TALK),
    ("nx_keys.graphml", {}, "ash-elm 1 2, elm-oak 1 1", NO_LAYER, "keys .mail, talk.*'layer': 'key'"),
    ("nx_keys.gml", {}, "ash-elm 1 2, elm-oak 1 1", NO_LAYER, "keys .mail, talk.*'layer': 'key'"),
    ("nx_keys.graphml", {"columns": {"layer": "key"}}, MAIL_AND_TALK),
    ("nx_keys.gml", {"columns": {"layer": "key"}}, MAIL_AND_TALK),
    ("igraph_numeric.graphml", {}, "10-20 2019 1, 10-30 2020 1, 20-30 2019 1"),
    ("dynamic_weight.gexf", {}, "ash-elm 1 7, elm-oak 1 1", "keeps 7 and not 5.*last was kept, since", NO_LAYER),
    ("gephi_value.gml", {}, "ash-elm 1 3, elm-oak 1 1", NO_LAYER),
    ("isolated/edges.csv", {"nodes": CASES / "isolated/nodes.csv"}, "ash-elm mail 1, elm-oak mail 1", "no edges.*yew"),
    ("timestamp_spells.gexf", {}, CHAIN, "times are not used.*window=", NO_LAYER),
    ("open_spell.gexf", {}, CHAIN, "times are not used", NO_LAYER),
    ("datetime.gexf", {}, CHAIN, "times are not used", NO_LAYER),
    ("short.gexf", {}, CHAIN, NO_LAYER),
    ("listinteger.gexf", {}, CHAIN, NO_LAYER),
    ("igraph_inf.gml", {}, CHAIN, NO_LAYER),
    ("cp1250.csv", {}, "Małgorzata-Paweł dom 1, Małgorzata-Łukasz dom 1, Paweł-Łukasz praca 1", "code page 1250"),
    ("r_unnamed_matrix.csv", {}, "1-2 1 1, 2-3 1 2", "that R puts"),
    ("r_checked_names.csv", {}, "7-St. Paul 1 2, New York-St. Paul 1 1", "that R puts"),
    ("r_igraph.graphml", {}, FROM_R),
    ("r_igraph.gml", {}, FROM_R),
]


@pytest.mark.parametrize("case", FILES, ids=lambda case: case[0])
def test_cases(case):
    name, options, expected, *notes = case
    with saying(*notes):
        assert listed(mx.read(CASES / name, **options)) == expected


GML = """Creator "igraph"\ngraph [ node [ id 0 name "Zoë" ] node [ id 1 name "b" ]
edge [ source 0 target 1 layer "x" weight 1e-05 ] edge [ source 0 target 1 layer "y" weight 2 ] ]"""


PATH = "".join(f"1 {i} {i + 1}\n" for i in range(1, 4))


KINDS = {
    "mixed directions": ("from,to,Type,layer\na,b,Directed,x\nb,c,Undirected,x\n", "a>b x 1, b>c x 1, c>b x 1"),
    "a column called directed": ("from,to,layer,directed\na,b,x,TRUE\n", "a>b x 1"),
    "a type that is the layer": ("from,to,type\na,b,mutual\nb,c,rival\n", "a-b mutual 1, b-c rival 1"),
    "a comment on direction": ("% asym\n1 2\n2 3\n", "1-2 1 1, 2-3 1 1", ASSUMED, "calls it directed"),
    "no weight at all": ("from,to,layer,weight\na,b,x,\n", "a-b x 1", "weight is missing"),
    "a placeholder": ("from,to,layer\na,#REF!,x\n", "#REF!-a x 1", "'#REF!' is read as a node"),
    "very long comments": ("# note\n" * 1200 + "from,to,layer\na,b,x\n", "a-b x 1"),
    "contacts with a header": ("t i j\n20 1 2\n40 2 3\n", "1-2 20 1, 2-3 40 1"),
    "contacts with classes": ("20 1 2 1A 1B\n40 2 3 1B 1B\n60 1 3 1A 1B\n", "1-2 20 1, 1-3 60 1, 2-3 40 1", "'time'"),
    "the layer first": (PATH + "2 1 3\n", "1-2 1 1, 1-3 2 1, 2-3 1 1, 3-4 1 1", ASSUMED),
    "the layer between": ("a likes b\nb likes c\nc hates a\n", "a-b likes 1, a-c hates 1, b-c likes 1", ASSUMED),
    "whole weights": ("a b 3\nb c 1\nc a 7\n", "a-b 1 3, a-c 1 7, b-c 1 1", ASSUMED),
    "numbered layers": ("a b 1\nb c 1\na b 2\n", "a-b 1 1, a-b 2 1, b-c 1 1", ASSUMED),
    "weights and times": ("1 2 3 1200000000\n2 3 4 1200000000\n", "1-2 1200000000 3, 2-3 1200000000 4", "'time'"),
    "x.sif": ("a pp b c\nlonely\n", "a-b pp 1, a-c pp 1", "no edges.*lonely"),
    "a matrix from R": ('"a" "b"\n"b" 2 0\n"a" 0 2\n', "a-b 1 2"),
    "a directed matrix": (",a,b,c\na,0,1,0\nb,0,0,2\nc,3,0,0\n", "a>b 1 1, b>c 1 2, c>a 1 3", "not symmetric"),
    "half a matrix": (",a,b,c\na,-,1,\nb,,-,2\nc,,,-\n", "a-b 1 1, b-c 1 2", "no value", "one half"),
    "a two-mode matrix": (
        ",chess,choir\nann,1,0\nbob,1,2\n",
        "ann-chess 1 1, bob-chess 1 1, bob-choir 1 2",
        "not both",
    ),
    "a bare matrix": ("0 1 0\n1 0 2\n0 2 0\n", "1-2 1 1, 2-3 1 2", "adjacency matrix"),
    "a wrapped Pajek matrix": ("*Vertices 3\n*Matrix\n0 1\n0\n0 0 2\n0 0 0\n", "1>2 1 1, 2>3 1 2"),
    "two Pajek matrices": ("*Vertices 2\n*Matrix\n0 1\n0 0\n*Matrix\n0 2\n0 0\n", "1>2 1 1, 1>2 2 2"),
    "a partition called label": (
        "*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n*Partition label\n*Vertices 2\n5\n6\n",
        "a-b 1 1",
    ),
    "x.mpx": ("#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\na,b,x,5\nb,a,x,2\n", "a-b x 2"),
    "GraphML from igraph": (GRAPHML, "007>b x 2, 007>b y 4, b>007 y 4"),
    "GEXF from Gephi": (GEXF, "a>b x 3, a>b y 1"),
    "GML from igraph": (GML, "Zoë-b x 1e-05, Zoë-b y 2"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_other_files_of_the_same_kinds(kind, tmp_path):
    content, expected, *notes = KINDS[kind]
    (tmp_path / kind).write_text(content, "utf-8")
    with saying(*notes):
        assert listed(mx.read(tmp_path / kind)) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ((CASES / "net.dl").read_bytes(), "UCINET DL.*Export it as"),
        ((CASES / "formula.xlsx").read_bytes(), "cell D2: its formula has no stored value"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3\n", "Matrix Market"),
        (b"0.5 0.25 0.1\n0.7 0.35 0.2\n0.9 0.45 0.3\n0.6 0.15 0.8\n", "do not look like edges.*columns="),
        (b"from,to,Type,layer\na,b,Directed,x\nb,c,,x\n", "line 3: the direction ''"),
        (b",a,b\na,0,x\nb,1,0\n", "line 2, column 'b': the weight 'x'"),
        (b",a,a\na,0,1\nb,1,0\n", "repeated"),
        (b"*Vertices 3\n*Matrix\n0 1 0\n1 0 0\n", "6 entries, not 9"),
        (b"*Vertices 3\n1 a\n2 a\n3 b\n*Arcs\na b\n", "several vertices are called 'a'"),
        (GRAPHML.replace(">2<", ">-2<").encode(), "the edge from 'n0' to 'n1': the weight '-2'"),
        (GRAPHML[:-20].encode(), "cannot be read as GraphML"),
        ((CASES / "cell.mat").read_bytes()[:200], "not a readable MATLAB file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, cause, tmp_path):
    (tmp_path / "input").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        mx.read(tmp_path / "input")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("source,target,layer\nann,NA,x\nbob,NA,x", "'NA' is read as a node"),
        (",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2", "'Total' is read as a node"),
        ("*Vertices 2\n*Edges\n1 2 1 layer x\n1 2 1 layer y", "label or layer"),
        (
            '<gexf><graph><attributes class="edge"><attribute id="0" title="layer" type="string"/></attributes>'
            '<nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b"><attvalues>'
            '<attvalue for="0" value="x" end="2"/><attvalue for="0" value="y" start="2"/>'
            "</attvalues></edge></edges></graph></gexf>",
            "change over time",
        ),
    ],
)
def test_what_may_not_be_meant_is_named(text_file, text, note):
    with saying(note):
        mx.read(text_file(text))


def test_assumptions_are_said(read):
    assert edges(read(CLEAN.encode("cp1252"), notes=["code page 1252"])) == EDGES
    assert edges(read(CLEAN.encode("cp850"), encoding="cp850")) == EDGES
    assert edges(read(CLEAN.replace("air,1\n", "air\n"), notes=["line 3: a weight is missing"])) == EDGES
    assert edges(read(CLEAN + "#a,b,air,1\n", notes=["line 5: it was skipped as a comment"])) == EDGES
    assert read(CLEAN + "a,b,Air,1\n", notes=["'air' and 'Air'"]).n_layers == 3
    assert read(CLEAN + "8.0,b,air,1\n", notes=["'8' and '8.0'"]).n_nodes == 6
    assert read("Source,Target,Layer\na,b,Directed\n", notes=["'Directed' is read as a layer"]).n_edges == 1
    assert read("from,to,mode\na,b,x\n", notes=["No column names the layer"]).n_layers == 1
    assert edges(read("from;to;layer;weight\na;b;x;1,250\n", notes=["1,250 is read as 1.25"])) == {
        ("a", "b", "x", 1.25)
    }


def test_repeated_and_mirrored_edges(read):
    head = "source,target,layer,weight\n"
    assert edges(read(head + "a,b,x,1\na,b,x,2\n")) == {("a", "b", "x", 3)}
    assert edges(read(head + "a,b,x,2\nb,a,x,2\n")) == {("a", "b", "x", 2)}
    assert edges(read(head + "a,b,x,1\nb,a,x,2\n", notes=["looks directed"])) == {("a", "b", "x", 2)}
    assert read(head + "a,b,x,1\nb,a,x,1\nb,c,x,1\n", notes=["looks directed"], directed=False).n_edges == 2
    assert read(head + "a,b,x,1\nb,a,x,1\nb,c,x,1\n", directed=True).n_edges == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN + "a,b,air,-1", "line 5: the weight '-1' is negative"),
        (CLEAN + "\na,b,air,nan", "line 6: the weight 'nan'"),
        (CLEAN + "a,b,air,heavy", "line 5: the weight 'heavy' is not a number"),
        (CLEAN + "a,b", "line 5: the layer is missing"),
        (CLEAN + "a,b,air,1,5", "line 5: the row has 5 fields"),
        (CLEAN + '"a,b,air,1\nc,d,air,1', "line 5: a quotation mark"),
        (CLEAN + "a" * 2_000_000, "line 5: the line is longer than the limit"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3: '3' is not one of the 2 vertices"),
        ("*Vertices 999999999999\n", "line 1: .* limit"),
        ("", "empty"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged gzip"),
        (gzip.compress(b"1 1 2 1\n" * 10**7, 6), "too large"),
        (b"PK\x03\x04 not really", "not a readable xlsx"),
        (bytes(range(256)) * 8, "neither text nor"),
    ],
    ids=lambda value: value if isinstance(value, str) and 0 < len(value) < 50 else "",
)
def test_bad_files_name_the_place_and_cause(read, content, cause):
    with pytest.raises(ValueError, match=f"edges.csv.*{cause}"):
        read(content)


@pytest.mark.parametrize(
    ("name", "directed", "counts"),
    [
        (
            "london/london_transport_multiplex.edges",
            None,
            {"n_nodes": 369, "n_layers": 3, "n_edges": 441, "n_state_nodes": 399},
        ),
        ("muxviz/data/StarWars/StarWars_config.txt", None, {"n_nodes": 91, "n_layers": 6, "n_edges": 495}),
        (
            "muxviz/data/general_multilayer/general_multilayer_config.txt",
            True,
            {"n_edges": 675, "n_interlayer_edges": 32},
        ),
        ("infomap/multilayer_intra.net", None, {"n_nodes": 5, "n_layers": 2, "n_edges": 12, "n_state_nodes": 6}),
        ("infomap/multilayer_intra_inter.net", None, {"n_edges": 14, "n_interlayer_edges": 2}),
        ("infomap/multilayer.net", None, {"n_edges": 16, "n_interlayer_edges": 4}),
        ("multinet/florentine.mpx", None, {"n_nodes": 15, "n_layers": 2, "n_edges": 35, "n_state_nodes": 26}),
        ("multinet/bankwiring.mpx", None, {"n_nodes": 14, "n_layers": 6, "n_edges": 110, "directed": True}),
        ("pajek/Lazega-Law-Firm.paj", None, {"n_nodes": 71, "n_layers": 3, "n_edges": 892 + 575 + 1104}),
    ],
)
@pytest.mark.slow
def test_other_tools_real_files(name, directed, counts):
    path = Path(os.environ.get("MULTIPLEXNCP_DATA", "nowhere"), "../formats", name)
    if not path.exists():
        pytest.skip("needs other tools' sample files, in a folder formats/ beside MULTIPLEXNCP_DATA")
    warnings.simplefilter("ignore")
    net = mx.read(path, directed)
    assert {key: getattr(net, key) for key in counts} == counts
    for walk in (mx.relaxed_walk(net, 0.1), mx.classical_walk(net, None if net.n_interlayer_edges else 1)):
        best = mx.ncp(walk).best()
        assert np.isclose(best.conductance, mx.conductance(walk, best))


def test_a_large_real_network():
    path = Path(os.environ.get("MULTIPLEXNCP_DATA", "nowhere"), "../formats/arabidopsis")
    if not path.exists():
        pytest.skip("needs other tools' sample files, in a folder formats/ beside MULTIPLEXNCP_DATA")
    warnings.simplefilter("ignore")
    net = mx.read(path / "arabidopsis_genetic_multiplex.edges")
    assert (net.n_nodes, net.n_layers, net.n_state_nodes) == (6980, 7, 8765)
    assert net.largest_component().n_state_nodes == 8450


def test_a_node_without_edges_is_known_to_have_none():
    with saying("yew"):
        net = mx.read(CASES / "isolated/edges.csv", nodes=CASES / "isolated/nodes.csv")
    for each in (net, net.largest_component(), net.aggregate()):
        with pytest.raises(ValueError, match="'yew' has no edges"):
            mx.aclcut(mx.relaxed_walk(each, 0.1), "yew")


def test_signed_weights_are_refused_unless_they_are_to_be_dropped():
    table = pd.read_csv(CASES / "signed.csv")
    graph = nx.from_pandas_edgelist(table, edge_attr=True, create_using=nx.MultiGraph)
    labels = list(graph)
    matrices = {
        layer: nx.to_pandas_adjacency(nx.from_pandas_edgelist(rows, edge_attr=True), labels)
        for layer, rows in table.groupby("layer")
    }
    inputs = [
        (mx.read, CASES / "signed.csv"),
        (mx.from_pandas, table),
        (mx.from_networkx, graph),
        (mx.from_igraph, ig.Graph.DataFrame(table, directed=False, use_vids=False)),
        (mx.from_matrices, matrices),
    ]
    for convert, given in inputs:
        with pytest.raises(ValueError, match='negative="drop"'):
            convert(given)
        assert listed(convert(given, negative="drop")) == listed(mx.from_pandas(table[table["weight"] > 0]))
    with pytest.raises(ValueError, match="negative cannot be 'keep'"):
        mx.from_pandas(table, negative="keep")


def test_dropping_negative_weights_keeps_other_checks_and_settles_a_column_of_signs(read):
    with pytest.raises(ValueError, match="line 2.*not finite"):
        read("from,to,layer,weight\na,b,x,-inf", negative="drop")
    assert listed(read("a b 1\nb c -1\nc a 1\n", notes=["'weight'"], negative="drop")) == "a-b 1 1, a-c 1 1"


def test_a_note_that_many_rows_share_is_given_once_at_the_callers_line(text_file):
    with pytest.warns(UserWarning, match=r"line 3 \(and 1 more\): it was skipped") as caught:
        mx.read(text_file("from,to,layer\na,b,x\n#a,c,x\n#a,d,x"))
    assert [each.filename for each in caught] == [__file__]
