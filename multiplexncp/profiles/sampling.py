"""Sampling network community profiles (NCPs), global and local: ACLcut over many seeds and epsilons.

``NCP(k)`` is the lowest conductance of a set of ``k`` state nodes (Leskovec et al. 2009). It is sampled as in the
paper's appendix.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ..kernels.aclcut import count_visits
from ..kernels.diffusion import GAMMA, BestSets, diffusion, precision
from ..kernels.simd import WIDTH
from ..support import checks
from ..support.display import progress_bar
from ..support.threads import workers
from ..walks.seed_sets import Seed
from ..walks.walk import Walk, check_walk
from .cuts import check_epsilon, check_gamma, size_limit
from .envelope import Envelope, Trail
from .local_search import LocalSearch
from .profile import Profile, profile_from

Epsilons = int | Iterable[float]
FAST_WORK = 2000  # of the fast profile's local search; see `LocalSearch.run`
FAST_SPACING = 2.5  # between the fast profile's epsilons; local search fills in the sizes between
N_EPSILONS = 20  # the paper's number of epsilons,
VISITS = 10  # and of best communities after which a seed is skipped


def spaced_epsilons(walk: Walk, how_many: int) -> np.ndarray:
    """The paper's epsilons, from ``1 / max(v)`` down to ``1 / sum(v)``."""
    return np.geomspace(1 / walk.arrays.volume.sum(), 1 / walk.arrays.volume.max(), how_many)[::-1]


class Job:
    """What all the batches of one call share."""

    def __init__(self, walk: Walk, epsilons: Epsilons, gamma: float, connected: bool, max_size: int | None) -> None:
        self.listed = isinstance(epsilons, Iterable)  # whether the user gave their values
        if isinstance(epsilons, Iterable):
            values = np.array([check_epsilon(epsilon) for epsilon in epsilons])
        else:
            values = spaced_epsilons(walk, checks.count("epsilons (how many, or else a list of values)", epsilons))
        if not len(values):
            raise ValueError("epsilons is empty. Give at least one value, or how many you want.")
        self.walk = walk
        self.epsilons = np.unique(values)[::-1]
        self.gamma = check_gamma(gamma)
        self.connected = bool(connected)
        self.limit = size_limit(walk, max_size)
        self.width = WIDTH[precision(self.gamma)]

    def settings(self) -> dict[str, Any]:
        return {
            "epsilons": self.epsilons.tolist(),
            "gamma": self.gamma,
            "connected": self.connected,
            "max_size": self.limit,
        }

    def run(
        self, seeds: list[Seed], wanted: np.ndarray, records: np.ndarray | None, stop: threading.Event
    ) -> tuple[list[tuple[int, Trail, np.ndarray]], BestSets]:
        """One batch: the lane, trail and conductances of each record sweep, and the best sets.

        Without global ``records`` to beat, the sweeps are local.
        """
        with diffusion(self.walk.arrays, precision(self.gamma)) as workspace:
            found, best = workspace.run(
                seeds,
                self.epsilons,
                self.gamma,
                wanted,
                self.limit,
                records,
                local=records is None,
                connected=self.connected,
            )
        sweeps = []
        for level, lane, order, scores, phi in found:
            trail = Trail(order, scores, seeds[lane].states, float(self.epsilons[level]))
            sweeps.append((lane, trail, phi))
        return sweeps, best


def ncp(
    walk: Walk,
    seeding: str = "state",
    rng: int | np.random.Generator | None = 0,
    n_jobs: int = 1,
    *,
    method: str = "paper",
    epsilons: Epsilons = N_EPSILONS,
    gamma: float = GAMMA,
    visits: int = VISITS,
    max_size: int | None = None,
    connected: bool = True,
    progress: bool = True,
) -> Profile:
    """Sample the network community profile: the lowest conductance at each size.

    Parameters
    ----------
    seeding
        ``"state"`` seeds single state nodes, ``"physical"`` all the copies of a node.
    rng
        Sets the order of the seeds. The same value gives the same profile, whatever ``n_jobs`` is.
    n_jobs
        Threads; -1 for one a core.
    method
        ``"paper"`` samples as the paper does. ``"fast"`` runs ACLcut from far fewer seeds, at epsilons of its own
        unless they are listed, and then searches as ``refine`` does, on one thread. It ignores ``visits``.
    epsilons
        The values, or how many to space logarithmically from ``1 / max(v)`` to ``1 / sum(v)``.
    gamma
        PageRank's probability of taking another step.
    visits
        A seed is skipped at an epsilon once it has been in that many best communities there.
    max_size
        The largest set wanted. It also stops each diffusion once that is five times as large.
    connected
        Whether to keep only sets that are connected under the walk.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> profile = ncp(mx.relaxed_walk(mx.datasets.load("aucs"), r=0.1))
    >>> len(profile.community(20))
    20
    """
    check_walk(walk)
    fast = checks.choice("method", method, ["paper", "fast"]) == "fast"
    return sample(Job(walk, epsilons, gamma, connected, max_size), seeding, rng, n_jobs, visits, progress, fast=fast)


def sample(
    job: Job,
    seeding: str,
    rng: Any,
    n_jobs: int,
    visits: int,
    progress: bool,
    observe: Callable[[list[np.ndarray]], None] | None = None,
    fast: bool = False,
) -> Profile:
    """The work of ``ncp``. ``observe`` sees the best sets of all runs, a batch at a time."""
    walk = job.walk
    physical = checks.choice("seeding", seeding, ["state", "physical"]) == "physical"
    visits = checks.count("visits", visits)
    random = np.random.default_rng(rng)
    kept = walk.arrays.kept.astype(np.int32)
    new_node = np.diff(walk.network.index.node_of[kept], prepend=-1)
    starts = np.flatnonzero(new_node) if physical else np.arange(len(kept))
    order = random.permutation(len(starts))
    quotas = np.full(len(job.epsilons), len(starts))
    if fast:
        job.epsilons, quotas = _fewer_runs(job)
        visits = 1
    seen = np.zeros((len(job.epsilons), walk.network.n_state_nodes), np.int32)
    envelope = Envelope(job.limit)

    def merge(result: Any) -> None:
        found, best = result
        for _, trail, phi in found:
            envelope.offer(trail, phi)
        count_visits(seen, *best)
        if observe:
            observe(np.split(best.members, np.cumsum(best.sizes)[:-1]))

    batches = _batches(kept, starts, order, quotas, seen, visits, job.width)
    running: deque[Callable[[], Any]] = deque()
    with workers(n_jobs) as start, progress_bar(min(quotas[0], len(starts)), "seed", progress) as bar:
        for number, (batch, wanted) in enumerate(batches):
            # Reading the records while they fall is safe: they only ever come from earlier batches.
            running.append(start(partial(job.run, batch, wanted, envelope.record)))
            bar.update(len(batch))
            # A batch is chosen before the last few report. How few does not depend on n_jobs, so neither
            # does the profile.
            while len(running) >= min(4 + number // 8, 32):
                merge(running.popleft()())
        while running:
            merge(running.popleft()())
    if fast and envelope.extent:
        search = LocalSearch(walk.arrays, envelope, [], random)
        search.extend()
        search.run(FAST_WORK * np.clip(8000 / len(kept), 1, 3), progress)  # a small network can afford more
    settings = job.settings() | ({"method": "fast"} if fast else {})
    return profile_from(envelope, walk, seeding=seeding, seed=[], visits=visits, **settings)


def _fewer_runs(job: Job) -> tuple[np.ndarray, np.ndarray]:
    """The fast profile's epsilons, unless the user has listed them, and the number of seeds for each.

    A diffusion covers a volume of about ``1 / epsilon``, so twice the epsilon can afford twice the seeds. One that
    covers the network would cost more than all the others together, and local search finds large sets sooner.
    """
    n = len(job.walk.arrays.kept)
    epsilons = job.epsilons
    if not job.listed:
        reach = min(n / 2, 230 * n ** (1 / 3), 5 * job.limit)
        how_many = np.clip(np.log(reach / 30) / np.log(FAST_SPACING), 1, len(epsilons))
        epsilons = FAST_SPACING ** np.arange(how_many)[::-1] / reach
    at_finest = 16 * np.clip(12 * n // max(job.walk.arrays.edges.nnz, 1), 1, 3)  # runs are cheap if edges are few
    multiples = np.minimum(epsilons / epsilons[-1], max(n**0.5 / 8, 4))
    return epsilons, (at_finest * multiples).astype(int)


def _batches(
    states: np.ndarray, starts: np.ndarray, order: np.ndarray, quotas: np.ndarray, seen: np.ndarray, visits: int,
    width: int,
) -> Iterator[tuple[list[Seed], np.ndarray]]:  # fmt: skip
    """Batches of seeds, and the epsilons at which each is still wanted, going by ``seen`` as it is then.

    Seed ``i`` is the part of ``states`` that begins at ``starts[i]``. The seeds that need the finest epsilon
    go first, so that the lanes of a batch finish together. An epsilon gets at most its quota of seeds, in ``order``.
    """
    ends = np.append(starts[1:], len(states))
    waiting = np.ones(len(starts), bool)
    taken = 0
    for deepest in reversed(range(len(seen))):
        if taken >= quotas[deepest]:
            continue
        batch = []
        counts = seen[deepest]
        short = waiting & (np.minimum.reduceat(counts[states], starts) < visits)
        candidates = order[short[order]].tolist()
        for i in candidates:
            seed = states[starts[i] : ends[i]]
            if min(counts[seed].tolist()) < visits:
                batch.append(seed)
                waiting[i] = False
            if len(batch) == width or (batch and i == candidates[-1]):
                bounds = np.cumsum([0, *map(len, batch[:-1])])
                wanted = np.minimum.reduceat(seen[: deepest + 1, np.concatenate(batch)], bounds, axis=1) < visits
                yield [Seed.even(seed) for seed in batch], wanted
                taken += len(batch)
                batch = []
                if taken >= quotas[deepest]:
                    break


def local_ncp(walk: Walk, seed: Any, **options: Any) -> Profile:
    """The profile of the sets that contain a seed.

    The seed is as in ``aclcut``, so it may have weights. It takes the keyword options of ``local_ncps``.
    """
    return local_ncps(walk, [seed], **options)[0]


def local_ncps(
    walk: Walk,
    seeds: Iterable[Any],
    n_jobs: int = 1,
    *,
    epsilons: Epsilons = N_EPSILONS,
    gamma: float = GAMMA,
    max_size: int | None = None,
    connected: bool = True,
    progress: bool = True,
) -> list[Profile]:
    """A local profile for each seed: the same as ``local_ncp`` gives, but computed 16 at a time.

    The options are those of ``ncp``.
    """
    check_walk(walk)
    job = Job(walk, epsilons, gamma, connected, max_size)
    sets = walk.arrays.seeds(seeds)

    def run_batch(batch: list[int], stop: threading.Event) -> list[Profile]:
        wanted = np.ones((len(job.epsilons), len(batch)), bool)
        found, _ = job.run([sets[i] for i in batch], wanted, None, stop)
        results = []
        for lane, i in enumerate(batch):
            sweeps = [(trail, phi) for source, trail, phi in found if source == lane]
            envelope = Envelope(max((len(phi) for _, phi in sweeps), default=0))
            for trail, phi in sweeps:
                envelope.offer(trail, phi)
            results.append(profile_from(envelope, walk, seeding="local", **_seed_settings(sets[i]), **job.settings()))
        return results

    # Seeds in one layer tend to push at the same places, and so share more of the work.
    order = sorted(range(len(sets)), key=lambda i: walk.network.index.layer_of[sets[i].states[0]])
    batches = [order[i : i + job.width] for i in range(0, len(order), job.width)]
    profiles: dict[int, Profile] = {}
    with workers(n_jobs) as start, progress_bar(len(sets), "seed", progress) as bar:
        for batch, result in [(batch, start(partial(run_batch, batch))) for batch in batches]:
            profiles.update(zip(batch, result()))
            bar.update(len(batch))
    return [profiles[i] for i in range(len(sets))]


def _seed_settings(seed: Seed) -> dict[str, Any]:
    weights = {"seed_weights": seed.shares.tolist()} if np.ptp(seed.shares) else {}
    return {"seed": seed.states.tolist(), **weights}
