"""Consensus clustering: no one resolution is right, and the search is random, so several runs decide together."""

from itertools import combinations

import numpy as np
import pandas as pd

from .multiplex import NONE, renumbered

LOWEST_RESOLUTION = 0.6  # the runs are evenly spaced from this to 1
RUNS = 6
FEWER_RUNS = 4  # in a large network


def consensus(runs: list[np.ndarray]) -> np.ndarray:
    """Of its groups in all the runs, each item takes the one that agrees best with the other runs.

    A group that half of its members do not take is withdrawn. An item whose groups are all withdrawn gets ``NONE``.
    """
    scores = _agreement(runs)
    groups = np.array(runs) * len(runs) + np.arange(len(runs))[:, None]  # numbered across the runs
    sizes = np.bincount(groups.ravel())
    items = np.arange(groups.shape[1])
    while True:
        chosen = scores.argmax(axis=0)
        partition = np.where(scores[chosen, items] >= 0, groups[chosen, items], NONE)
        takers = np.bincount(partition + 1, minlength=len(sizes) + 1)[1:]
        is_remnant = (takers > 0) & (2 * takers <= sizes)
        if not is_remnant.any():
            return renumbered(partition)
        scores[is_remnant[groups]] = -1


def _agreement(runs: list[np.ndarray]) -> np.ndarray:
    """By run and item, the F1 between its group and its members' groups in the other runs, summed over those runs."""
    sizes = [np.bincount(run)[run] for run in runs]
    of_items = np.zeros((len(runs), len(runs[0])))
    for a, b in combinations(range(len(runs)), 2):
        cell = pd.factorize(runs[a] * len(runs[a]) + runs[b])[0]
        shared = np.bincount(cell)[cell]
        of_items[[a, b]] += 2 * shared / (sizes[a] + sizes[b])
    of_groups = [np.bincount(run, f1)[run] for run, f1 in zip(runs, of_items)]
    return np.array(of_groups) / sizes
