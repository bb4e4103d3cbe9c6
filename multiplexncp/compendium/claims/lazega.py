"""What the paper says about Lazega's law firm."""

import numpy as np

from ...communities.community import Community
from ...groups.group import standing
from ...groups.survey import survey_of
from ..sweeps import jaccard
from .judging import ALIKE, HALFWAY, MOSTLY, SLIGHTLY, Finding, claim
from .runs import (
    KINDS,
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

IN_A_LAYER, ALL_SIZES = range(10, 71), range(10, 101)


def one_walk_strong(run: Run) -> Run:
    """The classical walk at strong coupling."""
    strong = run.couplings("classical")[STRONG]
    return run.with_profiles(lambda kind, c, seeds: (kind, strong if kind == "classical" else c, seeds))


@claim(4, one_walk_strong, random_sets)
def weak_walks_agree(run: Run) -> Finding:
    """With weak coupling, the two walks give similar results."""
    overlap = overlaps(run.sets("classical", WEAK, ALL_SIZES), run.sets("relaxed", WEAK, ALL_SIZES)).mean()
    return Finding("Their best sets of equal size have a mean Jaccard index of {:.2f}.", [overlap], overlap > ALIKE)


@claim(4, other_seeds)
def physical_seeds_can_lose(run: Run) -> Finding:
    """Physical seeds can give slightly worse communities.

    The main part is that they are worse under both walks at weak coupling, and the rest that it is only slightly.
    """
    ratios = [run.profile(kind, WEAK, "physical").ratio(run.profile(kind, WEAK)) for kind in KINDS]
    sentence = (
        "At weak coupling they give {:.2f} times the conductance for the classical walk, and {:.2f} for the relaxed."
    )
    return Finding(sentence, ratios, min(ratios) > 1, max(ratios) < SLIGHTLY)


@claim(4, random_sets, opposite_coupling)
def one_layer(run: Run) -> Finding:
    """With weak coupling, communities tend to keep to one layer."""
    sets, even = [run.sets(kind, WEAK, IN_A_LAYER) for kind in KINDS], 1 / run.net.n_layers
    shares = [np.mean([each.layers()["members"].iloc[0] / len(each) for each in found]) for found in sets]
    sentence = "Up to size 70, the main layer holds {:.0%} of a classical community and {:.0%} of a relaxed one."
    return Finding(sentence, shares, (min(shares) - even) / (1 - even) > HALFWAY)


@claim(4, random_sets, opposite_coupling)
def minimum_is_co_work(run: Run) -> Finding:
    """The prominent minimum is the co-work layer, at 71 state nodes.

    The main part is the layer, and the rest the size.
    """
    lowest = [run.sets(kind, WEAK, [len(run.profile(kind, WEAK).best())])[0] for kind in KINDS]
    overlap, sizes = [jaccard(each, run.net.layer("co-work")) for each in lowest], [len(each) for each in lowest]
    sentence = (
        "The lowest point has a Jaccard index with that layer of {:.2f} for the classical walk and {:.2f} for the "
        "relaxed. It lies at sizes {:.0f} and {:.0f}."
    )
    return Finding(sentence, overlap + sizes, min(overlap) > ALIKE, set(sizes) == {71})


@claim(4, random_sets, one_walk_strong)
def hartford(run: Run) -> Finding:
    """The best 19 state nodes are the Hartford office, in the co-work layer.

    The main part is that they are alike, and the rest that they are the same.
    """
    office = [(node, "co-work") for node in run.net.nodes.query("office == 'Hartford'").index]
    overlap = [jaccard(run.sets(kind, WEAK, [19])[0], office) for kind in KINDS]
    sentence = "They have a Jaccard index with that set of {:.2f} for the classical walk and {:.2f} for the relaxed."
    return Finding(sentence, overlap, min(overlap) > ALIKE, min(overlap) == 1)


@claim(4, opposite_coupling)
def dip_at_19(run: Run) -> Finding:
    """The profiles have a lesser minimum at 19 state nodes."""
    curves = [[each.conductance for each in run.sets(kind, WEAK, [18, 19, 20])] for kind in KINDS]
    ratios = [at_19 / min(before, after) for before, at_19, after in curves]
    sentence = (
        "At 19 the classical profile is {:.3f} times the lower of its two neighbours, and the relaxed {:.3f} times."
    )
    return Finding(sentence, ratios, max(ratios) < 1)


@claim(4, random_sets, opposite_coupling)
def all_layers(run: Run) -> Finding:
    """With strong coupling, both walks predominantly find communities that span all layers.

    A random set has members in every layer too. So in each, the members must also be tied to each other more than
    by chance.
    """
    survey = survey_of(run.net)

    def spans(community: Community) -> bool:
        surprise = standing(survey, np.sort(survey.place[run.net.index.positions(community)]))[2]
        return bool((surprise > 0).all())

    shares = [np.mean([spans(each) for each in run.sets(kind, STRONG, ALL_SIZES)]) for kind in KINDS]
    sentence = (
        "The best set has members that keep together in all three layers at {:.0%} of the sizes "
        "for the classical walk, and {:.0%} for the relaxed."
    )
    return Finding(sentence, shares, min(shares) > MOSTLY)


@claim(4, random_sets, other_walk)
def coherence(run: Run) -> Finding:
    """With strong coupling, classical communities are coherent across layers, and relaxed ones less so."""
    shares = [run.beyond_chance(run.sets(kind, STRONG, ALL_SIZES, "physical"), Community.coherence) for kind in KINDS]
    sentence = (
        "From random sets (0) to whole lawyers (1), the classical walk's lie at {:.2f} and the relaxed at {:.2f}."
    )
    return Finding(sentence, shares, shares[0] > max(HALFWAY, shares[1]))


LAZEGA = [
    weak_walks_agree,
    seedings_agree,
    physical_seeds_can_lose,
    one_layer,
    minimum_is_co_work,
    hartford,
    dip_at_19,
    all_layers,
    coherence,
]
