"""Better communities than sampling finds: local search from the sets of a profile."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..kernels import moves
from ..support import checks
from ..support.display import progress_bar
from .community import walk_of
from .profile import Profile, profile_from, require_sets
from .trails import Envelope, Trail

PATIENCE = 6  # sizes that an excursion passes without a record before it gives up
JUMPS = ["add layer", "drop layer", "swap layer", "add node", "drop node", "merge", "subtract", "none"] * 3 + [
    "complement"
]


def refine(
    profile: Profile, *, effort: float = 1.0, rng: int | np.random.Generator | None = 0, progress: bool = True
) -> Profile:
    """A new profile that is nowhere worse, and often much better.

    From the best sets it walks up and down the sizes, adding, removing and swapping single state nodes. It
    also jumps: it adds or drops a whole layer or node, or merges two sets, and walks on from there. New sets
    are connected, hold at most half of the volume and, in a local profile, contain the seed.

    ``effort`` scales the number of jumps. Unlike sampling, this builds the walk's transition matrix.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> sampled = mx.ncp(mx.relaxed_walk(mx.datasets.load("aucs"), r=0.1))
    >>> refine(sampled).ratio(sampled) < 1
    True
    """
    n_jumps = int(checks.number("effort", effort) * max(0.5 * len(profile), 100))
    require_sets(profile)
    search = _Search(profile, np.random.default_rng(rng))
    search.sweep_sizes()
    with progress_bar(n_jumps, "jump", progress) as bar:
        for _ in range(n_jumps):
            search.jump()
            bar.update()
    search.sweep_sizes()
    return replace(profile_from(search.envelope, search.walk), settings={**profile.settings, "refined": True})


class _Search:
    def __init__(self, profile: Profile, random: np.random.Generator) -> None:
        self.walk = walk = walk_of(profile)
        self.random, (ties, loops) = random, walk.arrays.ties()
        indices = ties.indptr.astype(np.int64), ties.indices.astype(np.uint32)
        self.ties = moves.Ties(*indices, ties.data, walk.arrays.outflow - loops, walk.arrays.volume, walk.arrays.half)
        self.workspace = moves.new_search(len(loops))
        self.pinned = np.array(profile.settings["seed"], np.int32)
        self.envelope = Envelope(profile.settings["max_size"])
        for number, trail in enumerate(profile.sets.trails):
            rows = profile.sets.trail_of == number
            places = profile.sizes[rows] - 1
            phi, steps = np.full(places[-1] + 1, np.inf), np.zeros(places[-1] + 1, np.int64)
            phi[places], steps[places] = profile.conductances[rows], profile.sets.steps_of[rows]
            self.envelope.offer(trail, phi, steps)

    def sizes(self) -> np.ndarray:
        return np.flatnonzero(self.envelope.trail_of[: self.envelope.extent]) + 1

    def best(self, size: int) -> tuple[Trail, np.ndarray]:
        """The trail of the record set of a size, and whether each state node is in that set."""
        trail = self.envelope.trails[self.envelope.trail_of[size - 1]]
        times = np.bincount(trail.steps[: self.envelope.steps_of[size - 1]], minlength=len(self.ties.alone))
        return trail, times & 1 == 1

    def explore(self, origin: Trail, inside: np.ndarray, upward: bool) -> np.ndarray:
        """Make one excursion from a set, and return the sizes at which it set a record."""
        inside[self.pinned] = True
        start = np.flatnonzero(inside & (self.ties.volume > 0)).astype(np.int32)
        if not len(start):
            return start
        steps, phi, after = moves.excursion(
            self.ties, self.workspace, start, self.pinned, self.envelope.record, upward, PATIENCE
        )
        won = np.flatnonzero(after) + 1
        if len(won):  # members keep the scores, and so the ranks, that they had in the sweep behind it all
            scores = np.full(len(inside), np.nan, np.float32)
            scores[origin.steps] = origin.scores
            self.envelope.offer(origin._replace(steps=steps, scores=scores[steps]), phi, after)
        return won

    def sweep_sizes(self) -> None:
        """Up, then down: set out wherever the record passes to another trail, and at intervals between."""
        for step in (1, -1):
            sizes, trail_of, last = self.sizes()[::step].tolist(), self.envelope.trail_of, 0
            for size, following in zip(sizes, [*sizes[1:], None]):
                gap = abs(size - last) / size
                handover = following is None or trail_of[size - 1] != trail_of[following - 1]
                if following is None or gap > (1 / 40 if handover else 1 / 8):
                    self.explore(*self.best(size), step > 0)
                    last = size

    def jump(self) -> None:
        """Change a record set by more than single moves could, and follow up any success in both directions."""
        index, sizes, kind = self.walk.network.index, self.sizes(), self.pick(JUMPS)
        origin, inside = self.best(self.pick(sizes))
        member, group = (self.pick(np.flatnonzero(inside)), index.layer_of if "layer" in kind else index.node_of)
        if kind.startswith(("drop", "swap")):
            inside &= group != group[member]
        if kind.startswith(("add", "swap")):
            near = self.ties.other[self.ties.indptr[member] : self.ties.indptr[member + 1]]
            outside = near[~inside[near]]
            inside |= group == group[self.pick(outside if len(outside) else self.walk.arrays.kept)]
        if kind in ("merge", "subtract"):
            inside[self.best(self.pick(sizes[: len(sizes) // 2 + 1]))[1]] = kind == "merge"
        if kind == "complement":
            inside = ~self.best(self.pick(sizes[len(sizes) * 2 // 3 :]))[1]
        won = self.explore(origin, inside, self.pick([True, False]))
        if len(won):
            self.explore(*self.best(won[0]), False)
            self.explore(*self.best(won[-1]), True)

    def pick(self, options: Any) -> Any:
        return options[int(self.random.random() * len(options))]
