"""Small files in the shapes of users' own, from ``cases/``, and other inputs of the same kinds."""

import io
import re
import warnings
import zipfile
from contextlib import contextmanager
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import loadmat

import multiplexncp as mx

CASES = Path(__file__).with_name("cases")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def listed(net):
    """The edges as text, such as "ash-elm rail 2", or "ash>elm rail 2" if the network is directed."""
    lines = []
    for source, target, *layers, weight in net.to_pandas().to_numpy().tolist():
        ends = f"{source}>{target}" if net.directed else "-".join(sorted(map(str, (source, target))))
        lines.append(f"{ends} {'/'.join(map(str, dict.fromkeys(layers)))} {weight:g}")
    return ", ".join(sorted(lines))


@contextmanager
def saying(*notes):
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    said = [str(each.message) for each in caught]
    assert len(said) == len(notes) and all(map(re.search, notes, said)), said


NO_LAYER, ASSUMED, INFOMAP = "No column names the layer", "assumed to be", "does not say whether"
TWO = "ash-elm rail 1, elm-oak road 1"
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
    ("matrices", {}, "ash-elm rail 1, ash-elm road 1"),
    ("info_comment.net", {}, "1-2 1 1, 1-3 2 1, 2-3 1 1", INFOMAP),
    ("neglist.net", {}, "ann>bob 1 1, ann>cy 1 1"),
    ("pajek_labels.net", {}, "ann>bob 1 2, bob>cy 1 3"),
]


@pytest.mark.parametrize("case", FILES, ids=lambda case: case[0])
def test_cases(case):
    name, options, expected, *notes = case
    with saying(*notes):
        assert listed(mx.read(CASES / name, **options)) == expected


GRAPHML = """<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"><default>4</default></key>
<key id="l" for="edge" attr.name="layer" attr.type="string"/>
<key id="n" for="node" attr.name="name" attr.type="string"/>
<graph edgedefault="undirected"><node id="n0"><data key="n">007</data></node><node id="n1"><data key="n">b</data></node>
<edge id="e" source="n0" target="n1" directed="true"><data key="l">x</data><data key="w">2</data></edge>
<edge id="e" source="n0" target="n1"><data key="l">y</data></edge></graph></graphml>"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
<nodes><node id="a" label="good"/><node id="b" label="bad"/></nodes>
<edges><edge source="a" target="b" kind="x" weight="3"/><edge source="a" target="b" kind="y" weight="1"/></edges>
</graph></gexf>"""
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
    "x.sif": ("a pp b c\nlonely\n", "a-b pp 1, a-c pp 1"),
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
    "GEXF from Gephi": (GEXF, "a>b 1 4", "No column names the layer.*kind", "added up"),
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
        (GRAPHML.replace(">2<", ">-2<").encode(), "the edge from 'n0' to 'n1': the weight '-2.0'"),
        (GRAPHML[:-20].encode(), "cannot be read as GraphML"),
        ((CASES / "cell.mat").read_bytes()[:200], "not a readable MATLAB file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, cause, tmp_path):
    (tmp_path / "input").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        mx.read(tmp_path / "input")


def test_xml_opens_no_other_file(tmp_path):
    (tmp_path / "other.txt").write_text("z")
    declaration = f'<!DOCTYPE graphml [<!ENTITY other SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    (tmp_path / "net.graphml").write_text(declaration + GRAPHML.replace(">x<", ">&other;<"))
    with pytest.raises(ValueError, match="EntitiesForbidden"):
        mx.read(tmp_path / "net.graphml")


def test_an_edge_attribute_can_be_named(tmp_path):
    (tmp_path / "net.gexf").write_text(GEXF)
    assert listed(mx.read(tmp_path / "net.gexf", columns={"layer": "kind"})) == "a>b x 3, a>b y 1"


def test_a_long_first_layer_is_not_taken_for_a_weight(tmp_path):
    (tmp_path / "e.txt").write_text("".join(f"{i} {i + 1} {layer}\n" for layer in (1, 2) for i in range(1200)))
    with saying(ASSUMED):
        assert mx.read(tmp_path / "e.txt").n_layers == 2


def test_a_stray_repeat_does_not_turn_weights_into_layers(tmp_path):
    (tmp_path / "e.txt").write_text("".join(f"{i} {i + 1} {i % 9 + 1}\n" for i in range(40)) + "0 1 5\n")
    with saying(ASSUMED):
        assert mx.read(tmp_path / "e.txt").n_layers == 1


def test_a_config_with_a_title_and_tabs(tmp_path):
    (tmp_path / "a.edges").write_text("1 2\n")
    (tmp_path / "config.txt").write_text("My layers\n\na.edges\tbus\n")
    assert listed(mx.read(tmp_path / "config.txt")) == "1-2 bus 1"


def test_positions_without_spread_are_no_positions():
    assert list(mx.read(CASES / "no_spread.net").nodes) == []


def test_only_cells_that_are_used_need_a_value(tmp_path):
    def saved(*row):
        book = openpyxl.Workbook()
        book.active.append(["from", "to", "layer", "weight", "note"])
        book.active.append(row)
        book.save(tmp_path / "e.xlsx")
        return tmp_path / "e.xlsx"

    assert listed(mx.read(saved("a", "b", "x", 2, "=1+1"))) == "a-b x 2"
    with pytest.raises(ValueError, match="cell B2: it holds the error #N/A"):
        mx.read(saved("a", "#N/A", "x", 2))
    # XlsxWriter stores 0 as the value of every formula.
    with zipfile.ZipFile(io.BytesIO(saved("a", "b", "x", "=1+1").read_bytes())) as old:
        parts = {name: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)) for name in old.namelist()}
    with zipfile.ZipFile(tmp_path / "e.xlsx", "w") as new:
        for name, part in parts.items():
            new.writestr(name, part)
    with pytest.raises(ValueError, match="cell D2: its formula"):
        mx.read(tmp_path / "e.xlsx")


@pytest.mark.parametrize(
    ("code_page", "words"),
    [
        ("cp1251", "Москва Казань поезд"),
        ("koi8_r", "Иван Ольга дружба"),
        ("cp932", "トヨタ ホンダ 取引"),
        ("euc_jp", "田中 佐藤 友人"),
        ("gbk", "北京 上海 铁路"),
        ("big5", "台北 高雄 鐵路"),
        ("euc_kr", "서울 부산 철도"),
        ("cp1252", "Þórður Ægir Größe"),
        ("cp1252", "É À €"),
        ("cp1252", "ação Été äöüß"),
    ],
)
def test_code_pages(code_page, words, tmp_path):
    (tmp_path / "e.csv").write_bytes(("from,to,layer\n" + words.replace(" ", ",")).encode(code_page))
    with saying("code page .* was assumed"):
        assert mx.read(tmp_path / "e.csv").to_pandas().iloc[0].tolist() == [*words.split(), 1]


@pytest.mark.parametrize(
    "order",
    [
        ["2021-01-01", "2021-02-01", "2021-03-01"],
        ["31.12.2020", "01.02.2021", "15.02.2021"],
        ["12/31/2020", "1/2/2021", "2/1/2021"],
        ["Dec 2020", "Jan 2021", "Feb 2021"],
        ["January", "February", "March"],
        ["Mon", "Tue", "Wed"],
        ["wave 1", "wave 2", "wave 10"],
        ["Q4 2020", "Q1 2021", "Q2 2021"],
        ["08", "09", "10"],
        ["-1", "0.5", "2"],
    ],
    ids=lambda order: order[0],
)
def test_layers_take_their_natural_order(order, tmp_path):
    table = pd.DataFrame({"from": "a", "to": "b", "layer": [order[2], order[0], order[1]]})
    table.to_csv(tmp_path / "e.csv", index=False)
    assert list(mx.read(tmp_path / "e.csv").layers.index) == list(mx.from_pandas(table).layers.index) == order


def test_other_orders_are_kept():
    for order in (["road", "air", "rail"], ["03/01/2021", "01/02/2021", "02/03/2021"]):
        assert list(mx.from_pandas([("a", "b", layer) for layer in order]).layers.index) == order
    seasons = pd.Categorical(["autumn", "spring"], ["spring", "summer", "autumn"], ordered=True)
    net = mx.from_pandas(pd.DataFrame({"from": "a", "to": "b", "layer": seasons}))
    assert list(net.layers.index) == ["spring", "autumn"]


def test_january_is_not_joined_to_march():
    net = mx.read(CASES / "dates.csv")
    tensor, place = net.adjacency_tensor(1, "ordinal").toarray(), list(net.layers.index).index
    assert [tensor[0, place("2021-01-01"), 0, place(f"2021-0{month}-01")] for month in (2, 3)] == [1, 0]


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


def test_data_frames_follow_the_same_rules():
    gephi = pd.read_csv(CASES / "gephi_directed.csv")
    with saying(NO_LAYER, NO_LAYER):
        assert mx.from_pandas(gephi).directed and not mx.from_pandas(gephi, directed=False).directed
    with saying("1 and '1' are read as different nodes"):
        mx.from_pandas([(1, 2, "x"), ("1", 3, "x")])
    with saying("third item"):
        mx.from_pandas([("a", "b", 0.5)])
    with saying("set_index"):
        mx.from_pandas([("a", "b", "x")], nodes=pd.DataFrame({"name": ["a", "b"]}))
    for row, cause in {(True, 1, "x"): "True or False", ("a", "", "x"): "has no target"}.items():
        with pytest.raises(ValueError, match=cause):
            mx.from_pandas([row])
    with pytest.raises(ValueError, match="must be a number"):
        mx.from_pandas(pd.DataFrame({"from": "a", "to": "b", "layer": "x", "weight": pd.to_timedelta([1], "s")}))


def test_matrices_in_memory():
    frames = {path.stem: pd.read_csv(path, index_col=0) for path in sorted(CASES.glob("matrices/*"))}
    assert listed(mx.from_matrices(frames)) == "ash-elm rail 1, ash-elm road 1"
    assert listed(mx.from_matrices([frames["rail"].iloc[::-1]])) == "ash-elm 0 1"
    assert listed(mx.from_matrices([frames["rail"]], nodes="xyz")) == "x-y 0 1"
    assert listed(mx.from_matrices([pd.read_csv(io.StringIO(",7,5\n5,2,0\n7,0,2"), index_col=0)])) == "5-7 0 2"
    assert listed(mx.from_matrices(loadmat(CASES / "cell.mat")["A"])) == "0-1 0 1, 0-1 1 1"
    with pytest.raises(ValueError, match="Only some matrices have labels"):
        mx.from_matrices([*frames.values(), np.eye(3)])
    with saying("not symmetric"):
        mx.from_matrices([np.roll(np.eye(3), 1, axis=1)])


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


CHAIN = np.array([[0, 1, 0], [1, 0, 2], [0, 2, 0]])


@pytest.fixture
def text_file(tmp_path):
    def save(text):
        (tmp_path / "net.txt").write_text(text)
        return tmp_path / "net.txt"

    return save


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


def test_a_header_is_no_edge_when_the_order_is_given(text_file):
    with saying("skipped"):
        net = mx.read(text_file("from,to,kind\na,b,x\nb,c,y"), columns=["source", "target", "layer"])
    assert listed(net) == "a-b x 1, b-c y 1"


@pytest.mark.parametrize(
    ("given", "order"),
    [
        *((kept, kept) for kept in ("Dec-20 Jan-21", "Q4-20 Q1-21", "12/20 01/21", "w_15_01_2021 w_01_02_2021")),
        ("Nov Dec Jan", "Nov Dec Jan"),
        ("Sun Mon Tue", "Sun Mon Tue"),
        ("2020.10 2020.9", "2020.9 2020.10"),
        ("1pm 9am 11am", "9am 11am 1pm"),
        ("Feb-21 Jan-21", "Jan-21 Feb-21"),
    ],
)
def test_times_are_not_put_in_a_wrong_order(given, order):
    assert mx.from_pandas([("a", "b", layer) for layer in given.split()]).layers.index.tolist() == order.split()


def test_other_shapes_of_edge_tables():
    columns = {"source": ["a"], "target": ["b"], "layer": ["x"], "weight": [2]}
    assert listed(mx.from_pandas(pd.DataFrame(columns).set_index("weight"))) == "a-b x 2"
    assert listed(mx.from_pandas(columns)) == "a-b x 2"
    with saying("third item"):
        mx.from_pandas([("a", "b", 2.0)])


@pytest.mark.parametrize("row", ["a,b", ("a", "b", {"weight": 2}), ("a", "b", ["x", "y"])])
def test_rows_that_are_no_edges_are_refused(row):
    with pytest.raises(ValueError, match="needs a source|cannot be a layer"):
        mx.from_pandas([row])


def test_other_shapes_of_matrices():
    frame = pd.DataFrame(CHAIN)
    assert listed(mx.from_matrices([np.ma.masked_equal(CHAIN, 2)])) == "0-1 0 1"
    assert listed(mx.from_matrices(pd.Series({"x": CHAIN}))) == "0-1 x 1, 1-2 x 2"
    assert listed(mx.from_matrices([frame, frame.iloc[::-1, ::-1]])) == "0-1 0 1, 0-1 1 1, 1-2 0 2, 1-2 1 2"
    with pytest.raises(ValueError, match="weight nan"):
        mx.from_matrices([[[0, None], [1, 0]]])
    with saying("by position"):
        mx.from_matrices([pd.DataFrame(CHAIN, list("abc"), list("abc"))], nodes=list("cbd"))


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


def test_gml_edges_with_their_own_direction_or_several_layers(text_file):
    gml = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 layer 7 %s ] ]"
    assert listed(mx.read(text_file(gml % "directed 1"))) == "2>1 7 1"
    with pytest.raises(ValueError, match="several values"):
        mx.read(text_file(gml % "layer 8"))


def test_sif_with_a_header_or_scores(tmp_path):
    (tmp_path / "net.sif").write_text("Gene1 Interaction Gene2\na pp b 0.5\n")
    with saying("line 1.*header", "line 2.*weight"):
        mx.read(tmp_path / "net.sif")


def test_a_config_that_lists_the_layout_first_is_refused(tmp_path):
    (tmp_path / "config.txt").write_text(f"{CASES}/mux/ok_layout.txt;bus;{CASES}/mux/a.edges\n")
    with pytest.raises(ValueError, match="lists nodes"):
        mx.read(tmp_path / "config.txt")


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


@pytest.mark.parametrize(
    "text",
    [
        "source,target,layer\n01,2,1\n1,2,1",
        "source,target,layer\n01,b,x\n1,b,x",
        "source,target,layer\n0,b,x\n00,b,x",
        ",01,1\n01,0,1\n1,1,0",
        "#TYPE\nmultiplex\n#EDGES\n01,1,x",
    ],
)
def test_labels_that_differ_by_leading_zeros_are_named(text_file, text):
    with saying("'0*[01]' and '0*[01]' are read as different nodes.*spell them alike"):
        net = mx.read(text_file(text))
    assert {"01", "1"} <= set(net.nodes.index) or {"00", "0"} <= set(net.nodes.index)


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


@pytest.mark.parametrize(
    "text",
    [
        '"","X1","X2","X3"\n"1",0,1,0\n"2",1,0,2\n"3",0,2,0',
        '"X1" "X2" "X3"\n"1" 0 1 0\n"2" 1 0 2\n"3" 0 2 0',
        "id;X3;X1;X2\n1;0;0;1\n2;2;1;0\n3;0;0;2",
    ],
)
def test_matrices_whose_header_r_began_with_x(text_file, text):
    with saying("X that R puts"):
        assert listed(mx.read(text_file(text))) == "1-2 1 1, 2-3 1 2"


def test_a_matrix_from_r_that_is_longer_than_the_head(text_file):
    ids = range(1, 1011)
    frame = pd.DataFrame(np.eye(1010, k=1, dtype=int), ids, [f"X{i}" for i in ids])
    with saying("X that R puts"):
        assert mx.read(text_file(frame.to_csv()), directed=True).n_nodes == 1010


def test_labels_that_begin_with_x_of_their_own(text_file):
    assert listed(mx.read(text_file(",X1,X2\nX1,0,1\nX2,1,0"))) == "X1-X2 1 1"
    with saying("not both"):
        assert listed(mx.read(text_file(",X1,X2,X3\n5,0,1,0\n2,1,0,0"))) == "2-X1 1 1, 5-X2 1 1"


@pytest.mark.parametrize("n", [3, 7])
def test_matrices_of_true_and_false(text_file, tmp_path, n):
    labels = list("abcdefg"[:n])
    frame = pd.DataFrame(nx.to_numpy_array(nx.path_graph(n)) > 0, labels, labels)
    expected = listed(mx.from_matrices({"1": frame}))
    frame.to_excel(tmp_path / "net.xlsx", sheet_name="1")
    assert listed(mx.read(tmp_path / "net.xlsx")) == expected
    assert listed(mx.read(text_file(frame.to_csv().replace("True", "TRUE").replace("False", "FALSE")))) == expected
    with saying("adjacency matrix"):
        assert listed(mx.read(text_file(frame.to_csv(index=False)))) == expected
    with saying("adjacency matrix"):
        net = mx.read(text_file(frame.to_csv(index=False, header=False)))
    assert listed(net) == ", ".join(f"{i}-{i + 1} 1 1" for i in range(1, n))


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
