"""Groups of whole nodes, each at the scale at which it is easier to cut off than to split."""

from functools import partial

import numpy as np
from scipy import sparse

from ..kernels import joining
from ..support.threads import check_stop
from ..walks.arrays import ratio
from .patch import Patch, renumbered

MARGIN = 0.2  # by which its parts must be more clear-cut than a group, to take its place, at resolution 1
SOLID = 0.55  # a group whose best split has a larger crossing is not looked into
SMOOTHING = 20  # steps of the diffusion that `bisection` cuts
SPLITTING = (0.7, 1.0)  # the resolutions at which a split is sought, in turn


def louvain(patch: Patch, resolution: float, random: np.random.Generator) -> np.ndarray:
    """A grouping of high modularity (Blondel et al. 2008): nodes join groups, then groups do, then nodes again."""
    check_stop()
    graph, per_total = patch.of_nodes, ratio(resolution, patch.totals)
    grouping, merged = np.arange(patch.n_nodes), np.arange(patch.n_nodes)
    while joining.join(graph, per_total, random.permutation(len(merged)), merged):
        merged = renumbered(merged)
        graph, grouping = joining.coarsened(graph, merged, len(per_total)), merged[grouping]
        merged = np.arange(merged.max() + 1)
    joining.join(patch.of_nodes, per_total, random.permutation(patch.n_nodes), grouping)
    return renumbered(grouping)[patch.node]


def bisection(patch: Patch, resolution: float, random: np.random.Generator) -> np.ndarray:
    """The two sides of the slowest diffusion, after which single nodes move.

    Louvain begins by pairing nodes along their heaviest ties, and cannot undo that if those run between groups.
    """
    rows, n = patch.of_nodes.ties, patch.n_nodes
    ties = sparse.csr_array((rows.value[: rows.indptr[-1]], rows.column[: rows.indptr[-1]], rows.indptr), (n, n))
    strength, level = np.bincount(patch.node, patch.strength), random.standard_normal(n)
    per_strength = ratio(1.0, strength)
    for _ in range(SMOOTHING):
        level = level / 3 + ties @ level * per_strength
        level -= level @ strength / strength.sum()
    grouping = (level > 0).astype(np.int64)
    joining.join(patch.of_nodes, ratio(resolution, patch.totals), random.permutation(n), grouping)
    return renumbered(grouping)[patch.node]


def split(patch: Patch, resolutions: tuple[float, ...], random: np.random.Generator, tries: int = 1) -> np.ndarray:
    """The grouping at the first resolution that divides the patch; all zeros if none does.

    With several ``tries``, a bisection competes too.
    """
    for resolution in resolutions if patch.n_nodes > 3 and patch.ties.nnz else ():
        found = [louvain(patch, resolution, random) for _ in range(tries)]
        found += [bisection(patch, resolution, random)] if tries > 1 else []
        excess = [(kept - resolution * chance).sum() for kept, chance in map(patch.kept, found)]
        grouping = found[np.argmax(excess)]
        if np.bincount(grouping, patch.strength).max() < 0.9 * patch.totals.sum():
            return grouping
    return np.zeros(len(patch), np.int64)


def divide(patch: Patch, resolution: float, random: np.random.Generator) -> np.ndarray:
    """Coarse groups, each of which then gives way to its parts if those are more clear-cut.

    The coarser they are, the likelier they have merged something, so the smaller is the margin that the parts need.
    """
    coarse = split(patch, (resolution, 1.0), random)
    if not coarse.any():  # one group holds nearly everything, but the rest is no part of it
        coarse = louvain(patch, 1.0, random)
    total, margin, grouping = patch.full.sum(), MARGIN * resolution, np.empty(len(patch), np.int64)
    groups = [states for part in patch.parts(coarse) for states in _best_parts(part, total, margin, random)[1]]
    for number, states in enumerate(groups):
        grouping[np.searchsorted(patch.states, states)] = number
    return grouping


def escape(group: Patch, total: float) -> float:
    """The strength that leaves a group, over what would by chance in surroundings of strength ``total``."""
    own = group.full.sum()
    return (1 - group.totals.sum() / own) / (1 - own / total) if 0 < own < total * (1 - 1e-9) else 0.0


def _best_parts(
    group: Patch, total: float, margin: float, random: np.random.Generator, to_beat: float = -np.inf
) -> tuple[float, list[np.ndarray]]:
    """How clear-cut the group or its parts are, whichever are more so, and their state nodes.

    Clear-cut means hard to split (much crosses its best split) but easy to cut off (little escapes). Both are
    ratios, so a group is judged alike in a network of any size. Parts are not looked into if so much escapes them
    that they could not beat the group, or one that contains it (``to_beat``).
    """
    cycles = group.ties.nnz / 2 / group.n_nodes - 1  # for each node: a twig of a tree has no split, but is no group
    grouping = split(group, SPLITTING if cycles > 0 else (), random, tries=2)
    crossing = group.crossing(grouping)
    own = crossing * np.clip(cycles, 0, 1) - escape(group, total)
    if crossing < SOLID:
        parts, to_beat = list(group.parts(grouping)), max(own, to_beat) + margin
        mean = partial(np.average, weights=[part.full.sum() for part in parts])
        if 1 - mean([escape(part, total) for part in parts]) > to_beat:
            scores, groups = zip(*(_best_parts(part, total, margin, random, to_beat) for part in parts))
            if mean(scores) - margin > own:
                return mean(scores) - margin, [states for each in groups for states in each]
    return own, [group.states]
