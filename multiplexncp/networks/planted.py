"""The paper's synthetic benchmark: a block model in each layer, with related planted communities."""

from dataclasses import dataclass

import numpy as np

from ..support import checks
from ..support.display import Summarised
from .assembly import Edges, assemble
from .labels import StateIndex, StateNode
from .network import MultilayerNetwork


@dataclass(frozen=True, eq=False, repr=False)
class Planted(Summarised):
    """The truth behind a benchmark: ``assignment[node, layer]`` and ``background[node]`` number communities."""

    assignment: np.ndarray
    background: np.ndarray
    index: StateIndex

    def community_of(self, state_node: StateNode) -> list[StateNode]:
        """The state nodes planted with this one."""
        return self._alike(self.assignment.ravel(), state_node)

    def background_of(self, state_node: StateNode) -> list[StateNode]:
        """All copies of the nodes that share this node's background community."""
        return self._alike(self.background[self.index.node_of], state_node)

    def _alike(self, groups: np.ndarray, state_node: StateNode) -> list[StateNode]:
        if not isinstance(state_node, tuple):
            raise ValueError(f"Give a state node as (node, layer), not {state_node!r}.")
        return self.index.labels(np.flatnonzero(groups == groups[self.index.copies(state_node)[0]]))

    def _summary(self) -> dict[str, object]:
        moved = (self.assignment != self.background[:, None]).mean()
        return {"communities": len(np.unique(self.assignment)), "state nodes off the background": f"{moved:.1%}"}


def planted_multiplex(
    n_nodes: int = 1000,
    n_layers: int = 10,
    n_communities: int = 10,
    p_in: float = 0.1,
    p_out: float = 0.002,
    mixing: float = 0.1,
    rng: int | np.random.Generator | None = 0,
) -> tuple[MultilayerNetwork, Planted]:
    """Draw a benchmark network, in time and memory proportional to its edges and state nodes.

    Each node gets a background community. Each of its copies keeps that with probability ``1 - mixing`` (the
    paper's lambda) and otherwise draws a new one. Two state nodes of a layer are linked with probability
    ``p_in`` if they share a community and ``p_out`` if not. Nodes and layers are labelled 0, 1, ...

    Examples
    --------
    >>> net, planted = planted_multiplex(60, 3, 2, p_in=0.5, mixing=0)
    >>> net.n_state_nodes, planted.community_of((0, 0)) == planted.background_of((0, 0))
    (180, True)
    """
    n = checks.count("n_nodes", n_nodes)
    n_layers = checks.count("n_layers", n_layers)
    checks.count("n_communities", n_communities)
    for name, value in {"p_in": p_in, "p_out": p_out, "mixing": mixing}.items():
        checks.number(name, value, 0, 1)
    random = np.random.default_rng(rng)
    background = random.integers(n_communities, size=n)
    redrawn = random.integers(n_communities, size=(n, n_layers))
    assignment = np.where(random.random((n, n_layers)) < mixing, redrawn, background[:, None])

    found = []
    for layer in range(n_layers):
        # With the nodes sorted by community, a node's later partners form two runs: its own, then the rest.
        order = np.argsort(assignment[:, layer], kind="stable")
        groups = assignment[order, layer]
        group_end = np.searchsorted(groups, groups, side="right")
        for start, stop, p in ((np.arange(1, n + 1), group_end, p_in), (group_end, n, p_out)):
            ends = np.cumsum(stop - start)
            hits = _successes(int(ends[-1]), p, random)
            row = np.searchsorted(ends, hits, side="right")
            column = hits - (ends - stop)[row]
            found.append(np.array([order[row], np.full(len(row), layer), order[column]], np.int32))
    source, layers, target = np.concatenate(found, axis=1)
    edges = Edges(source, layers, target, layers, np.ones(len(source)))
    everyone = np.divmod(np.arange(n * n_layers), n_layers)
    net = assemble(list(range(n)), list(range(n_layers)), edges, False, everyone, origin="The drawn benchmark")
    return net, Planted(assignment, background, net.index)


def _successes(trials: int, p: float, random: np.random.Generator) -> np.ndarray:
    """Which of many independent trials succeed, found by drawing the gaps between successes."""
    found = [np.zeros(0, np.int64)]
    last = -1
    while p > 0 and last < trials:
        n_expected = int((trials - last) * p)
        gaps = np.minimum(random.geometric(p, n_expected + 16), trials + 1)
        found.append(last + np.cumsum(gaps))
        last = found[-1][-1]
    hits = np.concatenate(found)
    return hits[hits < trials]
