"""How far to trust a community: whether it holds together, and how often its members are found together."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import eigsh

from ..kernels.diffusion import GAMMA
from ..support import checks
from ..walks.walk import Walk, check_walk
from .community import walk_of
from .profile import Profile, row_of
from .sampling import N_EPSILONS, VISITS, Epsilons, Job, sample

EXACT_UP_TO = 14  # state nodes, which have 8191 cuts to try
DENSE_UP_TO = 300  # state nodes; for more, a sparse eigensolver is sooner
MAX_ASSOCIATED = 5000  # state nodes: a matrix of 100 MB


def internal_conductance(walk: Walk, members: Any) -> float:
    """The conductance of the best cut inside a set: near 0 if the set is about to fall in two.

    The set is taken on its own, with the flow between its members, both ways summed, as edge weights. The
    value is exact for up to 14 state nodes, and beyond that an upper bound from a spectral sweep. As in the
    authors' program, a single state node gives 1 and a disconnected set 0.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> path = mx.from_pandas([("a", "b", "bus"), ("b", "c", "bus"), ("c", "d", "bus"), ("d", "e", "bus")])
    >>> round(internal_conductance(mx.classical_walk(path), ["a", "b", "c", "d"]), 4)
    0.3333
    """
    check_walk(walk)
    inside = walk.arrays.find(members, skip_left_out=True)
    return _best_cut(walk.arrays.ties()[0][inside][:, inside])


def conductance_ratio(profile: Profile, sizes: int | Iterable[int] = 40) -> pd.DataFrame:
    """The conductance ratio profile (Jeub et al. 2015): ``size, conductance, internal_conductance, ratio``.

    Above 1, a set is easier to split than to cut off from the rest. Each size costs an eigenvector, so
    ``sizes`` says which to take, or how many to space logarithmically (the dips are then added).
    """
    ties = walk_of(profile).arrays.ties()[0]
    if not isinstance(sizes, Iterable):
        dips = profile.dips()
        spaced = np.geomspace(profile.sizes[0], profile.sizes[-1], checks.count("sizes", sizes))
        sizes = sorted({*dips, *profile.sizes[np.searchsorted(profile.sizes, spaced.round())].tolist()})
    rows = [row_of(profile, size) for size in sizes]
    inner = [_best_cut(ties[members][:, members]) for members in map(profile.sets.members, rows)]
    table = pd.DataFrame(
        {"size": profile.sizes[rows], "conductance": profile.conductances[rows], "internal_conductance": inner}
    )
    return table.assign(ratio=table["conductance"] / table["internal_conductance"])


def _best_cut(weights: sparse.csr_array) -> float:
    n = weights.shape[0]
    strength = weights.sum(axis=1)
    if n == 1 or connected_components(weights, directed=False)[0] > 1:
        return float(n == 1)
    if n <= EXACT_UP_TO:
        cuts = np.arange(1, 2 ** (n - 1))[:, None]  # their binary digits say who is on which side
        sides = (cuts >> np.arange(n) & 1).astype(float)
        volume = sides @ strength
        cut = ((sides @ weights) * (1 - sides)).sum(axis=1)
    else:
        scale = sparse.diags_array(strength**-0.5)
        normalised = scale @ weights @ scale
        if n <= DENSE_UP_TO:
            vectors = linalg.eigh(normalised.toarray(), subset_by_index=[n - 2, n - 1])[1]
        else:
            vectors = eigsh(normalised, 2, which="LA", v0=np.random.default_rng(0).random(n), tol=1e-8, ncv=40)[1]
        order = np.argsort(scale @ vectors[:, 0])
        to_earlier = sparse.tril(weights[order][:, order]).sum(axis=1)
        volume = np.cumsum(strength[order])[:-1]
        cut = np.cumsum(strength[order] - 2 * to_earlier)[:-1]
    return float((cut / np.minimum(volume, strength.sum() - volume)).min())


def association(
    walk: Walk,
    members: Any = None,
    *,
    seeding: str = "state",
    rng: int | np.random.Generator | None = 0,
    n_jobs: int = 1,
    epsilons: Epsilons = N_EPSILONS,
    gamma: float = GAMMA,
    visits: int = VISITS,
    max_size: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """How often two state nodes share the best community of a run, over how often either is in one.

    The runs are those of ``ncp`` with the same options. The matrix is dense, so it is limited to 5000 state
    nodes: on a larger network, choose them with ``members``.
    """
    check_walk(walk)
    chosen = walk.arrays.kept if members is None else walk.arrays.find(members, skip_left_out=True)
    if len(chosen) > MAX_ASSOCIATED:
        raise ValueError(
            f"An association matrix is limited to {MAX_ASSOCIATED} state nodes, not {len(chosen)}. Pass "
            "members=, such as a layer or a community."
        )
    together = np.zeros((len(chosen),) * 2, np.float32)  # counts are exact up to 16 million
    place = np.full(walk.network.n_state_nodes, -1)
    place[chosen] = np.arange(len(chosen))

    def observe(best_sets: list[np.ndarray]) -> None:
        present = np.zeros((len(best_sets), len(chosen) + 1), np.float32)  # the last column takes all others
        for row, best in zip(present, best_sets):
            row[place[best]] = 1
        used = np.flatnonzero(present[:, :-1].any(axis=0))
        together[np.ix_(used, used)] += present[:, used].T @ present[:, used]

    sample(Job(walk, epsilons, gamma, True, max_size), seeding, rng, n_jobs, visits, progress, observe)
    alone = together.diagonal().copy()
    for row, own in zip(together, alone):
        row /= np.maximum(own + alone - row, 1)
    labels = pd.MultiIndex.from_tuples(walk.network.index.labels(chosen), names=["node", "layer"])
    return pd.DataFrame(together, labels, labels, copy=False)
