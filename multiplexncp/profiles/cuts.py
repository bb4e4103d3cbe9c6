"""One set, one seed: conductance, personalized PageRank, the sweep cut and ACLcut."""

from typing import Any

import numpy as np

from ..kernels import sweep
from ..kernels.diffusion import GAMMA, diffusion, flows_of
from ..support import checks
from ..walks.walk import Walk, check_walk
from .community import Community
from .envelope import Envelope, Trail
from .profile import Profile, profile_from

SMALLEST_EPSILON = 1e-20  # keeps residuals far above the floor of float32


def conductance(walk: Walk, members: Any) -> float:
    """The share of the walkers in a set that leave it in one step, at stationarity.

    It is ``sum(v[u] * P[u, w] for u in S for w not in S) / sum(v[u] for u in S)``, with the volumes ``v``.
    ``members`` holds ``(node, layer)`` pairs, or nodes, which stand for all their copies. It may also be a
    mask over ``walk.state_nodes``.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> path = mx.from_pandas([("a", "b", "bus"), ("b", "c", "bus"), ("c", "d", "bus")])
    >>> round(conductance(mx.classical_walk(path), ["a", "b"]), 4)
    0.3333
    """
    check_walk(walk)
    inside = np.zeros(walk.network.n_state_nodes, bool)
    inside[walk.arrays.find(members, skip_left_out=True)] = True
    mass = walk.arrays.volume * inside
    cut = walk.arrays.outflow[inside].sum() - walk.arrays.step(mass)[inside].sum()
    value = cut / mass.sum()
    return min(float(value), 1.0) if value > sweep.ROUNDING else 0.0


def pagerank(walk: Walk, seed: Any, *, gamma: float = GAMMA) -> np.ndarray:
    """Exact personalized PageRank, ``p = gamma * p @ P + (1 - gamma) * s``, in the order of ``walk.state_nodes``.

    ``seed`` is as in ``aclcut``. ``gamma`` is the probability of taking another step rather than restarting.
    """
    check_walk(walk)
    states, shares = walk.arrays.seed(seed)
    restart = np.zeros(walk.network.n_state_nodes)
    restart[states] = shares
    return walk.arrays.pagerank(restart, check_gamma(gamma))[walk.arrays.kept]


def approximate_pagerank(
    walk: Walk, seed: Any, epsilon: float, *, gamma: float = GAMMA
) -> tuple[np.ndarray, np.ndarray]:
    """The push's ``p`` and residual ``e``, with ``p = PPR(s - e)`` and ``e < epsilon * walk.volumes``."""
    check_walk(walk)
    epsilon = check_epsilon(epsilon)
    gamma = check_gamma(gamma)
    start = walk.arrays.seed(seed)
    with diffusion(walk.arrays, "float64") as run:
        run.run([start], np.array([epsilon]), gamma, np.zeros((1, 1), bool), len(walk.arrays.kept))
        return run.mass.pagerank[walk.arrays.kept, 0], run.mass.residual[walk.arrays.kept, 0]


def sweep_cut(walk: Walk, scores: Any, *, connected: bool = True) -> Profile:
    """The profile of the top 1, 2, ... state nodes by score, up to half the volume.

    ``scores`` is in the order of ``walk.state_nodes``; only positive ones take part. ACLcut uses ``p / v``.
    """
    check_walk(walk)
    scores = np.asarray(scores, float)
    if scores.shape != walk.arrays.kept.shape or not np.isfinite(scores).all():
        raise ValueError(f"scores must hold a finite number for each of the {len(walk.arrays.kept)} walk.state_nodes.")
    ranking = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores > 0)]
    order = walk.arrays.kept[ranking].astype(np.int32)
    phi = np.empty(len(ranking))
    flows = flows_of(walk.arrays)
    tally = sweep.new_tally(walk.network.n_state_nodes, walk.network.n_nodes)
    length = sweep.sweep(flows, tally, order, phi, bool(connected))
    envelope = Envelope(length)
    envelope.offer(Trail(order, scores[ranking].astype(np.float32), order[:0], np.nan), phi[:length])
    return profile_from(envelope, walk, seeding="scores", connected=connected, seed=[], max_size=len(scores))


def aclcut(
    walk: Walk,
    seed: Any,
    epsilon: float = 1e-3,
    *,
    gamma: float = GAMMA,
    connected: bool = True,
    max_size: int | None = None,
) -> Community:
    """The best community around a seed from one push and one sweep (Andersen, Chung & Lang 2006).

    ``seed`` is a ``(node, layer)`` pair, a node, a list of either, a mapping or Series from either to a weight, or
    a mask over ``walk.state_nodes``. A node's copies share its weight, and the community holds all of the seed
    that has any. A smaller ``epsilon`` looks further: the diffusion covers a volume of roughly ``1 / epsilon``.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> triangles = mx.from_pandas([(a, b, "bus") for a, b in ["ab", "bc", "ca", "cd", "de", "ef", "fd"]])
    >>> sorted(node for node, _ in aclcut(mx.classical_walk(triangles), "a"))
    ['a', 'b', 'c']
    """
    check_walk(walk)
    epsilon = check_epsilon(epsilon)
    gamma = check_gamma(gamma)
    start = walk.arrays.seed(seed)
    limit = size_limit(walk, max_size)
    with diffusion(walk.arrays, "float64") as run:
        found, _ = run.run(
            [start], np.array([epsilon]), gamma, np.ones((1, 1), bool), limit, local=True, connected=connected
        )
    envelope = Envelope(sum(len(each.order) for each in found))
    for each in found:
        envelope.offer(Trail(each.order, each.scores, start.states, epsilon), each.conductance)
    return profile_from(envelope, walk).best()


def check_gamma(gamma: float) -> float:
    return checks.number("gamma", gamma, 0, 1, "[)")


def check_epsilon(epsilon: float) -> float:
    return checks.number("epsilon", epsilon, SMALLEST_EPSILON)


def size_limit(walk: Walk, max_size: int | None) -> int:
    n = len(walk.arrays.kept)
    return n if max_size is None else min(checks.count("max_size", max_size), n)
