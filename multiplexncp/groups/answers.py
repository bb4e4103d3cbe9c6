"""Which group is this node in?"""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.display import first_few, progress_bar
from ..support.threads import workers
from ..walks.selection import Seed, each_seed, select
from ..walks.walk import Walk
from . import dividing
from .group import Group, group_from, standing
from .patch import Patch
from .reading import NONE, Reading, Votes, read
from .survey import Survey, copies_of, survey_of

# Numbers of nodes around the seed. The search looks at the first many, and four times as many until it is sure.
FIRST, ENOUGH, GIVE_UP = 1024, 4096, 16384
CLEAR = 0.3  # a group that is less clear-cut may be a mere clump within one that the first look cannot hold
NO_DOUBT = 4  # ties
TIGHTER = (0.7, 1.0, 1.5, 2.5, 4.0)  # the resolutions at which a group is split on request


def community_of(net: MultilayerNetwork, seed: Any, *, scale: int = 0, walk: Walk | None = None, rng: int = 0) -> Group:
    """The group that a seed belongs to. Its size, the layers' weights and the coupling are read from the data.

    Where no group stands out from chance, it warns, and the result holds the seed alone.

    Parameters
    ----------
    seed
        A node, whose group is one of whole nodes; a ``(node, layer)`` pair; or several of either, with or without
        weights. For several, it is the group that holds most of them, and it contains them all.
    scale
        -1 for the seed's part of that group, 1 for the group with its closest neighbour, and so on.
    walk
        A walk on ``net``. Its flows then decide which copies belong to the group, and it gives the conductance.
    rng
        Sets the order in which the search takes the nodes.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> group = community_of(mx.datasets.load("aucs"), "U54")
    >>> group.stands_out, group.to_frame()["group"].mode()[0]
    (True, 'G2')
    """
    return communities_of(net, [seed], scale=scale, walk=walk, rng=rng, progress=False)[0]


def communities_of(
    net: MultilayerNetwork,
    seeds: Iterable[Any],
    n_jobs: int = 1,
    *,
    scale: int = 0,
    walk: Walk | None = None,
    rng: int = 0,
    progress: bool = True,
) -> list[Group]:
    """What ``community_of`` gives for each seed, on ``n_jobs`` threads (-1 for one a core)."""
    survey, scale, rng = survey_of(net), checks.count("scale", scale, -10), checks.count("rng", rng, 0)
    if walk is not None and (not isinstance(walk, Walk) or walk.network is not net):
        raise ValueError("walk must be a walk on this network, such as mx.relaxed_walk(net, 0.1), or None.")
    everywhere = np.broadcast_to(1.0, net.n_state_nodes)  # any state node can be a seed
    chosen = [select(net.index, everywhere, seed) for seed in each_seed(net.index, everywhere, seeds)]
    flows, walk = (None, survey.walk(net)) if walk is None else (survey.flows(walk), walk)

    def answer(seed: Seed, _: object) -> Group:
        seed = Seed(survey.place[seed.states], seed.shares)
        return group_from(survey, walk, *_search(survey, seed, scale, rng, n_jobs, flows), seed.states)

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


def _search(
    survey: Survey, seed: Seed, scale: int, rng: int, n_jobs: int, flows: sparse.csr_array | None
) -> tuple[np.ndarray, np.ndarray]:
    """The members of the seed's group and their support, from surroundings that grow until they hold it."""
    nodes, nothing = np.unique(survey.index.node_of[seed.states]), (np.zeros(0, int), np.zeros(0))
    whole_nodes = len(nodes) < len(seed.states) == np.count_nonzero(survey.own[copies_of(survey.index, nodes)] >= 0)
    size = max(FIRST, 4 * len(nodes)) * 2 ** min(max(scale, 0), 30)
    while True:
        last = 4 * size >= survey.whole.n_nodes  # so much of the network that one reading may as well serve all seeds
        if last:
            reading = survey.read_all(rng, n_jobs, flows)
        else:
            reading = read(survey.surroundings(nodes, size), survey.spread, rng, flows=flows)
        patch, votes = reading.patch, _votes(reading, whole_nodes, last)
        start = Seed(np.searchsorted(patch.states, seed.states), seed.shares)
        members, support = votes.around(*start)
        if last or _settled(survey, patch, members, size, scale):
            break
        if size >= GIVE_UP and not (len(members) and standing(survey, patch.states[members])[-1] > 1):
            return nothing
        size *= 4
    if len(np.unique(patch.node[members])) < 2:
        return nothing
    for _ in range(abs(scale)):
        members, support = (_wider if scale > 0 else _tighter)(patch, votes, start, members, support)
    if last or whole_nodes or flows is not None:
        return patch.states[members], support
    return _with_rim(survey.whole, patch.states[members], support)


def _with_rim(whole: Patch, members: np.ndarray, support: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Let copies stray to and from the groups that lie out of sight, where their ties leave no doubt."""
    rows = whole.ties[members]
    near, place = np.unique(np.r_[members, rows.indices], return_inverse=True)
    tied, scores = np.bincount(place[len(members) :], rows.data, len(near)), np.zeros(len(near))
    scores[place[: len(members)]] = support
    usual = whole.full[near] * tied[scores > 0].sum() / whole.full[members].sum()  # for a member of that strength
    leaves, joins = (usual >= NO_DOUBT) & (tied < usual / 5), (tied >= NO_DOUBT) & (tied > usual / 2)
    scores = np.where(leaves, 0, np.where(joins & (scores == 0), support.mean(), scores))
    return near[scores > 0], scores[scores > 0]


def _votes(reading: Reading, whole_nodes: bool, last: bool) -> Votes:
    """Surroundings with no groups inside may be one group themselves. The whole network may not."""
    votes = reading.nodes if whole_nodes else reading.copies
    return votes if last or (votes.groups != NONE).any() else Votes(np.zeros_like(votes.groups))


def _settled(survey: Survey, patch: Patch, members: np.ndarray, size: int, scale: int) -> bool:
    """Whether a group found among ``size`` nodes can be trusted without looking further."""
    if patch.totals.sum() >= patch.full.sum() * (1 - 1e-9):  # there is nothing further
        return True
    if not len(members) or standing(survey, patch.states[members])[-1] <= 1:
        return False
    group = patch.take(members)
    if group.n_nodes > (size if scale <= 0 else patch.n_nodes) / 2:
        return False
    crossing = group.crossing(dividing.split(group, dividing.SPLITTING, np.random.default_rng(0), tries=2))
    return size >= ENOUGH or crossing - dividing.escape(group, survey.whole.totals.sum()) > CLEAR


def _tighter(
    patch: Patch, votes: Votes, seed: Seed, members: np.ndarray, support: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The part of a group that holds most of the seed."""
    grouping = dividing.split(patch.take(members), TIGHTER, np.random.default_rng(0), tries=4)
    of_seed = np.zeros(len(members))
    of_seed[np.isin(members, seed.states)] = seed.shares[np.isin(seed.states, members)]
    part = grouping == np.bincount(grouping, of_seed).argmax()
    return members[part], support[part]


def _wider(
    patch: Patch, votes: Votes, seed: Seed, members: np.ndarray, support: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A group together with the one that it has most ties to."""
    ties, groups = patch.ties[members], votes.groups[-1]
    outward = ~np.isin(ties.indices, members) & (groups[ties.indices] != NONE)
    if not outward.any():
        return members, support
    closest = np.flatnonzero(groups == np.bincount(groups[ties.indices[outward]], ties.data[outward]).argmax())
    more, their_support = votes.around(*Seed.even(closest))
    both, first = np.unique(np.r_[members, more], return_index=True)
    return both, np.r_[support, their_support][first]
