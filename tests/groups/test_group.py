"""What a group says about itself, against the definitions."""

import pandas as pd
import pytest
from shapes import blocks, network_of

import multiplexncp as mx


@pytest.mark.parametrize("seed", ["U1", ("U4", "lunch"), ["U1", "U54"]])
def test_kept_and_chance_follow_their_definitions(aucs, seed):
    group = mx.community_of(aucs, seed)
    edges = aucs.to_pandas()
    is_inside = pd.DataFrame(
        {end: [state in group.members for state in zip(edges[end], edges["layer"])] for end in ("source", "target")}
    )
    strength = is_inside.sum(axis=1).groupby(edges["layer"]).sum()
    kept = 2 * is_inside.all(axis=1).groupby(edges["layer"]).sum()
    share = strength / (2 * edges["layer"].value_counts())
    assert group.kept == pytest.approx(kept.sum() / strength.sum())
    assert group.chance == pytest.approx((strength * share).sum() / strength.sum())
    assert group.conductance == pytest.approx(mx.conductance(mx.relaxed_walk(aucs, 0.5), group))

    by_layer = group.layers().loc[strength.index[strength > 0]]
    assert by_layer["kept"].tolist() == pytest.approx((kept / strength)[by_layer.index].tolist())
    assert by_layer["chance"].tolist() == pytest.approx(share[by_layer.index].tolist())


def test_the_clearest_layer_carries_it_first():
    net = network_of(blocks(4, 20, 3), [0.2, 0.4, 0.9], [0.2, 0.1, 0.01], names=["noise", "faint", "clear"])
    group = mx.community_of(net, 0)
    assert group.carried_by == ["clear", "faint"]
    assert group.layers()["carries"].to_dict() == {"noise": False, "faint": True, "clear": True}
