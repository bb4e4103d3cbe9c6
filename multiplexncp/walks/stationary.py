"""The stationary distribution of a walk for which no formula gives it."""

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, bicgstab

from .transitions import WalkArrays

TOLERANCE = 1e-11  # by which one more step may change a state node's share, relative to that share


def stationary(walk: WalkArrays, start: np.ndarray) -> np.ndarray:
    """Where walkers that begin as ``start`` spend their time in the long run. The walk's ``edges`` are its steps.

    A factorisation fills in on a large, well-mixed network, which is just where iteration is quick. So it serves
    only where iteration fails: on long chains, and if flow leaks away.
    """
    share = _by_iteration(walk, start)
    if share is None:  # inverse iteration, which also copes with periodic and reducible walks
        solve = walk.solver(1 - 1e-7)
        share = start
        for _ in range(8):
            share = solve(share / share.sum())
        share[share < 1e-18 * share.sum()] = 0
    return share


def _by_iteration(walk: WalkArrays, start: np.ndarray) -> np.ndarray | None:
    steps = walk.edges
    n = len(start)
    n_parts, part = connected_components(steps, connection="strong")
    recurrent = walk.stay > 0
    if n_parts > 1:  # walkers leave a part for good if any step leads out of it
        tail = np.repeat(part, np.diff(steps.indptr))
        head = part[steps.indices]
        recurrent &= (np.bincount(tail[tail != head], minlength=n_parts) == 0)[part]
    if (walk.stay[start > 0] < 1 - 1e-12).any():
        return None
    # Every correction is a difference x - xP, and so moves no walker from one closed part to another.
    share = start
    imbalance = LinearOperator((n, n), lambda x: x - x @ steps, dtype=float)
    for _ in range(4):
        with np.errstate(all="ignore"):
            correction = bicgstab(imbalance, -(imbalance @ share), rtol=1e-8, atol=1e-16 / n**0.5, maxiter=500)[0]
        if not np.isfinite(correction).all():
            return None
        share = share + correction
        settled = share.clip(0) * recurrent @ steps
        is_fixed = np.abs(imbalance @ settled) <= TOLERANCE * settled
        if abs(settled.sum() - 1) < 1e-9 and is_fixed.all():
            return settled
    return None
