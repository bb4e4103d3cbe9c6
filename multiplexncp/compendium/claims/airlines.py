"""What the paper says about the European airlines. A measure is a mean over the best communities of ``SIZES``."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist

from ...communities.community import Community, walk_of
from ...networks.network import MultilayerNetwork
from ..sweeps import jaccard
from .judging import ALIKE, HALFWAY, OFTEN, SLIGHTLY, Finding, claim
from .runs import (
    KINDS,
    NEXT,
    STRONG,
    WEAK,
    Run,
    opposite_coupling,
    other_seeds,
    other_walk,
    overlaps,
    random_sets,
    seedings_agree,
)

SIZES = np.geomspace(50, 800, 100).round()
ISLAND = {("EDDH", "Germanwings"), ("EGLD", "Germanwings")}


def extent(net: MultilayerNetwork, airports: Iterable[Hashable]) -> float:
    """The mean distance in kilometres between airports. Those of unknown position are left out."""
    lon, lat = np.radians(
        net.nodes.loc[sorted(set(airports), key=str), ["longitude", "latitude"]].dropna().to_numpy().T
    )
    chords = pdist(np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]))
    return float(2 * 6371 * np.arcsin(chords / 2).mean()) if len(chords) else 0.0


def one_walk_twice(run: Run) -> Run:
    """The relaxed walk against itself, from the other seeds."""
    twice = {("classical", c, "physical"): run.profile("relaxed", NEXT, "physical") for c in run.couplings("classical")}
    return replace(run, profiles=run.profiles | twice)


def shuffled_airlines(run: Run) -> Run:
    """Each airline with the airports of another."""
    names = run.net.index.layers
    shuffled = [names[k] for k in np.random.default_rng(0).permutation(len(names))]
    return replace(run, net=replace(run.net, index=replace(run.net.index, layers=shuffled)))


@claim(4, other_seeds)
def physical_seeds_can_win(run: Run) -> Finding:
    """Physical seeds can do better, for the classical walk between sizes 100 and 1000."""
    by_state = run.profile("classical", WEAK).to_frame().query("100 <= size <= 1000")
    ratio = run.profile("classical", WEAK, "physical").ratio(by_state)
    sentence = "At weak coupling they give {:.2f} times the conductance that state seeds give there."
    return Finding(sentence, [ratio], ratio < 1)


@claim(4, random_sets, opposite_coupling)
def whole_airlines(run: Run) -> Finding:
    """With weak coupling, communities tend to be whole airlines."""
    shares = [run.beyond_chance(run.sets(kind, WEAK, SIZES), Community.completeness) for kind in KINDS]
    sentence = (
        "From random sets (0) to whole airlines (1), the classical walk's lie at {:.2f} and the relaxed at {:.2f}."
    )
    return Finding(sentence, shares, min(shares) > HALFWAY)


@claim(4, shuffled_airlines)
def shared_destinations(run: Run) -> Finding:
    """The airlines in such a community share many destinations.

    An airline is in a community if over half of it is. Two airlines' overlap is the Jaccard index of their airports.
    """
    served = {layer: {node for node, _ in run.net.layer(layer)} for layer in run.net.index.layers}
    usual, ratios = np.mean([jaccard(*pair) for pair in combinations(served.values(), 2)]), []
    for kind in KINDS[::-1]:
        fleets = [each.layers().query("members > of / 2").index for each in run.sets(kind, WEAK, SIZES)]
        pairs = [[jaccard(served[a], served[b]) for a, b in combinations(fleet, 2)] for fleet in fleets]
        ratios.append(np.mean([float(np.mean(each)) for each in pairs if each] or [0.0]) / usual)
    sentence = (
        "They overlap {:.2f} times as much as any two airlines under the relaxed walk, and {:.2f} under the classical."
    )
    return Finding(sentence, ratios, min(ratios) > SLIGHTLY)


@claim(4, one_walk_twice)
def walks_differ(run: Run) -> Finding:
    """The two walks can find very different communities.

    These are the walks and seeds of the paper's two maps: ω = 0.1 from physical seeds, and r = 0.1 from state seeds.
    """
    overlap = overlaps(run.sets("classical", WEAK, SIZES, "physical"), run.sets("relaxed", NEXT, SIZES)).mean()
    return Finding("Their best sets of equal size have a mean Jaccard index of {:.2f}.", [overlap], overlap < ALIKE)


@claim(4, other_walk)
def dip_at_two(run: Run) -> Finding:
    """One connection causes the relaxed walk's prominent dips at two state nodes.

    The main part is that one pair makes the dip below the strongest coupling. The rest is that no other pair would.
    """
    profiles = [run.profile("relaxed", place) for place in (WEAK, NEXT)]
    found = [set(each.nearest(2)) == ISLAND and 2 in each.dips(most=1000) for each in profiles]
    walk, pair = walk_of(profiles[0]).arrays, " and ".join(sorted(str(node) for node, _ in profiles[0].nearest(2)))
    ties, loops = walk.ties()
    (u, w), flow, alone = sparse.triu(ties).coords, sparse.triu(ties).data, walk.outflow - loops
    best, second = np.sort((alone[u] + alone[w] - flow) / (walk.volume[u] + walk.volume[w]))[:2]
    at_three = profiles[0].nearest(3).conductance
    sentence = (
        "At weak coupling the best pair is {}, at {:.5f} against {:.3f} at size 3. The next best pair has {:.5f}."
    )
    return Finding(sentence, [pair, best, at_three, second], all(found), second > at_three)


@claim(4, random_sets, opposite_coupling)
def regions(run: Run) -> Finding:
    """With strong coupling, classical communities are geographically more local.

    Airlines are regional too, so the yardstick is the communities at weak coupling, and not random airports.
    """
    strong, weak = (
        np.mean([extent(run.net, (node for node, _ in each)) for each in run.sets("classical", place, SIZES)])
        for place in (STRONG, WEAK)
    )
    sentence = "Two of their airports lie {:.0f} km apart on average, against {:.0f} km at weak coupling."
    return Finding(sentence, [strong, weak], weak / strong > SLIGHTLY)


@claim(4, random_sets, opposite_coupling, other_walk)
def whole_airports(run: Run) -> Finding:
    """With strong coupling, classical communities span the layers.

    A random set touches many layers too, so we ask that an airport is in with all its airlines.
    """
    share = run.beyond_chance(run.sets("classical", STRONG, SIZES), Community.coherence)
    return Finding("From random sets (0) to whole airports (1), they lie at {:.2f}.", [share], share > HALFWAY)


@claim(4, random_sets, other_walk)
def airlines_even_at_one(run: Run) -> Finding:
    """Even at r = 1, the relaxed walk predominantly finds sets of airlines."""
    share = run.beyond_chance(run.sets("relaxed", STRONG, SIZES), Community.completeness)
    return Finding("From random sets (0) to whole airlines (1), they lie at {:.2f}.", [share], share > HALFWAY)


@claim(4, other_walk)
def relax_rates_agree(run: Run) -> Finding:
    """The relaxed walk's communities at r = 1 are often rather similar to those at r = 0.1."""
    share = (overlaps(run.sets("relaxed", STRONG, SIZES), run.sets("relaxed", NEXT, SIZES)) > ALIKE).mean()
    return Finding("The two best sets are alike at {:.0%} of the sizes.", [share], share > OFTEN)


AIRLINES = [
    seedings_agree,
    physical_seeds_can_win,
    whole_airlines,
    shared_destinations,
    walks_differ,
    dip_at_two,
    regions,
    whole_airports,
    airlines_even_at_one,
    relax_rates_agree,
]
