import pandas as pd
import pytest
from reading import CASES, saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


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


def test_huge_ids_cost_nothing(read):
    assert read(f"1 0 {10**17} 1\n1 0 {10**30} 1\n", "n.edges").nodes.index.tolist() == ["0", str(10**17), str(10**30)]
