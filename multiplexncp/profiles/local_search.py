"""Local search on a profile in the making. It serves both ``refine`` and the fast profile."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..kernels import local_search
from ..kernels.diffusion import BUDGET, flows_of
from ..support.display import progress_bar
from ..support.threads import check_stop
from ..walks.transitions import WalkArrays
from .envelope import Envelope, Trail

JUMPS = ["merge"] * 8 + ["subtract"] * 6 + ["none"] * 4 + ["complement", "add node", "drop node"]
LAYER_JUMPS = ["add layer", "drop layer", "swap layer"]
OVERHEAD = 15_000  # what Python costs for each excursion, in units of work


class LocalSearch:
    """Excursions from the record sets of an envelope, which it lowers in place.

    Its *work* counts the ties that it has looked at. A budget of work stands in for a time limit, so that the result
    does not depend on the machine.
    """

    def __init__(
        self, walk: WalkArrays, envelope: Envelope, pinned: Sequence[int], random: np.random.Generator
    ) -> None:
        self.walk, self.envelope, self.random, self.pinned = walk, envelope, random, np.array(pinned, np.int32)
        self.flows, self.scores = flows_of(walk), np.full(len(walk.volume), np.nan, np.float32)
        per_weight = self.flows.stay + self.flows.relax
        alone = walk.outflow - walk.edges.diagonal() * per_weight
        # A leaf, with more than half of its flow on one edge, is worth adding as soon as the other end is in.
        leaves = np.flatnonzero(np.diff(walk.edges.indptr) <= 3)
        edges = walk.edges[leaves].tocoo()
        leaf, hub = leaves[edges.row], edges.col
        gain = (edges.data * (per_weight[leaf] + per_weight[hub]) - alone[leaf]).clip(0)
        followers = np.bincount(hub, gain * (walk.volume[leaf] < walk.volume[hub]), len(alone))
        self.space, self.budget = local_search.new_search(self.flows, walk.symmetric, alone, followers), sys.maxsize

    @property
    def work(self) -> int:
        return self.space.ties.counts.item(2)

    def run(self, work: float, progress: bool) -> None:
        """Jump until this much work is done for each state node in reach. Above 10,000, each gets a little less."""
        n = max(min(len(self.walk.kept), 4 * len(self.envelope.record)), 100)
        self.budget = int(work * n * min((n / 1e4) ** -0.25, 1))
        with progress_bar(100, "%", progress) as bar:
            while self.work < self.budget:
                self._jump()
                bar.update(min(100 * self.work // self.budget, 100) - bar.n)

    def extend(self) -> None:
        """Grow the set of lowest conductance, and then the largest, as far as they gain."""
        self._explore(*self._best(int(self.envelope.record.argmin()) + 1), upward=True, straight=True)
        self._explore(*self._best(self.envelope.extent), upward=True, straight=True)

    def _jump(self) -> None:
        """Change a record set by more than single moves could, and set out from there."""
        index, kind = self.walk.index, self._pick(JUMPS + LAYER_JUMPS * min(1 + len(self.walk.index.layers) // 8, 5))
        origin, members = self._best(self._some_size())
        member, group = self._pick(members), index.layer_of if "layer" in kind else index.node_of
        if kind.startswith(("drop", "swap")):
            members = members[group[members] != group[member]]
        if kind.startswith(("add", "swap")):
            members = np.concatenate([members, self._beside(member, "layer" in kind)])
        if kind == "merge":
            members = np.concatenate([members, self._best(self._some_size())[1]])
        if kind == "subtract":
            other = self._best(self._some_size())[1]
            members = self._without(*sorted([members, other], key=len, reverse=True))
        if kind == "complement":
            large = self._best(self._pick(range(self.envelope.extent * 2 // 3, self.envelope.extent)) + 1)[1]
            members = self._without(self.walk.kept, large)
        if won := self._explore(origin, members, self._pick([True, False])):  # carry new records on, both ways
            self._explore(*self._best(won[0]), upward=False)
            self._explore(*self._best(won[-1]), upward=True)

    def _explore(self, origin: Trail, start: np.ndarray, upward: bool, straight: bool = False) -> range:
        """Make one excursion from a set, and return the span of sizes in which it set records."""
        start = np.concatenate([start[self.walk.volume[start] > 0], self.pinned], dtype=np.int32)
        self.space.ties.counts[2] += OVERHEAD + len(start)
        if not len(start):
            return range(0)
        volumes, space = self.walk.volume[start], self.space
        # No one kind of route suits every network, so each excursion draws its own.
        back = 0 if straight else int(self._pick([0, 0, len(start) / 100])) + self._pick([0, 1, 2])
        base, foresight = self._pick([0, 0.01, 1, 1]) * volumes.sum(), self._pick([0.0, 1.0, 2.0])
        route = local_search.Route(
            upward, 2 * back + 1, back, len(start) // (1 if straight else 32) + 6 * back + 20, base, foresight
        )
        root = self.pinned[0] if len(self.pinned) else start[(volumes * self.random.random(len(start))).argmax()]
        local_search.begin(space, start, int(root), self.pinned)
        record, going = self.envelope.record, True
        while going and self.work < self.budget:
            check_stop()
            until = min(self.work + BUDGET // 4, self.budget)
            going = local_search.advance(self.flows, space, route, self.pinned, record, until)
        low, high = space.progress["smallest"].item(), space.progress["largest"].item()
        if high:  # members keep the scores, and so the ranks, that they had in the sweep behind it all
            phi, after = space.phi[low:high], space.after[low:high]
            steps = space.steps[: after[phi < np.inf].max()].copy()
            self.scores[origin.steps] = origin.scores
            self.envelope.offer(origin._replace(steps=steps, scores=self.scores[steps]), phi, after, low)
            self.scores[origin.steps] = np.nan
        return range(low + 1, high + 1)

    def _best(self, size: int) -> tuple[Trail, np.ndarray]:
        """The record set of this size, or of the next size that has one, and its trail."""
        trail_of = self.envelope.trail_of
        row = size - 1 if trail_of[size - 1] else size - 1 + int((trail_of[size - 1 :] > 0).argmax())
        trail = self.envelope.trails[trail_of[row]]
        steps = trail.steps[: self.envelope.steps_of[row]]
        if 20 * (len(steps) + 250) > len(self.scores):  # counting is then sooner than sorting
            return trail, (np.bincount(steps) & 1).nonzero()[0]
        states, times = np.unique(steps, return_counts=True)
        return trail, states[times & 1 == 1]

    def _without(self, members: np.ndarray, others: np.ndarray) -> np.ndarray:
        stays = np.ones(len(self.scores), bool)
        stays[others] = False
        return members[stays[members]]

    def _some_size(self) -> int:
        """A size, drawn evenly on a logarithmic or on a linear scale."""
        extent, share = int(self.envelope.extent), self.random.random()
        return int(extent**share if self.random.random() < 0.45 else extent * share + 1)

    def _beside(self, member: int, whole_layer: bool) -> np.ndarray:
        """All the copies of a member or of one of its neighbours, or else a layer in which that node has one."""
        index, edges = self.walk.index, self.walk.edges
        neighbours = edges.indices[edges.indptr[member] : edges.indptr[member + 1]]
        node = index.node_of[self._pick(np.append(neighbours, member))]
        copies = np.arange(index.first[node], index.first[node + 1])
        return np.flatnonzero(index.layer_of == index.layer_of[self._pick(copies)]) if whole_layer else copies

    def _pick(self, options: Any) -> Any:
        return options[int(self.random.random() * len(options))]
