"""Belief propagation against a sum over every assignment, on networks where it must be exact."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
import pytest

from multiplexncp.kernels import beliefs as kernel
from multiplexncp.kernels.beliefs import NEGLIGIBLE, SLOT, SLOTS, Beliefs, Chains, Parameters
from multiplexncp.kernels.louvain import Rows

VAST = 1e12  # a layer's volume, so that a few state nodes do not change the groups' shares of it
both_couplings = pytest.mark.parametrize("ordinal", [True, False], ids=["ordinal", "categorical"])


@dataclass
class Model:
    """State nodes, by node and then by layer, and the model's parameters."""

    node: np.ndarray
    layer: np.ndarray
    edges: list  # of two state nodes and a weight
    ordinal: bool
    noise: np.ndarray
    keep: np.ndarray
    prior: np.ndarray
    share: np.ndarray  # by layer and group, of the volume
    known: dict  # the state nodes whose group is given


def model_of(states, edges, ordinal, n_groups, random, known=None):
    node, layer = np.array(states).T
    n_layers = layer.max() + 1
    keep = random.uniform(0.3, 0.8, len(node))
    if ordinal:
        keep[np.diff(node, prepend=-1) > 0] = 0
    prior = random.dirichlet(np.full(n_groups, 6), n_layers)
    share = random.dirichlet(np.full(n_groups, 6), n_layers)
    noise = random.uniform(0.4, 0.8, n_layers)
    return Model(node, layer, edges, ordinal, noise, keep, prior, share, known or {})


def affinity(model, groups, u, w):
    noise = model.noise[model.layer[u]]
    is_shared = groups[:, u] == groups[:, w]
    return noise + (1 - noise) * is_shared / model.share[model.layer[u], groups[:, u]]


def enumerated(model):
    """Every assignment: the groups, those that the state nodes follow, and its prior times its likelihood."""
    n = len(model.node)
    free = [u for u in range(n) if u not in model.known]
    n_hidden = 0 if model.ordinal else model.node[free].max() + 1
    choices = np.array([*itertools.product(range(model.prior.shape[1]), repeat=len(free) + n_hidden)])
    groups = np.tile([model.known.get(u, 0) for u in range(n)], (len(choices), 1))
    groups[:, free] = choices[:, : len(free)]
    hidden = choices[:, len(free) :]

    weight = np.ones(len(choices))
    for node in range(n_hidden):
        weight *= model.prior[model.layer[model.node == node][0], hidden[:, node]]
    followed = {u: groups[:, u - 1] if model.ordinal else hidden[:, model.node[u]] for u in free}
    for u in free:
        drawn = model.prior[model.layer[u], groups[:, u]]
        weight *= model.keep[u] * (groups[:, u] == followed[u]) + (1 - model.keep[u]) * drawn
    for u, w, count in model.edges:
        weight *= affinity(model, groups, u, w) ** count
    return groups, followed, weight


def propagated(model, rounds):
    """The kernel's beliefs. A known state node is sure of its group, and the others begin with none preferred."""
    n = len(model.node)
    n_layers, n_groups = model.prior.shape
    arcs = sorted(model.edges + [(w, u, count) for u, w, count in model.edges])
    tail, head, count = map(np.array, zip(*arcs))
    rows = Rows(np.searchsorted(tail, np.arange(n + 1)), head.astype(np.uint32), count.astype(float))
    reverse = np.array([arcs.index((w, u, each)) for u, w, each in arcs], np.uint32)
    first = np.searchsorted(model.node, np.arange(model.node.max() + 2))
    strength = np.bincount(tail, count, n)
    layer = model.layer.copy()
    chains = Chains(rows, reverse, layer, strength, first, np.arange(n), model.node.copy(), model.ordinal)

    groups = np.full((n, SLOTS), np.array((-1, 0), SLOT))
    inbox = groups[head]
    for arc, sender in enumerate(head):
        named = [model.known[sender]] if sender in model.known else range(min(n_groups, SLOTS))
        for slot, group in enumerate(named):
            inbox[arc, slot] = group, 1 / len(named)
    by_state = np.zeros((n, SLOTS), np.float32), np.ones(n), np.zeros(n), np.zeros(n)
    awake = np.ones(len(first) - 1, bool)
    beliefs = Beliefs(groups, *by_state, inbox, VAST * model.share, np.full(n_layers, VAST), awake)

    desk = kernel.new_desk(chains, n_groups)
    n_free = model.node[n - len(model.known) - 1] + 1
    for _ in range(rounds):
        beliefs.awake[:] = True
        kernel.update(chains, Parameters(model.noise, model.keep, model.prior), beliefs, desk, 0, int(n_free))
    return beliefs


def check_marginals(model, beliefs):
    groups, followed, weight = enumerated(model)
    chance = weight / weight.sum()
    for u in followed:
        named = beliefs.groups[u][beliefs.groups[u]["group"] >= 0]
        marginal = np.bincount(groups[:, u], chance)
        assert len(named) and (np.diff(named["chance"]) <= 0).all()
        assert named["chance"] == pytest.approx(marginal[named["group"]], abs=1e-5)
        if model.keep[u]:
            same = np.bincount(groups[:, u], chance * (groups[:, u] == followed[u]))
            assert beliefs.same[u, : len(named)] == pytest.approx(same[named["group"]], abs=1e-5)


def tree(ordinal, rng):
    """Three nodes, of which the middle one has an edge to each of the others. Some copies have none."""
    states = [(0, 0), (0, 1), (1, 0), (1, 1), (1, 2), (2, 0), (2, 2)]
    return model_of(states, [(0, 2, 1), (4, 6, 1)], ordinal, 3, np.random.default_rng(rng))


def among_known(votes, ordinal, n_groups, rng):
    """One node whose neighbours' groups are known. A vote is a layer, a group and a weight."""
    n_layers = max(layer for layer, _, _ in votes) + 1
    states = [(0, layer) for layer in range(n_layers)] + [(1 + k, vote[0]) for k, vote in enumerate(votes)]
    edges = [(layer, n_layers + k, weight) for k, (layer, _, weight) in enumerate(votes)]
    known = {n_layers + k: group for k, (_, group, _) in enumerate(votes)}
    return model_of(states, edges, ordinal, n_groups, np.random.default_rng(rng), known)


@both_couplings
@pytest.mark.parametrize("rng", range(3))
def test_the_probabilities_and_the_evidence_are_exact_on_a_tree(ordinal, rng):
    model = tree(ordinal, rng)
    beliefs = propagated(model, 4)
    check_marginals(model, beliefs)
    assert beliefs.evidence.sum() == pytest.approx(np.log(enumerated(model)[2].sum()), abs=1e-5)


@both_couplings
def test_the_expected_noise_is_exact_on_a_tree(ordinal):
    model = tree(ordinal, 0)
    groups, _, weight = enumerated(model)
    expected = np.zeros(len(model.node))
    for u, w, _ in model.edges:
        is_noise = model.noise[model.layer[u]] / affinity(model, groups, u, w)
        expected[[u, w]] += np.average(is_noise, weights=weight)
    assert propagated(model, 4).noise == pytest.approx(expected, abs=1e-5)


@both_couplings
def test_the_odds_of_a_new_draw_are_exact_on_a_tree(ordinal):
    model = tree(ordinal, 1)
    odds = propagated(model, 4).redraw_odds

    def likelihood(u, keep):
        keeps = np.where(np.arange(len(odds)) == u, keep, model.keep)
        return enumerated(replace(model, keep=keeps))[2].sum()

    for u in np.flatnonzero(model.keep):
        assert odds[u] == pytest.approx(likelihood(u, 0) / likelihood(u, 1), rel=1e-4)


@both_couplings
@pytest.mark.parametrize("rng", range(3))
def test_weights_count_as_repeated_edges_and_unnamed_groups_keep_their_share(ordinal, rng):
    votes = [(0, 4, 1), (0, 4, 2), (0, 1, 0.5), (2, 1, 3), (3, 1, 1), (3, 2, 1)]  # none for 0, 3 or 5, nor in layer 1
    model = among_known(votes, ordinal, 6, rng)
    check_marginals(model, propagated(model, 1))


@both_couplings
def test_of_many_candidates_the_likeliest_are_kept(ordinal):
    model = among_known([(0, group, 1 + group / 3) for group in (2, 6, 0, 5, 1, 4, 3)], ordinal, 7, 0)
    groups, _, weight = enumerated(model)
    marginal = np.bincount(groups[:, 0], weight / weight.sum())
    assert np.count_nonzero(marginal > NEGLIGIBLE) > SLOTS
    assert propagated(model, 1).groups["group"][0].tolist() == np.argsort(-marginal)[:SLOTS].tolist()


@both_couplings
def test_overwhelming_votes_for_two_groups_in_turn_do_not_round_to_nothing(ordinal):
    model = among_known([(0, 0, 5000), (1, 1, 5000)], ordinal, 3, 0)
    beliefs = propagated(model, 1)
    assert beliefs.groups[:2, 0].tolist() == [(0, 1.0), (1, 1.0)]
    assert np.isfinite(np.r_[beliefs.evidence, beliefs.noise, beliefs.redraw_odds]).all()


def test_members_are_counted_by_their_chances():
    groups = np.full((3, SLOTS), np.array((-1, 0.125), SLOT))
    groups[0, :2] = [(1, 0.75), (0, 0.25)]
    groups[1:, 0] = [(1, 0.5), (0, 1)]
    counts = np.zeros((2, 2))
    kernel.count_members(groups, np.array([0, 0, 1]), counts)
    assert counts.tolist() == [[0.25, 1.25], [1, 0]]
