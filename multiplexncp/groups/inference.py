"""Fit the block model from several starts and under each coupling, and keep the fit with the best evidence."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import rel_entr

from ..support.display import progress_bar
from ..support.threads import workers
from . import events, scale, significance, starts
from .block_model import Fit, fit
from .membership import Membership, membership_of
from .multiplex import NONE, Multiplex, commonest, relabelled, renumbered

COUPLINGS = ("auto", "ordinal", "categorical")
LONG = 1_000_000  # edge ends, above which the progress bar shows from the beginning
NARROWING = 3  # each start's windows are so many times narrower than those of the one before
MISFIT = 0.01  # no real network follows the model, so a smaller share of the evidence or the edges does not count
FINER = 0.15  # of the evidence that finer groups would gain if they were wholly apart, the share that they must


class Candidate(NamedTuple):
    fit: Fit
    start: np.ndarray  # the partition that sets its scale

    def partition(self, network: Multiplex) -> np.ndarray:
        return scale.restored(network, self.fit.partition, self.start)


def infer(network: Multiplex, coupling: str, rng: int, n_jobs: int = 1, start: np.ndarray | None = None) -> Membership:
    """The groups of a multiplex, from its own ``starts`` or from this one. It has none if they could be luck."""
    if not network.adjacency.nnz:
        return Membership.empty(network, coupling == "ordinal")
    if coupling == "auto" and np.diff(network.first).max() <= 2:  # two copies have no order to speak of
        coupling = "categorical"
    random = np.random.default_rng(rng)
    with progress_bar(3, "step", show=not network.is_patch) as bar:
        bar.set_description("finding groups", refresh=network.adjacency.nnz > LONG)
        family = np.zeros(network.n_layers, np.int64)
        if start is None:
            with workers(n_jobs) as begin:
                begin(lambda _: network.reverse)  # the fits will need it, and the search begins on one thread
                start, family = starts.by_family(network, random, n_jobs)
        bar.update()

        if coupling == "categorical":
            best = Candidate(fit(network, start, False, family), start)
        else:
            categorical, ordinal = _under_both_couplings(network, start, family, random, n_jobs)
            best = _likelier(network, categorical, ordinal) if coupling == "auto" else ordinal
        bar.update()

        if not network.is_patch and _could_be_luck(network, best.fit, start, random):
            return Membership.empty(network, coupling == "ordinal")
        final = _with_events(network, best, random, n_jobs)
        if coupling == "auto" and final is not best and not best.fit.ordinal:  # the events may show an order
            partition = final.partition(network)
            in_time = Candidate(fit(network, partition, True), partition)
            final = _likelier(network, final, _with_events(network, in_time, random, n_jobs))
        return membership_of(network, final.fit, final.partition(network))


def _could_be_luck(network: Multiplex, best: Fit, start: np.ndarray, random: np.random.Generator) -> bool:
    n_edges = network.totals.sum() / 2
    if best.evidence > MISFIT * n_edges:
        return False
    main_group = commonest(network.node, start)
    return not significance.stands_out(network, main_group[network.node], random)


def _likelier(network: Multiplex, categorical: Candidate, ordinal: Candidate) -> Candidate:
    """The one with the better evidence. If that is about equal, ordinal coupling must need fewer changes."""
    lead = ordinal.fit.evidence - categorical.fit.evidence
    if abs(lead) > np.log(len(network)):
        return ordinal if lead > 0 else categorical
    in_time = ordinal.partition(network)
    has_next_copy = np.diff(network.node) == 0
    n_moves = np.count_nonzero(np.diff(in_time)[has_next_copy])
    n_strays = np.count_nonzero(in_time != commonest(network.node, in_time)[network.node])
    return ordinal if 2 * n_moves <= n_strays > 0 else categorical


def _under_both_couplings(
    network: Multiplex, start: np.ndarray, family: np.ndarray, random: np.random.Generator, n_jobs: int
) -> tuple[Candidate, Candidate]:
    """The categorical fit, and the best ordinal one: from where that ended, or from ever narrower windows."""
    widths = [] if network.is_patch else _widths(network.n_layers)
    generators = random.spawn(len(widths))

    def from_windows(step: int, _: object = None) -> Fit | None:
        windows = starts.by_window(network, widths[step], start, generators[step])
        if network.is_large and _are_alike(start, windows):
            return None  # its fit would only find the same groups again
        return fit(network, windows, True)

    with workers(n_jobs) as begin:
        waits = [begin(partial(from_windows, 0))] if widths else []
        categorical = fit(network, start, False, family)
        head_start = start if network.is_patch else categorical.partition  # a patch has too few rounds to be fair
        best = Candidate(fit(network, head_start, True), start)
        for step in range(len(widths)):
            rival = from_windows(step) if step else waits[0]()
            if rival is None:
                break
            finer = max(_entropy(network, rival.partition) - _entropy(network, best.fit.partition), 0)
            hurdle = np.log(len(network)) + MISFIT * abs(best.fit.evidence) * (finer > 0) + FINER * finer
            if rival.evidence > best.fit.evidence + hurdle:
                best = Candidate(rival, rival.partition)
            elif network.is_large:
                break
    return Candidate(categorical, start), best


def _are_alike(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether, in both partitions, nearly all state nodes are in groups that have their match in the other."""
    match = events.forerunners(one, other, max(one.max(), other.max()) + 1)
    is_matched = (relabelled(other, match) != NONE) & np.isin(one, match)
    return bool(is_matched.mean() > 1 - MISFIT)


def _widths(n_layers: int) -> list[int]:
    narrower = -(-n_layers // NARROWING)
    return [narrower, *_widths(narrower)] if n_layers > 1 else []


def _entropy(network: Multiplex, partition: np.ndarray) -> float:
    """How fine a partition is: the log-likelihood that its groups would have if no edge left them."""
    volume = network.by_group_and_layer(partition, network.strength)
    return float(-rel_entr(volume, network.totals).sum() / 2)


def _with_events(network: Multiplex, best: Candidate, random: np.random.Generator, n_jobs: int) -> Candidate:
    """The model, fitted again if groups continue, merge or split between layers."""

    def with_splits(batch: Multiplex, _: object, partition: np.ndarray, random: np.random.Generator) -> np.ndarray:
        return events.with_splits(batch, partition, best.fit, random)

    for _ in range(1 if network.is_large else 2):
        before = renumbered(best.partition(network))
        if network.n_layers == 1 or before.max() == NONE:
            break
        start = renumbered(events.continued(network, before, network.layer)) if best.fit.ordinal else before
        merged = events.with_mergers(network, start, best.fit)
        start = scale.in_batches(network, merged, with_splits, random, n_jobs)
        if np.array_equal(start, before):
            break
        best = Candidate(fit(network, start, best.fit.ordinal, best.fit.family), start)
    return best
