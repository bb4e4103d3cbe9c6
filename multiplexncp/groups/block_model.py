"""The model: a degree-corrected stochastic block model in each layer, with coupled groups.

*Edges.* In layer l, two state nodes are joined in proportion to their strengths, times ``noise[l]``, or times
``noise[l] + (1 - noise[l]) / V`` if they share a group that has the share V of the layer's volume.

*Coupling.* With the chance ``persistence[l]`` a copy keeps a group, and otherwise it draws one in proportion to the
groups' sizes. Under ordinal coupling it keeps that of the node's previous copy (Ghasemian et al. 2016). Under
categorical coupling it keeps a hidden group, of which a node has one for each *family* of layers.

*Fitting.* Belief propagation (Decelle et al. 2011) gives each state node's probabilities, and expectation-maximisation
the noise, the persistence and the sizes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, logit

from ..kernels import beliefs as kernel
from ..kernels.beliefs import SLOT, SLOTS, Beliefs, Chains, Parameters
from ..support.threads import check_stop
from .multiplex import NONE, Multiplex, renumbered

TRUST = 0.5  # the chance that the first messages give to the start
FIRST_HAZARD = 0.2  # minus the log of the persistence at the start
ROUNDS = 24  # at most; a large network gets half, and a large patch a quarter
LARGE_PATCH = 25_000  # edge ends
SETTLED = 0.003  # the fit ends once the noise and the persistence move less, and a smaller share changes group
IDLE = 0.95  # a layer whose noise rises past this is taken to be all noise, which it would only creep towards
EDGES_A_CALL = 1_000_000  # between returns to Python, so that Ctrl-C is seen


@dataclass(frozen=True, eq=False)
class Fit:
    """The model, fitted from one start."""

    ordinal: bool
    family: np.ndarray  # this and the next two go by layer
    noise: np.ndarray
    persistence: np.ndarray
    groups: np.ndarray  # this and the next are those of `Beliefs`
    same: np.ndarray
    evidence: float  # the Bethe log evidence against pure noise, less log(state nodes) a group

    @cached_property
    def partition(self) -> np.ndarray:
        """The likeliest group of each state node."""
        return self.groups["group"][:, 0].astype(np.int64)


def fit(network: Multiplex, start: np.ndarray, ordinal: bool, family: np.ndarray | None = None) -> Fit:
    """Fit the model from the partition ``start``. Its groups can grow, shrink and vanish, but none is added."""
    start = renumbered(start)
    family = np.zeros(network.n_layers, np.int64) if family is None else family
    chains = _chains(network, start, ordinal, family)
    coupling = _Coupling(network, chains)
    beliefs = _first_beliefs(network, chains, start)
    desk = kernel.new_desk(chains, start.max() + 1)
    n_free = len(beliefs.awake) - network.is_patch  # the rest of the network keeps its group
    n_calls = network.adjacency.nnz // EDGES_A_CALL + 1
    bounds = np.linspace(0, n_free, n_calls + 1).astype(int)

    noise = network.escape(start).clip(0.3, 0.999)  # a start overfits, and so understates the noise
    hazard = np.full(network.n_layers, FIRST_HAZARD)
    is_last = is_stale = False
    for step in range(_most_rounds(network)):
        if step < 2 or step % 6 == 5 or is_last or is_stale:  # otherwise only the chains that have news
            beliefs.awake[:] = True
        model = Parameters(noise, coupling.keep(hazard), _sizes(network, beliefs, ordinal, family))
        before = beliefs.groups["group"][:, 0].copy()
        for first, last in zip(bounds, bounds[1:]):
            check_stop()
            kernel.update(chains, model, beliefs, desk, first, last)
        if is_last:
            break
        if step == 0:
            continue
        new_noise = _new_noise(network, beliefs, noise, hurry=step > 3)
        new_hazard = coupling.new_hazard(hazard, beliefs.redraw_odds, new_noise)
        moved = np.mean(before != beliefs.groups["group"][:, 0])
        persistence_shift = np.abs(np.exp(-new_hazard) - np.exp(-hazard))
        shift = np.abs(new_noise - noise) + persistence_shift
        is_last = max(moved, np.average(shift, weights=network.totals)) < SETTLED
        is_stale = np.average(shift, weights=network.totals) > kernel.NEWS  # sleepers would hold the old noise
        noise = new_noise
        hazard = new_hazard

    n_groups = np.count_nonzero(np.bincount(beliefs.groups["group"][:, 0] + 1)[1:])
    evidence = beliefs.evidence.sum() - n_groups * np.log(len(network))
    return Fit(ordinal, family, noise, np.exp(-hazard), beliefs.groups, beliefs.same, float(evidence))


def chain_of(network: Multiplex, family: np.ndarray) -> np.ndarray:
    """Numbers the sets of coupled copies: those of one node in one family of layers."""
    return renumbered(network.node * (family.max() + 1) + family[network.layer])


def _most_rounds(network: Multiplex) -> int:
    if network.is_patch and network.adjacency.nnz > LARGE_PATCH:
        return ROUNDS // 4
    return ROUNDS // 2 if network.is_large else ROUNDS


def _chains(network: Multiplex, start: np.ndarray, ordinal: bool, family: np.ndarray) -> Chains:
    chain = network.group_by_group(chain_of(network, family), start)
    first = np.r_[0, np.cumsum(np.bincount(chain))]
    states = np.argsort(chain, kind="stable")
    return Chains(network.edges, network.reverse, network.layer, network.strength, first, states, chain, ordinal)


def _first_beliefs(network: Multiplex, chains: Chains, start: np.ndarray) -> Beliefs:
    n = len(network)
    has_group = start != NONE
    groups = np.zeros((n, SLOTS), SLOT)
    groups["group"] = NONE
    groups["group"][:, 0] = start
    groups["chance"][:, 0] = TRUST * has_group
    if network.is_patch:
        groups["chance"][network.first[-2] :, 0] = 0.999
    inbox = groups.view(np.int64).take(network.edges.column, axis=0).view(SLOT)  # as integers, the copy is faster
    groups["chance"][:, 0] = 0.999 * has_group  # not 1, which would keep the first messages from being replaced
    volume = network.by_group_and_layer(start, network.strength * groups["chance"][:, 0])[:-1]
    return Beliefs(
        groups=groups,
        same=np.zeros((n, SLOTS), np.float32),
        redraw_odds=np.ones(n),
        noise=np.zeros(n),
        evidence=np.zeros(n),
        inbox=inbox,
        volume=np.ascontiguousarray(volume.T) + 1,  # one edge end is added, so that no share is 0
        total=volume.sum(axis=0) + 1,
        awake=np.ones(len(chains.first) - 1, bool),
    )


def _sizes(network: Multiplex, beliefs: Beliefs, ordinal: bool, family: np.ndarray) -> np.ndarray:
    """By layer and group, the expected share of the state nodes: of that layer in time, and else of its family."""
    row = np.arange(network.n_layers) if ordinal else family
    counts = np.full(beliefs.volume.shape, 1e-3)
    kernel.count_members(beliefs.groups, row[network.layer], counts)
    return (counts / counts.sum(axis=1, keepdims=True))[row]


def _new_noise(network: Multiplex, beliefs: Beliefs, noise: np.ndarray, hurry: bool) -> np.ndarray:
    """By layer, the share of the edges that are put down to noise. A thin layer leans on the others' mean."""
    totals = network.by_layer(network.strength * (beliefs.noise > 0))  # without the node that a patch holds fixed
    usual = beliefs.noise.sum() / totals.sum()
    new = ((network.by_layer(beliefs.noise) + 2 * usual) / (totals + 2)).clip(0.01, 0.999)
    if not hurry:
        return new
    step = (logit(new) - logit(noise)) * (1 + 2 * new**2)  # plain steps are the shorter, the weaker the signal is
    new = expit(logit(noise) + step).clip(0.01, 0.999)
    return np.where((new > IDLE) & (step > 0), 0.999, new)


class _Coupling:
    """Draws come as a Poisson process, with a *hazard* in each layer. So a node may be absent from some layers.

    A follower is a copy that can keep a group. It is exposed to the hazards of the layers from ``first`` to ``last``.
    """

    def __init__(self, network: Multiplex, chains: Chains) -> None:
        self.n_states = len(network)
        if chains.ordinal:
            self.followers = np.flatnonzero(np.diff(network.node) == 0) + 1
            self.first = network.layer[self.followers - 1] + 1
        else:
            self.followers = np.flatnonzero(np.diff(chains.first)[chains.chain_of] > 1)
            self.first = network.layer[self.followers]
        self.last = network.layer[self.followers]
        self.n_layers = network.n_layers
        self.exposed = self._by_layer(None)

    def keep(self, hazard: np.ndarray) -> np.ndarray:
        """For each state node, the chance that it keeps a group."""
        keep = np.zeros(self.n_states)
        keep[self.followers] = self._survival(hazard)
        return keep

    def new_hazard(self, hazard: np.ndarray, redraw_odds: np.ndarray, noise: np.ndarray) -> np.ndarray:
        """The expected draws for each exposed copy. A layer that shows few of them leans on the others' mean."""
        odds = redraw_odds[self.followers]
        weight = 1 - noise**2
        exposed = weight * self.exposed
        for _ in range(3 if len(odds) else 0):  # these steps are cheap beside a round of messages
            keep = self._survival(hazard)
            lift = odds / (keep + (1 - keep) * odds)  # by how much the edges raise the chance of a draw
            draws = weight * hazard * self._by_layer(lift).clip(0)
            usual = max(draws.sum() / exposed.sum(), 1e-6)
            hazard = ((draws + 1) / (exposed + 1 / usual)).clip(1e-6, 8)
        return hazard

    def _survival(self, hazard: np.ndarray) -> np.ndarray:
        so_far = np.cumsum(hazard)
        return np.exp((so_far - hazard)[self.first] - so_far[self.last])

    def _by_layer(self, values: np.ndarray | None) -> np.ndarray:
        """The sum of a value over the followers that are exposed in each layer."""
        entering = np.bincount(self.first, values, self.n_layers)
        leaving = np.bincount(self.last, values, self.n_layers)
        return np.cumsum(entering - leaving) + leaving
