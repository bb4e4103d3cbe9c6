"""Several groupings of a patch, and the set on which they agree. No one resolution is right, so they vote."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from ..support.threads import workers
from . import chance, dividing, layering
from .patch import Patch, among

RESOLUTIONS = tuple(np.linspace(0.55, 1, 8))
FAMILIES = 3  # sets of layers with unrelated groups that are sought together; further layers are read one by one
NONE = -1


@dataclass(frozen=True, eq=False)
class Votes:
    """A row for each run and a column for each state node of a patch: its group there, or ``NONE``."""

    groups: np.ndarray

    @cached_property
    def _sorted(self) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(self.groups, axis=1, kind="stable")
        return order, np.take_along_axis(self.groups, order, axis=1)

    def around(self, seed: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The set with the best mean F1 against the runs' groups for a seed, and the share of runs behind each member.

        In each run, the seed's group is the one that holds most of it, or all those that tie.
        """
        answers = []
        for groups, order, rising in zip(self.groups, *self._sorted):
            labels, place = np.unique(groups[seed], return_inverse=True)
            held = np.bincount(place, shares) * (labels != NONE)
            spans = np.searchsorted(rising, labels[(held > 0) & (held > held.max() * (1 - 1e-9))][:, None] + [0, 1])
            answers.append(np.concatenate([seed[:0], *(order[start:end] for start, end in spans)]))
        named, votes = np.unique(np.concatenate(answers), return_counts=True)
        best, fit = 0, 0.0
        for least in np.unique(votes):
            size = np.count_nonzero(votes >= least)
            shared = [np.count_nonzero(votes[np.searchsorted(named, answer)] >= least) for answer in answers]
            mean = sum(float(2 * both / (size + len(answer))) for both, answer in zip(shared, answers))
            best, fit = (least, mean) if mean >= fit else (best, fit)
        return named[votes >= best], votes[votes >= best] / len(answers)


@dataclass(frozen=True, eq=False)
class Reading:
    """What was found in a patch."""

    patch: Patch
    nodes: Votes  # with the copies of each node kept together
    copies: Votes  # with each copy free to stray


def read(patch: Patch, spread: float, rng: int, n_jobs: int = 1, flows: sparse.csr_array | None = None) -> Reading:
    """The groups of a patch. With the ``flows`` of a walk, those set the layers' weights and the coupling."""
    random = np.random.default_rng(rng)
    nodes, copies = _read(patch, spread, random, n_jobs, FAMILIES, flows is None)
    if flows is not None and (nodes != NONE).all():
        walked = replace(patch, ties=among(flows, patch.states))
        nodes = copies = np.array([layering.moved(walked, home, 1e-12, random) for home in nodes])
    return Reading(patch, Votes(nodes), Votes(copies))


def _read(
    patch: Patch, spread: float, random: np.random.Generator, n_jobs: int, families: int, learn: bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """The groups of nodes and of copies. Layers that do not carry the common groups get a reading of their own."""
    nodes = np.full((len(RESOLUTIONS), len(patch)), NONE)
    copies, layers = nodes.copy(), np.flatnonzero(patch.totals)
    rest = list(layers[:, None]) if len(layers) > 1 else []
    if len(layers) and (families or not rest):
        weights, grouping = layering.learn_weights(patch, random)
        if chance.is_certain(patch, grouping, spread) or (
            families == FAMILIES and chance.beats_shuffles(patch, random)
        ):
            nodes, copies = _runs(patch, patch.weighed(weights) if learn else patch, random, n_jobs)
            idle = layers[chance.surprise(*patch.kept(nodes[-1]), patch.totals)[layers] < chance.CARRIES]
            rest = [idle] if learn and 0 < len(idle) < len(layers) else []
    for family in rest:
        chosen = np.flatnonzero(np.isin(patch.layer, family))
        _, own = _read(patch.take(chosen), max(spread, 1), random, n_jobs, max(families - 1, 0))
        copies[:, chosen] = np.where(own == NONE, copies[:, chosen], own + copies.max() + 1)
    return np.where(nodes == NONE, copies, nodes), copies


def _runs(patch: Patch, weighed: Patch, random: np.random.Generator, n_jobs: int) -> tuple[np.ndarray, np.ndarray]:
    """The groups of nodes at each resolution, and those of their copies."""
    nodes = _on_threads(partial(dividing.divide, weighed), RESOLUTIONS, random, n_jobs)
    if len(patch) > patch.n_nodes and layering.layers_disagree(patch, nodes[-1], random):
        return nodes, _on_threads(partial(layering.with_strays, patch), list(nodes), random, n_jobs)
    return nodes, nodes.copy()


def _on_threads(run: Callable[..., Any], values: Sequence[Any], random: np.random.Generator, n_jobs: int) -> np.ndarray:
    """``run(value, generator)`` for each value. Each has a generator of its own, so threads change nothing."""
    with workers(n_jobs) as start:
        waits = [start(lambda _, pair=pair: run(*pair)) for pair in zip(values, random.spawn(len(values)))]
        return np.array([wait() for wait in waits])
