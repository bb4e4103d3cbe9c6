"""The paper's pseudo-code in plain Python, to read beside the paper and to test the kernels against.

``P`` is a row-stochastic sparse matrix in CSR form and ``v`` the volumes, as a walk hands them out. State
nodes are row numbers.
"""

from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np


def pushes(P: Any, v: np.ndarray, s: np.ndarray, gamma: float, epsilon: float) -> Iterator[tuple[int, Any, Any]]:
    """APPR (Fig. 7), step by step: after each push, yield the state node pushed and the (live) p and e."""
    rate = (1 - gamma) / (1 + gamma)  # the lazy walk's equivalent of 1 - gamma
    p = np.zeros(len(s))
    e = np.array(s, float)
    queue = deque(np.flatnonzero(e >= epsilon * v))
    while queue:
        u = queue.popleft()
        mass = e[u]
        p[u] += rate * mass
        e[u] = (1 - rate) * mass / 2
        row = slice(P.indptr[u], P.indptr[u + 1])
        e[P.indices[row]] += (1 - rate) * mass / 2 * P.data[row]
        for w in [*P.indices[row], u]:
            if e[w] >= epsilon * v[w] and w not in queue:
                queue.append(w)
        yield int(u), p, e


def appr(P: Any, v: np.ndarray, s: np.ndarray, gamma: float, epsilon: float) -> tuple[np.ndarray, np.ndarray]:
    """The approximate PageRank vector p and its residual e."""
    last = deque(pushes(P, v, s, gamma, epsilon), maxlen=1)
    return last[0][1:] if last else (np.zeros(len(s)), np.array(s, float))


def sweep_cut(P: Any, v: np.ndarray, scores: np.ndarray) -> tuple[list[int], list[float]]:
    """SweepCut (Fig. 8): the state nodes by falling score, up to half the volume, and each prefix's conductance."""
    flow = v[:, None] * P.toarray()
    members: list[int] = []
    conductances = []
    cut = 0.0
    half = v.sum() / 2 * (1 + 1e-12)  # with room for rounding
    for u in np.argsort(-scores, kind="stable"):
        if scores[u] <= 0 or v[members].sum() + v[u] > half:
            break
        cut += v[u] - flow[u, u] - flow[u, members].sum() - flow[members, u].sum()
        members.append(int(u))
        conductances.append(cut / v[members].sum())
    return members, conductances


def aclcut(P: Any, v: np.ndarray, seeds: list[int], gamma: float, epsilon: float) -> tuple[list[int], list[float]]:
    """ACLcut (Fig. 6): push from the seeds, then sweep by PageRank over volume."""
    s = np.zeros(len(v))
    s[seeds] = 1 / len(seeds)
    p, _ = appr(P, v, s, gamma, epsilon)
    return sweep_cut(P, v, p / v)
