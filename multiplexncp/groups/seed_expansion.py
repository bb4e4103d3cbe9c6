"""Which group is this node in? In a large network, the push of ACLcut finds the part to which the model is fitted."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..kernels.diffusion import GAMMA, diffusion
from ..networks.labels import StateNode
from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.display import first_few, progress_bar
from ..support.threads import workers
from ..walks.seed_sets import Seed, each_seed, select
from ..walks.transitions import ratio
from ..walks.walk import Walk
from .group import Group, group_from
from .inference import infer
from .membership import Membership
from .multiplex import NONE, among, ranges
from .prepared import Prepared, prepare

SMALL = 4096


class Part(NamedTuple):
    """Some rising state nodes of the multiplex, and their groups."""

    states: np.ndarray
    membership: Membership


def community_of(
    net: MultilayerNetwork, seed: Any, *, scale: int = 0, walk: Walk | None = None, rng: int = 0, coupling: str = "auto"
) -> Group:
    """The group that a seed belongs to. Its size, the layers' noise and the coupling's strength are read from the data.

    Where no group stands out from chance, it warns, and the result holds the seed alone.

    Parameters
    ----------
    seed
        A ``(node, layer)`` pair gets that copy's group. A node gets the group of most of its copies, and the result's
        ``elsewhere`` says where the others belong. Several of either, with or without weights, get the group that
        holds most of them, and it contains them all.
    scale
        -1 for the seed's part of that group, 1 for the group with its closest neighbour, and so on.
    walk
        A walk on ``net``. Its flows then decide which copies belong to the group, and it gives the conductance.
    rng
        Sets the order in which the search takes the nodes.
    coupling
        As for ``cover``.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> group = community_of(mx.datasets.load("aucs"), "U54")
    >>> group.stands_out, group.to_frame()["group"].mode()[0]
    (True, 'G2')
    """
    return communities_of(net, [seed], scale=scale, walk=walk, rng=rng, progress=False, coupling=coupling)[0]


def communities_of(
    net: MultilayerNetwork,
    seeds: Iterable[Any],
    n_jobs: int = 1,
    *,
    scale: int = 0,
    walk: Walk | None = None,
    rng: int = 0,
    progress: bool = True,
    coupling: str = "auto",
) -> list[Group]:
    """What ``community_of`` gives for each seed, on ``n_jobs`` threads (-1 for one a core)."""
    prepared = prepare(net, coupling)
    scale = checks.count("scale", scale, -10)
    rng = checks.count("rng", rng, 0)
    if walk is not None and (not isinstance(walk, Walk) or walk.network is not net):
        raise ValueError("walk must be a walk on this network, such as mx.relaxed_walk(net, 0.1), or None.")
    everywhere = np.broadcast_to(1.0, net.n_state_nodes)  # any state node can be a seed
    chosen = [select(net.index, everywhere, seed) for seed in each_seed(net.index, everywhere, seeds)]

    def at_scale(part: Part) -> Part:
        membership = part.membership
        if walk is not None and membership.n_groups:
            membership = membership.following(among(prepared.flows(walk), part.states))
        for _ in range(-scale):
            membership = membership.tighter()
        return Part(part.states, membership)

    whole = None
    if prepared.network.n_nodes <= 5000:
        whole = at_scale(Part(np.arange(len(prepared.network)), prepared.membership(coupling, rng, n_jobs=n_jobs)))

    def answer(seed: Seed, _: object) -> Group:
        part = whole or at_scale(expand(prepared, prepared.place[seed.states], coupling, rng, scale))
        return _group(prepared, net, part, seed, max(scale, 0), walk)

    groups = []
    with workers(n_jobs) as start, progress_bar(len(chosen), "seed", progress) as bar:
        for wait in [start(partial(answer, seed)) for seed in chosen]:
            groups.append(wait())
            bar.update()
    if alone := [repr(group.seed[0][0]) for group in groups if np.isnan(group.evidence)]:
        checks.warn(
            f"Nothing stands out from chance around {first_few(alone)}, so the result is the seed alone. "
            "If the layers differ in who is in them, net.aggregate() may have groups; mx.local_ncp shows bottlenecks."
        )
    return groups


def _group(prepared: Prepared, net: MultilayerNetwork, part: Part, seed: Seed, wider: int, walk: Walk | None) -> Group:
    """The group that holds most of the seed, together with the ``wider`` closest ones."""
    membership = part.membership
    of_seed = membership.partition[np.searchsorted(part.states, prepared.place[seed.states])]
    if of_seed.max() == NONE:
        return group_from(prepared, net, np.zeros(0, np.int64), np.zeros(0), seed.states, walk)
    own = [int(np.bincount(of_seed + 1, seed.shares)[1:].round(9).argmax())]
    for _ in range(wider):
        own += membership.closest_to(own)
    members, scores = membership.members_of(*own)

    index = net.index
    node = index.node_of[seed.states]
    is_inside = np.isin(prepared.place[seed.states], part.states[members])
    nodes, place, n_given = np.unique(node, return_inverse=True, return_counts=True)
    is_whole_node = n_given == index.first[nodes + 1] - index.first[nodes]
    is_away = ~is_inside & (is_whole_node & (np.bincount(place, is_inside) > 0))[place]
    elsewhere: dict[StateNode, list[Hashable]] = {}
    for state, group in zip(seed.states[is_away], of_seed[is_away]):
        others = prepared.own(part.states[membership.members_of(group)[0]])[0] if group != NONE else seed.states[:0]
        beside = others[(index.layer_of[others] == index.layer_of[state]) & (others != state)]
        elsewhere[index.labels(np.array([state]))[0]] = [index.nodes[each] for each in index.node_of[beside]]
    return group_from(prepared, net, part.states[members], scores, seed.states, walk, elsewhere)


def expand(prepared, seed, coupling, rng, scale):
    states = surroundings(prepared, np.unique(prepared.network.node[seed]), 1024)
    return Part(states, infer(prepared.network.take(states), prepared.coupling(coupling), rng))


def surroundings(prepared: Prepared, seed: np.ndarray, size: int) -> np.ndarray:
    """The copies of the ``size`` nodes that ACLcut ranks highest for some seed nodes, less those on the rim."""
    network, walk = prepared.network, prepared.pooled_walk
    epsilons = np.geomspace(1 / size, 1e-14, 48)
    ranked = start = seed[walk.volume[seed] > 0].astype(np.int32)
    with diffusion(walk, "float64") as run:
        for level in range(1, len(epsilons) + 1 if len(start) else 0, 2):
            wanted = np.arange(level)[:, None] == level - 1
            found, _ = run.run([Seed.even(start)], epsilons, GAMMA, wanted, size, local=True, connected=False)
            ranked = found[-1].order if found else ranked
            if len(ranked) >= size or not np.setdiff1d(network.pooled[ranked].indices, ranked).size:
                break
    nodes = np.union1d(ranked, seed)
    inside = ratio(among(network.pooled, nodes).sum(axis=1), network.pooled[nodes].sum(axis=1))
    is_seed, nearest = np.isin(nodes, seed), np.isin(nodes, ranked[:32])
    stays = is_seed | (inside >= 0.5 * np.median(inside[nearest | is_seed]))
    return ranges(network.first, nodes[stays])
