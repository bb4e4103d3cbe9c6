"""Grids of parameters: NCPs at each coupling, and the paper's synthetic benchmark.

The same tasks run on threads or, through joblib, on a Dask cluster.
"""

import hashlib
import itertools
import json
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
from scipy.stats import entropy

from ..networks.network import MultilayerNetwork
from ..networks.planted import planted_multiplex
from ..profiles.profile import Profile
from ..profiles.sampling import local_ncps, ncp
from ..support import checks
from ..support.display import progress_bar
from ..support.files import PACKAGE, atomic, source_digest
from ..support.threads import as_finished
from ..walks import WALKS

# The paper names only the strongest couplings. The ratios span the change from easy to hopeless.
OMEGAS = (0.1, 1.0, 10.0)
RS = (0.01, 0.1, 1.0)
MIXINGS = (0.0, 0.1, 0.2, 0.3)
RATIOS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1)


def coupling_sweep(
    net: MultilayerNetwork,
    omegas: Iterable[float] = OMEGAS,
    rs: Iterable[float] = RS,
    seedings: Iterable[str] = ("state",),
    *,
    rng: int = 0,
    n_jobs: int = 1,
    scheduler: str | None = None,
    walk_options: dict[str, Any] | None = None,
    progress: bool = True,
    **options: Any,
) -> dict[tuple[str, float, str], Profile]:
    """A global profile for each walk, coupling and seeding, under keys like ``("relaxed", 0.1, "state")``.

    ``scheduler`` is the address of a Dask scheduler; without one the work runs on ``n_jobs`` threads.
    ``walk_options`` go to the walks and the other options to ``ncp``.
    """
    walks = {setting: WALKS[setting[0]](net, setting[1], **(walk_options or {})) for setting in _settings(omegas, rs)}
    rng = checks.count("rng", rng, 0)
    seedings = list(seedings)
    tasks = {
        (kind, coupling, seeding): partial(ncp, walk, seeding, rng, progress=False, **options)
        for (kind, coupling), walk in walks.items()
        for seeding in seedings
    }
    done: dict[Any, Profile] = {}
    _run(tasks, done.__setitem__, n_jobs, scheduler, progress)
    return {key: done[key] for key in tasks}


def recovery_grid(
    mixings: Iterable[float] = MIXINGS,
    ratios: Iterable[float] = RATIOS,
    omegas: Iterable[float] = OMEGAS,
    rs: Iterable[float] = RS,
    *,
    n_nodes: int = 1000,
    n_layers: int = 10,
    n_communities: int = 10,
    p_in: float = 0.1,
    n_seeds: int = 100,
    rng: int = 0,
    n_jobs: int = 1,
    scheduler: str | None = None,
    checkpoints: str | PathLike[str] | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """The paper's recovery experiment, by default at its size: a row for each seed in each cell of the grid.

    A cell is a ``mixing``, a ``ratio`` (``p_out / p_in``), a walk and a coupling. Cells with the same mixing and
    ratio share their network and seeds, which depend on no other cell. With a ``checkpoints`` folder, each
    finished cell is kept there and reused by any run with the same parameters and the same code.
    """
    sizes = {"n_nodes": n_nodes, "n_layers": n_layers, "n_communities": n_communities, "n_seeds": n_seeds}
    common: dict[str, Any] = {name: checks.count(name, value) for name, value in sizes.items()}
    common |= {"p_in": checks.number("p_in", p_in, 0, 1, "(]"), "rng": checks.count("rng", rng, 0)}
    mixings = dict.fromkeys(checks.number("mixing", mixing, 0, 1) for mixing in mixings)
    ratios = dict.fromkeys(checks.number("ratio", ratio, 0, 1 / p_in) for ratio in ratios)
    grid = itertools.product(mixings, ratios, _settings(omegas, rs))
    cells = [{**common, "mixing": m, "ratio": ratio, "walk": kind, "coupling": c} for m, ratio, (kind, c) in grid]
    if not cells:
        raise ValueError("The grid is empty. Give at least one mixing, one ratio and one coupling.")
    code = source_digest(PACKAGE)
    names = [hashlib.sha256(json.dumps([code, cell]).encode()).hexdigest()[:32] + ".json" for cell in cells]

    results = {name: _kept(Path(checkpoints, name)) if checkpoints else None for name in names}
    tasks = {name: partial(_recovery_cell, **cell) for name, cell in zip(names, cells) if results[name] is None}

    def keep(name: str, rows: list[dict[str, Any]]) -> None:
        results[name] = rows
        if checkpoints:
            with atomic(Path(checkpoints, name)) as temporary:
                temporary.write_text(json.dumps(rows))

    _run(tasks, keep, n_jobs, scheduler, progress)
    return pd.DataFrame([{**cell, **row} for name, cell in zip(names, cells) for row in results[name] or []])


def _settings(omegas: Iterable[float], rs: Iterable[float]) -> list[tuple[str, float]]:
    classical = [("classical", checks.number("omega", omega)) for omega in omegas]
    return list(dict.fromkeys(classical + [("relaxed", checks.number("r", r, 0, 1)) for r in rs]))


def _kept(path: Path) -> list[dict[str, Any]] | None:
    try:
        return json.loads(path.read_text())
    except (OSError, ValueError):  # not made yet, or damaged: compute it
        return None


def _recovery_cell(
    n_nodes: int,
    n_layers: int,
    n_communities: int,
    n_seeds: int,
    p_in: float,
    rng: int,
    mixing: float,
    ratio: float,
    walk: str,
    coupling: float,
) -> list[dict[str, Any]]:
    random = np.random.default_rng([rng, round(mixing * 1e9), round(ratio * 1e9)])
    net, planted = planted_multiplex(n_nodes, n_layers, n_communities, p_in, p_in * ratio, mixing, random)
    # A state node without an edge is no part of the relaxed walk, so it is no seed for either.
    linked = np.flatnonzero(np.diff(net.edges.within.indptr))
    if n_seeds > len(linked):
        raise ValueError(f"n_seeds is {n_seeds}, but only {len(linked)} state nodes have an edge. Lower it.")
    seeds = net.index.labels(random.permutation(linked)[:n_seeds])
    rows = []
    for seed, profile in zip(seeds, local_ncps(WALKS[walk](net, coupling), seeds, progress=False)):
        best = profile.best()
        truth = set(planted.community_of(seed))
        found = set(best)
        rows.append(
            {
                "seed_node": seed[0],
                "seed_layer": seed[1],
                "size": len(found),
                "conductance": best.conductance,
                "jaccard": jaccard(found, truth),
                "jaccard_background": jaccard(found, planted.background_of(seed)),
                "nmi": nmi(found, truth, net.n_state_nodes),
            }
        )
    return rows


def jaccard(a: Iterable[Any], b: Iterable[Any]) -> float:
    """The Jaccard index: what two sets share, over what either has."""
    a = set(a)
    b = set(b)
    shared = len(a & b)
    return shared / (len(a) + len(b) - shared)


def nmi(a: set[Any], b: set[Any], n: int) -> float:
    """Normalized mutual information, ``2 I / (H_a + H_b)``, of two splits of ``n`` things into a set and the rest."""
    both = len(a & b)
    either = len(a | b)
    joint = entropy([both, len(a) - both, len(b) - both, n - either])
    each = sum(entropy([len(side), n - len(side)]) for side in (a, b))
    return max(float(2 * (each - joint) / each), 0.0) if each else 1.0


def _labelled(key: Any, task: Callable[[], Any]) -> tuple[Any, Any]:
    return key, task()


def _run(
    tasks: dict[Any, Any], keep: Callable[[Any, Any], None], n_jobs: int, scheduler: str | None, progress: bool
) -> None:
    """Hand each task's key and result to ``keep``, as they finish."""
    jobs: list[Callable[[], Any]] = [partial(_labelled, key, task) for key, task in tasks.items()]
    results = _on_cluster(jobs, scheduler) if scheduler and jobs else as_finished(jobs, n_jobs)
    with closing(results), progress_bar(len(jobs), "task", progress) as bar:
        for key, result in results:
            keep(key, result)
            bar.update()


def _on_cluster(jobs: list[Callable[[], Any]], scheduler: str) -> Generator[Any, None, None]:
    with _connect(scheduler):
        with joblib.parallel_config(backend="dask", n_jobs=-1, wait_for_workers_timeout=600):
            parallel = joblib.Parallel(return_as="generator_unordered", batch_size=1, pre_dispatch="all")
            # Data goes inside the function: joblib would scatter an argument, and it would die with its worker.
            results = parallel(joblib.delayed(job)() for job in jobs)
        yield from results


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError('A scheduler needs Dask. In the checkout, run: pip install ".[dask]"') from error
    try:
        return Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"No Dask scheduler answers at {scheduler}. Check the address, or leave it out."
        ) from error
