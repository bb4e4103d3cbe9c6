"""Fit the block model from several starts and under each coupling, and keep the fit with the best evidence."""

import numpy as np
from scipy.special import rel_entr

from ..support.threads import workers
from . import events, scale, significance, starts
from .block_model import Fit, fit
from .membership import Membership, membership_of
from .multiplex import NONE, Multiplex, commonest, renumbered

COUPLINGS = ("auto", "ordinal", "categorical")
NARROWING = 3  # each start's windows are so many times narrower than those of the one before
FINER = 0.15  # of the evidence that finer groups would gain if they were wholly apart, the share that they must


def infer(network: Multiplex, coupling: str, rng: int, n_jobs: int = 1) -> Membership:
    """The groups of a multiplex. It has none if they do not stand out from the null model."""
    nothing = Membership.empty(network, coupling == "ordinal")
    if not network.adjacency.nnz:
        return nothing
    random, for_windows = np.random.default_rng(rng).spawn(2)
    start, family = starts.by_family(network, random, n_jobs)
    may_be_ordinal = coupling == "ordinal" or (coupling == "auto" and np.diff(network.first).max() > 2)
    hurdle = np.log(len(network))  # as for one more parameter

    with workers(n_jobs) as begin:
        windowed = begin(lambda _: _from_windows(network, hurdle, for_windows) if may_be_ordinal else [])
        best = categorical = fit(network, start, False, family)
        if may_be_ordinal:
            best = fit(network, _filled(categorical.partition, start), True)
        own_start = start
        for rival in windowed():
            finer = max(_entropy(network, rival.partition) - _entropy(network, best.partition), 0)
            if rival.evidence > best.evidence + hurdle + FINER * finer:
                best = rival
                own_start = rival.partition
    if coupling != "ordinal" and best.evidence < categorical.evidence + hurdle:
        best = categorical
        own_start = start

    if best.evidence <= 0 and not significance.stands_out(
        network, commonest(network.node, start)[network.node], random
    ):
        return nothing
    return membership_of(network, *_with_events(network, best, own_start, random))


def _filled(partition: np.ndarray, start: np.ndarray) -> np.ndarray:
    return partition if partition.max() != NONE else start


def _from_windows(network: Multiplex, hurdle: float, random: np.random.Generator) -> list[Fit]:
    """Ordinal fits from ever narrower windows, until those are too thin to help."""
    fits: list[Fit] = []
    width = network.n_layers
    while width > 1:
        width = -(-width // NARROWING)
        narrower = fit(network, starts.by_window(network, width, random), True)
        if fits and narrower.evidence < fits[-1].evidence - 3 * hurdle:
            break
        fits.append(narrower)
    return fits


def _entropy(network: Multiplex, partition: np.ndarray) -> float:
    """How fine a partition is: the log-likelihood that its groups would have if no edge left them."""
    volume = network.by_group_and_layer(partition, network.strength)
    return float(-rel_entr(volume, network.totals).sum() / 2)


def _with_events(
    network: Multiplex, best: Fit, start: np.ndarray, random: np.random.Generator
) -> tuple[Fit, np.ndarray]:
    """The fit once groups have merged and split where the layers call for it, and its partition."""
    partition = scale.restored(network, best.partition, start)
    for _ in range(2 if network.n_layers > 1 else 0):
        before = renumbered(partition)
        start = renumbered(events.with_mergers(network, before, best))
        start = events.with_splits(network, start, best, random)
        if np.array_equal(start, before):
            break
        best = fit(network, start, best.ordinal, best.family)
        partition = scale.restored(network, best.partition, start)
    return best, partition
