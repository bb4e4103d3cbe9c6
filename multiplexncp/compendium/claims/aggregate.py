"""What the paper says about aggregate networks. A run here is a ``Run`` for each network, by name."""

from collections.abc import Callable

import numpy as np
from scipy.stats import spearmanr

from ...communities.profile import Profile
from ...walks.rules import relaxed_walk
from . import runs
from .judging import CORRELATED, MOSTLY, SAME_SHAPE, SLIGHTLY, Finding, Untested, claim
from .runs import NEXT, STRONG, WEAK, Run

Runs = dict[str, Run]


def typical_factor(profile: Profile, aggregate: Profile) -> float:
    """How far apart the shapes of a multilayer and an aggregate profile are on log-log axes: 1 if they coincide.

    One counts state nodes and the other nodes. So the aggregate's sizes are stretched, by whichever factor fits best
    from 1 to the mean number of copies of a node.
    """
    labels, factors = profile.sets.labels, []
    for stretch in np.geomspace(1, len(labels) / len(labels.nodes), 12):
        sizes = np.geomspace(1, min(profile.sizes[-1] / stretch, aggregate.sizes[-1]), 50)
        layered = np.interp(sizes * stretch, profile.sizes, profile.conductances).clip(1e-12)
        flat = np.interp(sizes, aggregate.sizes, aggregate.conductances).clip(1e-12)
        factors.append(np.exp(np.abs(np.log(layered / flat)).mean()))
    return float(min(factors))


def _of(run: Runs, name: str) -> Run:
    if name not in run:
        raise Untested(f"{name} data")
    return run[name]


def _flat(run: Run) -> Profile:
    assert run.aggregate is not None
    return run.aggregate


def _for_each(run: Runs, form: str, measure: Callable[[Run], float]) -> tuple[str, list[float]]:
    """A measure of each network, and a phrase with a field for each."""
    names = (name.replace("{", "{{").replace("}", "}}") for name in run)
    return ", ".join(f"{{:{form}}} for {name}" for name in names), [measure(each) for each in run.values()]


def other_network(run: Runs) -> Runs:
    """The other network."""
    return run | {"airlines": _of(run, "lazega"), "lazega": _of(run, "airlines")}


def opposite_coupling(run: Runs) -> Runs:
    """The opposite coupling."""
    return {name: runs.opposite_coupling(each) for name, each in run.items()}


def always_relaxed(run: Runs) -> Runs:
    """The relaxed walk at its strongest coupling, in every place."""
    return {
        name: each.with_profiles(lambda _, __, seeds, each=each: ("relaxed", each.couplings("relaxed")[STRONG], seeds))  # type: ignore[misc]
        for name, each in run.items()
    }


def last_step_reversed(run: Runs) -> Runs:
    """The two strongest couplings exchanged."""

    def reverse(one: Run) -> Run:
        a, b = one.couplings("classical")[NEXT:]
        return one.with_profiles(
            lambda kind, c, seeds: (kind, {a: b, b: a}.get(c, c) if kind == "classical" else c, seeds)
        )

    return {name: reverse(each) for name, each in run.items()}


def _counts(run: Run, printed: tuple[int, int]) -> Finding:
    counts = run.net.n_layers, run.net.n_edges
    return Finding("The data has {:.0f} layers and {:.0f} edges.", counts, counts == printed)


@claim(4, other_network)
def airline_counts(run: Runs) -> Finding:
    """The airline network has 37 layers and 3558 edges."""
    return _counts(_of(run, "airlines"), (37, 3558))


@claim(4, other_network)
def law_firm_counts(run: Runs) -> Finding:
    """The law firm has 3 layers and 2223 edges."""
    return _counts(_of(run, "lazega"), (3, 2223))


@claim(4, other_network)
def core_and_periphery(run: Runs) -> Finding:
    """The aggregate airline profile has the shape of a core and a periphery: it dips, and then rises."""
    profile = _flat(_of(run, "airlines"))
    lowest, larger = profile.best(), profile.sizes > profile.sizes[-1] / 2
    rise = np.median(profile.conductances[larger]) / lowest.conductance
    sentence = "It is lowest at size {:.0f}. Over the larger half of the sizes it lies {:.1f} times higher."
    return Finding(sentence, [len(lowest), rise], len(lowest) < profile.sizes[-1] / 2 and rise > SAME_SHAPE)


@claim(4, other_network)
def no_clear_communities(run: Runs) -> Finding:
    """The aggregate law firm profile slopes down, and shows no clear community."""
    profile = _flat(_of(run, "lazega"))
    trend, dips = spearmanr(profile.sizes, profile.conductances)[0], len(profile.dips(depth=SAME_SHAPE)) - 1
    sentence = "Its rank correlation with size is {:.2f}. Besides its lowest point, {:.2f}, it has {:.0f} deep dips."
    return Finding(sentence, [trend, profile.best().conductance, dips], trend < -CORRELATED and not dips)


@claim(4, always_relaxed)
def profiles_differ(run: Runs) -> Finding:
    """Multilayer profiles look very different from the aggregate's.

    The main part is the median walk other than r = 1, and the rest is every such walk.
    """

    def factors(one: Run) -> list[float]:
        return [typical_factor(each, _flat(one)) for key, each in one.profiles.items() if key[:2] != ("relaxed", 1)]

    phrase, medians = _for_each(run, ".2f", lambda one: float(np.median(factors(one))))
    least = min(min(factors(one)) for one in run.values())
    sentence = f"The median walk's lies apart by a factor of {phrase}. The least factor is {{:.2f}}."
    return Finding(sentence, [*medians, least], min(medians) > SAME_SHAPE, least > SAME_SHAPE)


@claim(4, opposite_coupling)
def same_shape_at_one(run: Runs) -> Finding:
    """The exception is r = 1, where the profile's shape resembles the aggregate's."""
    phrase, factors = _for_each(run, ".2f", lambda one: typical_factor(one.profile("relaxed", STRONG), _flat(one)))
    return Finding(f"The two lie apart by a factor of {phrase}.", factors, max(factors) < SAME_SHAPE)


@claim(4, always_relaxed)
def new_bottlenecks(run: Runs) -> Finding:
    """The layers hold bottlenecks that the aggregate lacks."""
    phrase, ratios = _for_each(
        run,
        ".1f",
        lambda one: _flat(one).best().conductance / (one.profile("classical", WEAK).best().conductance or 1e-12),
    )
    sentence = f"The weakly coupled classical walk gets lower than the aggregate by a factor of {phrase}."
    return Finding(sentence, ratios, min(ratios) > SAME_SHAPE)


@claim(4, opposite_coupling)
def ordinary_walk_at_one(run: Runs) -> Finding:
    """At r = 1 the relaxed walk induces the ordinary walk on the aggregate.

    On an undirected network the *mean* flows agree at any r. So we ask that they do from every single state node.
    """

    def error(one: Run) -> float:
        walk, to_node = one.profile("relaxed", STRONG).walk, one.net.index.copy_of()
        assert walk is not None
        ordinary = to_node @ relaxed_walk(one.net.aggregate(), 1).arrays.transitions()
        return float(abs(walk.arrays.transitions() @ to_node - ordinary).max())

    largest = max(map(error, run.values()))
    return Finding("The chance of stepping to a node differs by at most {:.6f}.", [largest], largest < 1e-12)


@claim(4, opposite_coupling)
def slower_walk(run: Runs) -> Finding:
    """At large ω, most steps of the classical walk stay among the copies of one node."""

    def share(one: Run) -> float:
        walk = one.profile("classical", STRONG).walk
        assert walk is not None
        return float(np.average(1 - walk.arrays.stay, weights=walk.arrays.volume))

    phrase, shares = _for_each(run, ".0%", share)
    return Finding(f"At the strongest coupling, that share is {phrase}.", shares, min(shares) > MOSTLY)


@claim(4, last_step_reversed)
def downward_shift(run: Runs) -> Finding:
    """That shifts the profile down as ω grows."""
    phrase, ratios = _for_each(
        run, ".2f", lambda one: one.profile("classical", STRONG).ratio(one.profile("classical", NEXT))
    )
    sentence = f"The last step up in coupling multiplies the profile by {phrase}."
    return Finding(sentence, ratios, max(ratios) < 1 / SLIGHTLY)


AGGREGATE = [
    airline_counts,
    law_firm_counts,
    core_and_periphery,
    no_clear_communities,
    profiles_differ,
    same_shape_at_one,
    new_bottlenecks,
    ordinary_walk_at_one,
    slower_walk,
    downward_shift,
]
