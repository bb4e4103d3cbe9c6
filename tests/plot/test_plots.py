import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_profiles_and_spread_draw_the_numbers(aucs):
    runs = [mx.ncp(mx.relaxed_walk(aucs, 0.1), rng=k, max_size=30) for k in range(3)]
    ax = mx.plot.profiles(runs[0])
    assert (ax.get_xscale(), ax.get_yscale(), ax.lines[0].get_color()) == ("log", "log", mx.plot.colour("relaxed", 0.1))
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), runs[0].conductances)
    assert len({line.get_color() for line in mx.plot.profiles(runs).lines}) == 3
    band = mx.plot.spread(runs).collections[0].get_paths()[0].vertices
    at_18 = [run.community(18).conductance for run in runs]
    assert set(band[band[:, 0] == 18, 1]) == {min(at_18), max(at_18)}


def test_a_map_shades_by_rank_marks_the_seed_and_keeps_labels_as_text():
    places = pd.DataFrame({"longitude": [0, 10, 20, 5, np.nan], "latitude": [50, 55, 45, 40, np.nan]}, list("abcde"))
    layer = r"$\oops{$"
    net = mx.from_pandas([(a, b, layer) for a, b in ["ab", "bc", "cd", "de", "ec"]], nodes=places)
    community = mx.aclcut(mx.classical_walk(net), "a", 1e-4)
    figure = mx.plot.community(community)
    figure.savefig(io.BytesIO())
    *_, members, star = figure.axes[0].collections
    assert star.get_offsets().tolist() == [[0, 50]] and figure.axes[0].lines
    assert (members.get_offsets().tolist(), members.get_array().tolist()) == ([[10, 55], [0, 50]], [2, 1])
    ax = mx.plot.profiles({"_" + layer: mx.ncp(community.walk)})
    ax.figure.savefig(io.BytesIO())
    assert len(ax.get_legend().texts) == 1


def test_a_large_network_is_drawn_around_the_community():
    net, _ = mx.planted_multiplex(2000, 8, 40, p_in=0.3, p_out=0.0005)
    figure = mx.plot.community(mx.aclcut(mx.classical_walk(net, 1), (0, 0)), panels=2)
    figure.savefig(io.BytesIO())
    assert figure.axes[1].get_title().startswith("7 other layers")


def test_the_explorer_follows_its_controls(aucs):
    explorer = mx.explore(aucs, ("U1", "lunch"))
    first = explorer._repr_mimebundle_()["image/png"]
    explorer.walk.value = "classical"
    explorer.couplings["classical"].value = 10.0
    explorer.node.label, explorer.size.value = "U4", 20
    assert (
        explorer.community.members == mx.local_ncp(mx.classical_walk(aucs, 10), ("U4", "lunch")).community(20).members
    )
    assert first.startswith(b"\x89PNG") and first != explorer.picture.value


def test_the_explorer_explains_a_seed_without_volume():
    net = mx.from_pandas([(a, b, "<x>") for a, b in ["ab", "bc", "cd", "db"]], directed=True)
    explorer = mx.explore(net)
    explorer.node.label = "a"
    assert "left out of the walk" in explorer.status.value and "<x>" not in explorer.status.value
    explorer.node.label = "c"
    assert ("c", "<x>") in explorer.community and explorer.picture.value
