"""The bridge to the kernels: a batch of diffusions on one walk, pushed and swept side by side."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..support.threads import check_stop
from ..walks.seed_sets import Seed
from ..walks.transitions import WalkArrays, ratio
from . import aclcut, push, simd, sweep

GAMMA = 0.998  # the paper's probability of walking on
BUDGET = 20_000_000  # edges between returns to Python: a few hundredths of a second


class RecordSweep(NamedTuple):
    """A sweep that set a record: state nodes in rank order, their scores, and each prefix's conductance."""

    level: int
    lane: int
    order: np.ndarray
    scores: np.ndarray
    conductance: np.ndarray


class BestSets(NamedTuple):
    """The lowest-conductance prefix of each sweep: the levels it counts for, its size, and all members end to end."""

    first_levels: np.ndarray
    last_levels: np.ndarray
    sizes: np.ndarray
    members: np.ndarray


def precision(gamma: float) -> str:
    """float32 lanes, unless their rounding would come near the ``1 - gamma`` that a push retires."""
    return "float32" if gamma <= 0.9995 else "float64"


def _unsigned(indices: np.ndarray) -> np.ndarray:
    """Unsigned indices spare the kernels numba's test for negative ones."""
    return indices.astype(np.int32, copy=False).view(np.uint32)


def csr_arrays(matrix: sparse.csr_array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The ``indptr``, ``indices`` and ``data`` of a matrix, in the types that kernels take."""
    return matrix.indptr.astype(np.int64), _unsigned(matrix.indices), matrix.data


def flows_of(walk: WalkArrays) -> sweep.Flows:
    """The walk as the sweep kernels want it."""
    if "flows" not in walk.cache:
        index = walk.index
        edges = walk.edges
        volume = walk.volume
        stay, relax = walk.rates
        inward = edges if walk.symmetric else edges.T.tocsr()
        walk.cache["flows"] = sweep.Flows(
            index.first, _unsigned(index.node_of), *csr_arrays(edges), *csr_arrays(inward),
            volume * stay, volume * relax, volume * walk.hop, walk.outflow, volume, walk.half,
        )  # fmt: skip
    return walk.cache["flows"]


def _steps_of(walk: WalkArrays, dtype: str) -> push.Steps:
    if ("steps", dtype) not in walk.cache:
        chance = walk.edges.data / np.repeat(walk.strength, np.diff(walk.edges.indptr))
        share = ratio(walk.strength, walk.node_strength)
        # The floor keeps thresholds from rounding to 0, which no residual could ever get below.
        volume = np.where(walk.volume > 0, np.maximum(walk.volume, 1e-16), np.inf)
        numbers = (part.astype(dtype, copy=False) for part in (chance, walk.stay, walk.relax, share, walk.hop, volume))
        flows = flows_of(walk)
        walk.cache["steps", dtype] = push.Steps(flows.first, flows.node_of, flows.indptr, flows.target, *numbers)
    return walk.cache["steps", dtype]


class Diffusion:
    """Workspace for as many seeds as there are lanes. Borrow one with ``diffusion``."""

    def __init__(self, walk: WalkArrays, dtype: str) -> None:
        index = walk.index
        width = simd.WIDTH[dtype]
        n = len(index)
        n_nodes = len(index.nodes)
        self.flows = flows_of(walk)
        self.steps = _steps_of(walk, dtype)
        self.tally = sweep.new_tally(n, n_nodes)
        self.hop = walk.hop
        self.gamma = np.nan
        rows = (simd.new_rows(size, dtype) for size in (n, n, len(index.layers)))
        bitmaps = (np.zeros((n_nodes >> bits) + 1, np.int64) for bits in (6, 12, 6, 12))
        self.mass = push.Mass._make([*rows, *bitmaps, np.zeros(n, bool)])
        self.buffers = aclcut.new_buffers(n, width)

    def run(
        self,
        seeds: list[Seed],
        epsilons: np.ndarray,
        gamma: float,
        wanted: np.ndarray,
        limit: int,
        records: np.ndarray | None = None,
        *,
        local: bool = False,
        connected: bool = True,
    ) -> tuple[list[RecordSweep], BestSets]:
        """ACLcut for a seed set in each lane at each epsilon; ``kernels.aclcut.Plan`` explains the arguments.

        Return the sweeps that beat ``records``, and (unless ``local``) the best set of every sweep.
        """
        dtype = self.mass.residual.dtype
        if gamma != self.gamma:
            hop = gamma * self.hop / (1 + gamma * self.hop)
            self.gamma = gamma
            self.steps = self.steps._replace(hop=hop.astype(dtype))
        members, shares = (np.concatenate(parts) for parts in zip(*seeds))
        bounds = np.cumsum([0, *(len(seed.states) for seed in seeds)])
        thresholds = np.full((len(wanted), self.mass.residual.shape[1]), np.inf, dtype)
        thresholds[:, : len(seeds)] = epsilons[: len(wanted), None] * (1 - 1e-6)  # a margin for rounding
        wanted = np.ascontiguousarray(wanted)
        if records is None:
            records = np.zeros(0)
        plan = aclcut.Plan(members, shares, bounds, thresholds, gamma, wanted, limit, records, local, bool(connected))
        found: list[RecordSweep] = []
        buffers = self.buffers
        best = []
        best_members = []
        buffers.place[:] = -1, 0
        while buffers.place[0] < len(wanted):
            check_stop()
            buffers.filled[:] = 0
            aclcut.descend(self.steps, self.mass, self.flows, self.tally, buffers, plan, BUDGET)
            found += self._sweeps()
            best.append(buffers.best[: buffers.filled[aclcut.BEST]].copy())
            best_members.append(buffers.members[: buffers.filled[aclcut.MEMBERS]].copy())
        return found, BestSets._make([*np.concatenate(best).T.copy(), np.concatenate(best_members)])

    def _sweeps(self) -> Iterator[RecordSweep]:
        buffers = self.buffers
        start = 0
        for level, lane, length in buffers.sweeps[: buffers.filled[aclcut.SWEEPS]].tolist():
            part = slice(start, start + length)
            yield RecordSweep(
                level, lane, buffers.order[part].copy(), buffers.scores[part].copy(), buffers.phi[part].copy()
            )
            start += length


@contextmanager
def diffusion(walk: WalkArrays, dtype: str) -> Iterator[Diffusion]:
    """Lend a workspace. The walk keeps it for reuse, so only the first call costs as much as the network.

    A workspace that was interrupted may be half written, and is dropped.
    """
    spare = walk.cache.setdefault(("workspaces", dtype), [])
    try:
        workspace = spare.pop()
    except IndexError:
        workspace = Diffusion(walk, dtype)
    yield workspace
    spare.append(workspace)
