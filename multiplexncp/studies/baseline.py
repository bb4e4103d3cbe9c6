"""The yardstick for speed: the paper's pseudo-code, compiled, with none of the package's shortcuts.

A first-in-first-out queue over the explicit transition matrix, lazy pushes, each seed and epsilon from
scratch, then a sweep with union-find. Only the performance measurements and the tests use it.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ..kernels.compiler import kernel
from ..kernels.diffusion import GAMMA
from ..kernels.sweep import unite
from ..profiles.sampling import spaced_epsilons
from ..walks.walk import Walk

Matrix = tuple[np.ndarray, np.ndarray, np.ndarray]  # indptr, indices and data of CSR


@kernel
def _appr(P: Matrix, v: np.ndarray, seed: int, gamma: float, epsilon: float) -> np.ndarray:
    indptr, indices, chance = P
    n, rate = len(v), (1 - gamma) / (1 + gamma)
    p, e, queued, queue = np.zeros(n), np.zeros(n), np.zeros(n, np.bool_), np.empty(n + 1, np.int64)
    e[seed], queue[0], queued[seed] = 1.0, seed, True
    head, tail = 0, int(epsilon * v[seed] <= 1)
    while head != tail:
        u, head = queue[head], head + 1 if head < n else 0
        p[u] += rate * e[u]
        e[u] = half = (1 - rate) * e[u] / 2
        for edge in range(indptr[u], indptr[u + 1]):
            w = indices[edge]
            e[w] += half * chance[edge]
            if e[w] >= epsilon * v[w] and not queued[w]:
                queue[tail], queued[w], tail = w, True, tail + 1 if tail < n else 0
        queued[u] = e[u] >= epsilon * v[u]
        if queued[u]:
            queue[tail], tail = u, tail + 1 if tail < n else 0
    return p


@kernel
def _sweep(both_ways: Matrix, v: np.ndarray, order: np.ndarray, record: np.ndarray) -> int:
    indptr, indices, flow = both_ways
    parent, half = np.full(len(v), -1), v.sum() / 2 * (1 + 1e-12)
    cut, volume, parts, lowest, best = 0.0, 0.0, 0, np.inf, 0
    for k, u in enumerate(order):
        volume += v[u]
        if volume > half:
            break
        parent[u] = u
        cut, parts = cut + v[u], parts + 1
        for edge in range(indptr[u], indptr[u + 1]):
            w = np.int64(indices[edge])
            if parent[w] >= 0:
                cut -= flow[edge] / 2 if w == u else flow[edge]
                parts -= unite(parent, u, w)
        if parts == 1:
            record[k] = min(record[k], cut / volume)
        if cut / volume < lowest:
            lowest, best = cut / volume, k + 1
    return best


class Baseline:
    """Profiles as arrays: entry ``k`` is the lowest conductance at size ``k + 1``, or infinity."""

    def __init__(self, walk: Walk) -> None:
        P, self.v, self.epsilons = walk.transition_matrix(), walk.volumes, spaced_epsilons(walk, 20)
        flow = sparse.diags_array(self.v) @ P
        self.P, self.both_ways = (self._arrays(matrix) for matrix in (P, sparse.csr_array(flow + flow.T)))

    @staticmethod
    def _arrays(matrix: Any) -> Matrix:
        return matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), matrix.data

    def _aclcut(self, seed: int, epsilon: float, record: np.ndarray) -> np.ndarray:
        p = _appr(self.P, self.v, seed, GAMMA, epsilon)
        support = np.flatnonzero(p)
        order = support[np.argsort(-p[support] / self.v[support])]
        return order[: _sweep(self.both_ways, self.v, order, record)]

    def local_ncp(self, seed: int) -> np.ndarray:
        """The envelope of the sweeps from row ``seed`` of the transition matrix."""
        record = np.full(len(self.v), np.inf)
        for epsilon in self.epsilons:
            self._aclcut(seed, epsilon, record)
        return record

    def ncp(self, rng: int = 0) -> np.ndarray:
        record, random = np.full(len(self.v), np.inf), np.random.default_rng(rng)
        for epsilon in self.epsilons:
            visits = np.zeros(len(self.v), int)
            for seed in random.permutation(len(self.v)).tolist():
                if visits[seed] < 10:
                    visits[self._aclcut(seed, epsilon, record)] += 1
        return record
