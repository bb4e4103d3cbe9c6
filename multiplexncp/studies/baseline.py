"""The yardstick for speed: the paper's pseudo-code, compiled, with none of the package's shortcuts.

A first-in-first-out queue over the explicit transition matrix, lazy pushes, each seed and epsilon from
scratch, then a sweep with union-find. Only the performance measurements and the tests use it.
"""

import numpy as np
from scipy import sparse

from ..kernels.compiler import kernel
from ..kernels.diffusion import GAMMA, csr_arrays
from ..kernels.sweep import unite
from ..profiles.sampling import N_EPSILONS, VISITS, spaced_epsilons
from ..walks.walk import Walk

Matrix = tuple[np.ndarray, np.ndarray, np.ndarray]  # indptr, indices and data of CSR


@kernel
def _appr(P: Matrix, v: np.ndarray, seed: int, gamma: float, epsilon: float) -> np.ndarray:
    indptr, indices, chance = P
    n = len(v)
    rate = (1 - gamma) / (1 + gamma)
    p = np.zeros(n)
    e = np.zeros(n)
    queued = np.zeros(n, np.bool_)
    queue = np.empty(n + 1, np.int64)
    e[seed] = 1.0
    queue[0] = seed
    queued[seed] = True
    head = 0
    tail = int(epsilon * v[seed] <= 1)
    while head != tail:
        u = queue[head]
        head = head + 1 if head < n else 0
        p[u] += rate * e[u]
        e[u] = half = (1 - rate) * e[u] / 2
        for edge in range(indptr[u], indptr[u + 1]):
            w = indices[edge]
            e[w] += half * chance[edge]
            if e[w] >= epsilon * v[w] and not queued[w]:
                queue[tail] = w
                queued[w] = True
                tail = tail + 1 if tail < n else 0
        queued[u] = e[u] >= epsilon * v[u]
        if queued[u]:
            queue[tail] = u
            tail = tail + 1 if tail < n else 0
    return p


@kernel
def _sweep(both_ways: Matrix, v: np.ndarray, order: np.ndarray, record: np.ndarray) -> int:
    indptr, indices, flow = both_ways
    parent = np.full(len(v), -1)
    half = v.sum() / 2 * (1 + 1e-12)
    cut = 0.0
    volume = 0.0
    parts = 0
    lowest = np.inf
    best = 0
    for k, u in enumerate(order):
        volume += v[u]
        if volume > half:
            break
        parent[u] = u
        cut += v[u]
        parts += 1
        for edge in range(indptr[u], indptr[u + 1]):
            w = np.int64(indices[edge])
            if parent[w] >= 0:
                cut -= flow[edge] / 2 if w == u else flow[edge]
                parts -= unite(parent, u, w)
        if parts == 1:
            record[k] = min(record[k], cut / volume)
        if cut / volume < lowest:
            lowest = cut / volume
            best = k + 1
    return best


class Baseline:
    """Profiles as arrays: entry ``k`` is the lowest conductance at size ``k + 1``, or infinity."""

    def __init__(self, walk: Walk) -> None:
        self.v = walk.volumes
        self.epsilons = spaced_epsilons(walk, N_EPSILONS)
        P = walk.transition_matrix()
        flow = sparse.diags_array(self.v) @ P
        self.P = csr_arrays(P)
        self.both_ways = csr_arrays(sparse.csr_array(flow + flow.T))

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
        record = np.full(len(self.v), np.inf)
        random = np.random.default_rng(rng)
        for epsilon in self.epsilons:
            visits = np.zeros(len(self.v), int)
            for seed in random.permutation(len(self.v)).tolist():
                if visits[seed] < VISITS:
                    visits[self._aclcut(seed, epsilon, record)] += 1
        return record
