"""The bridge to the kernels: a batch of diffusions on one walk, pushed and swept side by side."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ..support.threads import check_stop
from ..walks.seed_sets import Seed
from ..walks.transitions import WalkArrays, ratio
from . import aclcut, push, simd, sweep

GAMMA = 0.998
BUDGET = 20_000_000  # edges between returns to Python: a few hundredths of a second


class Found(NamedTuple):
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


def flows_of(walk: WalkArrays) -> sweep.Flows:
    """The walk as the sweep kernels want it."""
    if "flows" not in walk.cache:
        index, edges, volume = walk.index, walk.edges, walk.volume
        stay, relax = walk.rates
        inward = edges if walk.symmetric else edges.T.tocsr()
        walk.cache["flows"] = sweep.Flows(
            index.first, _unsigned(index.node_of), edges.indptr.astype(np.int64), _unsigned(edges.indices), edges.data,
            inward.indptr.astype(np.int64), _unsigned(inward.indices), inward.data,
            volume * stay, volume * relax, volume * walk.hop,
            walk.outflow, volume, walk.half,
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
        index, width = walk.index, simd.WIDTH[dtype]
        n, n_nodes = len(index), len(index.nodes)
        self.flows, self.steps, self.tally = flows_of(walk), _steps_of(walk, dtype), sweep.new_tally(n, n_nodes)
        self.hop, self.gamma = walk.hop, np.nan
        rows = (simd.new_rows(size, dtype) for size in (n, n, len(index.layers)))
        bitmaps = (np.zeros((n_nodes >> bits) + 1, np.int64) for bits in (6, 12, 6, 12))
        self.mass = push.Mass._make([*rows, *bitmaps, np.zeros(n, bool)])
        self.desk = aclcut.new_desk(n, width)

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
    ) -> tuple[list[Found], BestSets]:
        """ACLcut for a seed set in each lane at each epsilon; ``kernels.aclcut.Plan`` explains the arguments.

        Return the sweeps that beat ``records``, and (unless ``local``) the best set of every sweep.
        """
        dtype = self.mass.residual.dtype
        if gamma != self.gamma:
            hop = gamma * self.hop / (1 + gamma * self.hop)
            self.gamma, self.steps = gamma, self.steps._replace(hop=hop.astype(dtype))
        members, shares = (np.concatenate(parts) for parts in zip(*seeds))
        bounds = np.cumsum([0, *(len(seed.states) for seed in seeds)])
        thresholds = np.full((len(wanted), self.mass.residual.shape[1]), np.inf, dtype)
        thresholds[:, : len(seeds)] = epsilons[: len(wanted), None] * (1 - 1e-6)  # a margin for rounding
        wanted, records = np.ascontiguousarray(wanted), np.zeros(0) if records is None else records
        plan = aclcut.Plan(members, shares, bounds, thresholds, gamma, wanted, limit, records, local, bool(connected))
        found: list[Found] = []
        desk, best, best_members = self.desk, [], []
        desk.place[:] = -1, 0
        while desk.place[0] < len(wanted):
            check_stop()
            desk.filled[:] = 0
            aclcut.descend(self.steps, self.mass, self.flows, self.tally, desk, plan, BUDGET)
            found += self._sweeps()
            best.append(desk.best[: desk.filled[2]].copy())
            best_members.append(desk.members[: desk.filled[3]].copy())
        return found, BestSets._make([*np.concatenate(best).T.copy(), np.concatenate(best_members)])

    def _sweeps(self) -> Iterator[Found]:
        desk, start = self.desk, 0
        for level, lane, length in desk.sweeps[: desk.filled[0]].tolist():
            part = slice(start, start + length)
            yield Found(level, lane, desk.order[part].copy(), desk.scores[part].copy(), desk.phi[part].copy())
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
