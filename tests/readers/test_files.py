import gzip
import os
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import multiplexncp as mx
from multiplexncp.readers import table, text

CLEAN = "source,target,layer,weight\nSão Paulo,NA,air,1.5\n007,NA,air,1\n8,007,rail,1250.25\n"
EDGES = {("NA", "São Paulo", "air", 1.5), ("007", "NA", "air", 1), ("007", "8", "rail", 1250.25)}


def edges(net):
    return {(*(row[:2] if net.directed else sorted(row[:2])), *row[2:]) for row in net.to_pandas().to_numpy().tolist()}


@pytest.fixture
def read(tmp_path):
    """Write a file and read it. Any warning must be expected, by ``notes``."""

    def written(content, name="edges.csv", notes=(), **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True, action="always") as caught:
            net = mx.read(tmp_path / name, **options)
        assert len(caught) == len(notes), [str(each.message) for each in caught]
        assert all(note in str(each.message) for note, each in zip(notes, caught))
        return net

    return written


SAVED = {
    "clean": CLEAN,
    "two files joined": CLEAN.replace("8,007", "source,target,layer,weight\n8,007"),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "gzip": gzip.compress(CLEAN.encode()),
    "old Mac": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "title": "Flights from Rome to Oslo\n\n" + CLEAN,
    "comments": "# edges from A to B by layer\n" + CLEAN.replace("\n", "  \r\n\r\n% remark\n"),
    "commented header": "# " + CLEAN,
    "whitespace": "Edges from our survey to date\n" + CLEAN.replace(",", "  ").replace("São Paulo", '"São Paulo"'),
    "other names and order": "Weight,Type,To,From,year\n1.5,air,NA,São Paulo,1\n1,air,NA,007,1\n1250.25,rail,007,8,1\n",
    "decomposed accents": CLEAN.replace("ã", "a\u0303"),
    "R row numbers": '"from" "to" "layer" "weight"\n"1" "São Paulo" "NA" "air" 1.5\n'
    '"2" "007" "NA" "air" 1\n"3" "8" "007" "rail" 1250.25',
    "pandas index": ",source,target,layer,weight\n0,São Paulo,NA,air,1.5\n1,007,NA,air,1\n2,8,007,rail,1250.25\n,,,,\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(read, form):
    assert edges(read(SAVED[form])) == EDGES


def test_assumptions_are_said(read):
    assert edges(read(CLEAN.encode("cp1252"), notes=["code page 1252"])) == EDGES
    assert edges(read(CLEAN.encode("cp850"), encoding="cp850")) == EDGES
    assert edges(read(CLEAN.replace("air,1\n", "air\n"), notes=["line 3: a weight is missing"])) == EDGES
    assert edges(read(CLEAN + "#a,b,air,1\n", notes=["line 5 was skipped as a comment"])) == EDGES
    assert read(CLEAN + "a,b,Air,1\n", notes=["'air' and 'Air'"]).n_layers == 3
    assert read(CLEAN + "8.0,b,air,1\n", notes=["'8' and '8.0'"]).n_nodes == 6
    assert read("Source,Target,Layer\na,b,Directed\n", notes=["'Directed' is read as a layer"]).n_edges == 1
    assert read("from,to,mode\na,b,x\n", notes=["No column names the layer"]).n_layers == 1
    assert edges(read("from;to;layer;weight\na;b;x;1,250\n", notes=["1,250 is read as 1.25"])) == {
        ("a", "b", "x", 1.25)
    }


def test_labels_that_look_like_syntax(read):
    assert read("source,target,layer\n#cats,#dogs,x\n#dogs,#mice,x\n").n_edges == 2
    net = read('source,target,layer\n"Smith, J","two\nlines",x\n5" disk,"say ""hi""",x\n')
    assert set(net.nodes.index) == {"Smith, J", "two\nlines", '5" disk', 'say "hi"'}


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


def test_repeated_and_mirrored_edges(read):
    head = "source,target,layer,weight\n"
    assert edges(read(head + "a,b,x,1\na,b,x,2\n")) == {("a", "b", "x", 3)}
    assert edges(read(head + "a,b,x,2\nb,a,x,2\n")) == {("a", "b", "x", 2)}
    assert edges(read(head + "a,b,x,1\nb,a,x,2\n", notes=["looks directed"])) == {("a", "b", "x", 2)}
    assert read(head + "a,b,x,1\nb,a,x,1\nb,c,x,1\n", notes=["looks directed"], directed=False).n_edges == 2
    assert read(head + "a,b,x,1\nb,a,x,1\nb,c,x,1\n", directed=True).n_edges == 3


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the survey"])
    sheet = book.create_sheet("edges")
    for row in (
        ["A title"],
        [],
        ["from", "to", "layer", "weight"],
        ["São Paulo", "NA", "air", 1.5],
        ["007", "NA", "air", 1],
        [8.0, 7, "rail", 1250.25],
    ):
        sheet.append([None, *row])
    sheet["C6"].number_format = "000"
    book.save(tmp_path / "edges.xlsx")
    assert edges(mx.read(tmp_path / "edges.xlsx")) == EDGES


def test_comune_side_files(read, tmp_path):
    (tmp_path / "n_nodes.txt").write_text(
        "nodeID nodeLabel nodeLat nodeLong\n0 Kings Cross 51.5 -0.1\n5 b 08.5 1 \n9 unused 0 0\n"
    )
    (tmp_path / "n_layers.txt").write_text("layerID layerLabel\n1 The Tube\n2 DLR\n")
    net = read("1 0 5 2\n2 5 0 1\n", "n_multiplex.edges")
    assert edges(net) == {("Kings Cross", "b", "The Tube", 2), ("Kings Cross", "b", "DLR", 1)}
    assert net.nodes["latitude"].tolist() == [51.5, 8.5]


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


def test_pajek(read):
    content = (
        '*Vertices 3\n1 "a b" 0.1 0.2\n2 "c" 0.3 0.4\n3 "d" 0.5 0.6\n*Arcs :1 "asks"\n1 2 2 c Blue\n*Edges :1\n2 3 1\n'
    )
    net = read(content + '*Edgeslist :2 "knows"\n1 2 3\n*Partition office.clu\n*Vertices 3\n1\n2\n2\n', "n.paj")
    asks, knows = {("a b", "c", "asks", 2), ("c", "d", "asks", 1), ("d", "c", "asks", 1)}, {("a b", "c"), ("a b", "d")}
    assert edges(net) == asks | {(*ends, "knows", 1) for pair in knows for ends in (pair, pair[::-1])}
    assert net.n_edges == 5 and net.nodes.loc["c"].tolist() == [0.3, 0.4, 2]


def test_infomap(read):
    net = read("*Intra\n1 1 2 1\n1 2 1 3\n2 1 3 1\n*Inter\n1 1 2 0.4\n", "n.net", notes=["directed=True was assumed"])
    assert edges(net) == {
        ("1", "2", "1", "1", 1),
        ("2", "1", "1", "1", 3),
        ("1", "3", "2", "2", 1),
        ("1", "1", "1", "2", 0.4),
    }
    assert edges(read("*Multilayer\n1 5 2 6 2\n", "n.net", directed=True)) == {("5", "6", "1", "2", 2)}


def test_multinet(read):
    content = "#LAYERS\nx,UNDIRECTED\ny,DIRECTED\n#ACTOR ATTRIBUTES\nage,NUMERIC\n#ACTORS\na,30\nb,NA\n"
    net = read(content + "#EDGE ATTRIBUTES\nweight,NUMERIC\n-- remark\n#EDGES\na,b,x,2\nb,a,y,3\n", "n.mpx")
    assert edges(net) == {("a", "b", "x", 2), ("b", "a", "x", 2), ("b", "a", "y", 3)}
    assert net.n_edges == 2 and net.nodes["age"].dropna().to_dict() == {"a": 30}
    assert edges(read("#TYPE multilayer\n#EDGES\na,x,b,y\n", "n.mpx")) == {("a", "b", "x", "y", 1)}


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


def test_huge_ids_cost_nothing(read):
    assert read(f"1 0 {10**17} 1\n1 0 {10**30} 1\n", "n.edges").nodes.index.tolist() == ["0", str(10**17), str(10**30)]


@given(
    st.lists(
        st.tuples(
            *[st.sampled_from(["0", "1", "10", "01", "9" * 18, "9" * 19])] * 3,
            st.sampled_from(["1", "0.05", "10.5", ""]),
        ),
        min_size=1,
    )
)
def test_the_fast_path_reads_what_the_slow_one_does(tmp_path_factory, rows):
    path = tmp_path_factory.mktemp("fast") / "edges.csv"
    path.write_text("layer,source,target,weight\n" + "\n".join(map(",".join, rows)))
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr(text, "BLOCK", 40)
        fast = mx.read(path, directed=True).to_pandas()
        patch.setattr(table, "add_block", lambda *_: False)
        assert fast.equals(mx.read(path, directed=True).to_pandas())
    assert fast["weight"].sum() == pytest.approx(sum(float(row[3] or 1) for row in rows))


@pytest.mark.filterwarnings("ignore::UserWarning")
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
def test_other_tools_real_files(name, directed, counts):
    path = Path(os.environ.get("MULTIPLEXNCP_DATA", "nowhere"), "../formats", name)
    if not path.exists():
        pytest.skip("needs other tools' sample files, in a folder formats/ beside MULTIPLEXNCP_DATA")
    net = mx.read(path, directed)
    assert {key: getattr(net, key) for key in counts} == counts
    for walk in (mx.relaxed_walk(net, 0.1), mx.classical_walk(net, None if net.n_interlayer_edges else 1)):
        best = mx.ncp(walk).best()
        assert np.isclose(best.conductance, mx.conductance(walk, best))
