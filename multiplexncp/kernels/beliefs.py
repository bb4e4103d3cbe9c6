"""One round of belief propagation for the block model of ``groups/block_model.py``.

All the copies of a node are updated at once, and exactly, given the messages on their edges. Only the groups that
those messages name are *candidates*. One more column stands for all the others.
"""

import math
from typing import NamedTuple

import numpy as np

from .compiler import hot, lean
from .louvain import Rows

SLOTS = 4  # groups that a message or a belief names. The rest of its probability is spread in proportion to volume
NEGLIGIBLE = 0.005  # a probability that gets no slot
NEWS = 0.02  # by how much a belief must change to wake the neighbours
TINY = 1e-40  # keeps a likelihood from rounding to 0
SLOT = np.dtype([("group", "i4"), ("chance", "f4")])  # the group -1 ends a list


class Chains(NamedTuple):
    """The network. Chain ``c`` is the coupled copies ``states[first[c]:first[c + 1]]``."""

    edges: Rows
    reverse: np.ndarray  # for each edge, the position of the same edge the other way round
    layer: np.ndarray
    strength: np.ndarray
    first: np.ndarray
    states: np.ndarray
    chain_of: np.ndarray
    ordinal: bool


class Parameters(NamedTuple):
    noise: np.ndarray  # by layer
    keep: np.ndarray  # by state node: the prior chance that it keeps the group of its previous copy, or of its node
    prior: np.ndarray  # by layer and group: the chance of being drawn


class Beliefs(NamedTuple):
    """What is known so far. All but the last four go by state node."""

    groups: np.ndarray  # its likeliest groups
    same: np.ndarray  # for each of those, the chance that both it and the copy that it follows are there
    redraw_odds: np.ndarray  # the likelihood that it drew a new group, over the likelihood that it kept one
    noise: np.ndarray  # the weight of its edges that are put down to noise
    evidence: np.ndarray  # its part of the Bethe log evidence
    inbox: np.ndarray  # by edge: the message that arrives on it, as each group's chance in excess of the spread rest
    volume: np.ndarray  # by layer and group: the expected strength
    total: np.ndarray  # by layer: the sum of that
    awake: np.ndarray  # by chain


class Desk(NamedTuple):
    """Room for one chain. The tables have a row for each copy and a column for each candidate."""

    column: np.ndarray  # of each group, or -1
    candidates: np.ndarray
    factor: np.ndarray  # by edge of the chain and slot: how much likelier the edge is if the copy has that group
    rest: np.ndarray  # by edge of the chain: its factor for the groups that its message does not name
    likelihood: np.ndarray
    prior: np.ndarray
    posterior: np.ndarray
    same: np.ndarray
    carried: np.ndarray  # by candidate: the message along the chain
    top: np.ndarray  # the columns of a copy's likeliest groups
    share: np.ndarray  # their shares of the layer's volume
    cavity: np.ndarray


def new_desk(chains: Chains, n_groups: int) -> Desk:
    degree = np.diff(chains.edges.indptr)[chains.states]
    most_edges = np.add.reduceat(degree, chains.first[:-1]).max() + 1
    width = min(n_groups, SLOTS * most_edges) + 1
    shape = np.diff(chains.first).max(), width
    return Desk(
        column=np.full(n_groups, -1),
        candidates=np.empty(width, np.int64),
        factor=np.empty((most_edges, SLOTS)),
        rest=np.empty(most_edges),
        likelihood=np.empty(shape),
        prior=np.empty(shape),
        posterior=np.empty(shape),
        same=np.empty(shape),
        carried=np.empty(width),
        top=np.empty(SLOTS, np.int64),
        share=np.empty(SLOTS),
        cavity=np.empty(SLOTS),
    )


@lean
def update(chains: Chains, model: Parameters, beliefs: Beliefs, desk: Desk, start: int, stop: int) -> None:
    """Update the chains from ``start`` to ``stop`` that are awake."""
    for chain in range(start, stop):
        if not beliefs.awake[chain]:
            continue
        beliefs.awake[chain] = False
        copies = chains.states[chains.first[chain] : chains.first[chain + 1]]
        n = _receive(chains, model, beliefs, desk, copies)
        _fill_tables(chains, model, beliefs, desk, copies, n)
        if chains.ordinal:
            _forward_backward(model, beliefs, desk, copies, n + 1)
        else:
            _through_hidden_group(model, beliefs, desk, copies, n + 1)
        done = 0
        for row in range(len(copies)):
            u = copies[row]
            likeliest = beliefs.groups[u, 0]
            old_group = likeliest["group"]
            old_chance = likeliest["chance"]
            unnamed = _record(chains, beliefs, desk, u, row, n)
            is_same = likeliest["group"] == old_group
            done = _send(chains, model, beliefs, desk, u, row, unnamed, is_same and old_chance == 1, done)
            if not is_same or abs(likeliest["chance"] - old_chance) > NEWS:
                for edge in range(chains.edges.indptr[u], chains.edges.indptr[u + 1]):
                    beliefs.awake[chains.chain_of[chains.edges.column[edge]]] = True
        for k in range(n):
            desk.column[desk.candidates[k]] = -1


@hot
def _receive(chains: Chains, model: Parameters, beliefs: Beliefs, desk: Desk, copies: np.ndarray) -> int:
    """List the candidates, count them, and put each one's log-likelihood in ``desk.likelihood``."""
    indptr, _, weight = chains.edges
    n = done = 0
    for row in range(len(copies)):
        u = copies[row]
        layer = chains.layer[u]
        noise = model.noise[layer]
        baseline = 0.0
        for edge in range(indptr[u], indptr[u + 1]):
            unnamed = 1.0
            for slot in range(SLOTS):
                unnamed -= beliefs.inbox[edge, slot]["chance"]
            rest = noise + (1 - noise) * max(unnamed, 0.0)
            pull = (1 - noise) * beliefs.total[layer] / rest
            baseline += weight[edge] * math.log(rest)
            for slot in range(SLOTS):
                message = beliefs.inbox[edge, slot]
                group = message["group"]
                if group < 0:
                    break
                if desk.column[group] < 0:
                    desk.column[group] = n
                    desk.candidates[n] = group
                    for each in range(len(copies)):
                        desk.likelihood[each, n] = 0.0
                    n += 1
                factor = 1 + pull * message["chance"] / beliefs.volume[layer, group]
                desk.factor[done, slot] = factor
                desk.likelihood[row, desk.column[group]] += weight[edge] * math.log(factor)
            desk.rest[done] = rest
            done += 1
        beliefs.evidence[u] = baseline / 2  # the other half is counted at the edges' other ends
    return n


@hot
def _fill_tables(chains: Chains, model: Parameters, beliefs: Beliefs, desk: Desk, copies: np.ndarray, n: int) -> None:
    """Each copy's prior, and its likelihood in place of the log."""
    for row in range(len(copies)):
        layer = chains.layer[copies[row]]
        largest = desk.likelihood[row, n] = 0.0
        others = 1.0
        for k in range(n):
            largest = max(largest, desk.likelihood[row, k])
            desk.prior[row, k] = model.prior[layer, desk.candidates[k]]
            others -= desk.prior[row, k]
        desk.prior[row, n] = max(others, 1e-12)
        without_votes = math.exp(-largest) + TINY
        for k in range(n + 1):
            log = desk.likelihood[row, k]
            desk.likelihood[row, k] = math.exp(log - largest) + TINY if log else without_votes
        beliefs.evidence[copies[row]] += largest


@hot
def _normalise(values: np.ndarray, n: int) -> float:
    total = 0.0
    for k in range(n):
        total += values[k]
    for k in range(n):
        values[k] *= 1 / total
    return total


@hot
def _forward_backward(model: Parameters, beliefs: Beliefs, desk: Desk, copies: np.ndarray, width: int) -> None:
    """Ordinal coupling: each copy keeps the group of the one before, or draws anew."""
    posterior = desk.posterior
    later = desk.carried
    for row in range(len(copies)):
        keep = model.keep[copies[row]]
        for k in range(width):
            kept = keep * posterior[row - 1, k] if row else 0.0
            posterior[row, k] = (kept + (1 - keep) * desk.prior[row, k]) * desk.likelihood[row, k]
            later[k] = 1.0
        beliefs.evidence[copies[row]] += math.log(_normalise(posterior[row], width))

    for row in range(len(copies) - 1, -1, -1):
        keep = model.keep[copies[row]]
        if_kept = if_redrawn = 0.0
        for k in range(width):
            posterior[row, k] *= later[k]
            later[k] *= desk.likelihood[row, k]
            if_kept += later[k] * posterior[row - 1, k] if row else 0.0
            if_redrawn += later[k] * desk.prior[row, k]
        _normalise(posterior[row], width)
        beliefs.redraw_odds[copies[row]] = if_redrawn / (if_kept + TINY)
        per_total = 1 / (keep * if_kept + (1 - keep) * if_redrawn)
        for k in range(width):
            stays = (keep + (1 - keep) * desk.prior[row, k]) * later[k]
            desk.same[row, k] = posterior[row - 1, k] * stays * per_total if row else 0.0
            later[k] = (keep * later[k] + (1 - keep) * if_redrawn) * per_total


@hot
def _through_hidden_group(model: Parameters, beliefs: Beliefs, desk: Desk, copies: np.ndarray, width: int) -> None:
    """Categorical coupling: each copy keeps a hidden group of its node, or draws anew."""
    hidden = desk.carried
    for k in range(width):
        hidden[k] = desk.prior[0, k]
    for row in range(len(copies)):
        keep = model.keep[copies[row]]
        if_redrawn = 0.0
        for k in range(width):
            if_redrawn += desk.prior[row, k] * desk.likelihood[row, k]
        for k in range(width):
            hidden[k] *= keep * desk.likelihood[row, k] + (1 - keep) * if_redrawn
        beliefs.evidence[copies[row]] += math.log(_normalise(hidden, width))
        beliefs.redraw_odds[copies[row]] = if_redrawn

    for row in range(len(copies)):
        keep = model.keep[copies[row]]
        if_redrawn = beliefs.redraw_odds[copies[row]]
        cavity = desk.same[row]  # the hidden group, as the other copies see it
        for k in range(width):
            cavity[k] = hidden[k] / (keep * desk.likelihood[row, k] + (1 - keep) * if_redrawn)
        _normalise(cavity, width)
        if_kept = 0.0
        for k in range(width):
            if_kept += cavity[k] * desk.likelihood[row, k]
        beliefs.redraw_odds[copies[row]] = if_redrawn / (if_kept + TINY)
        per_total = 1 / (keep * if_kept + (1 - keep) * if_redrawn)
        for k in range(width):
            drawn = (1 - keep) * desk.prior[row, k]
            desk.posterior[row, k] = (keep * cavity[k] + drawn) * desk.likelihood[row, k] * per_total
            desk.same[row, k] = cavity[k] * (keep + drawn) * desk.likelihood[row, k] * per_total


@hot
def _record(chains: Chains, beliefs: Beliefs, desk: Desk, u: int, row: int, n: int) -> float:
    """Store a copy's likeliest groups, and bring the volumes up to date. Return the chance of all the others."""
    posterior = desk.posterior[row]
    top = desk.top
    unnamed = posterior[n]
    n_named = 0
    for k in range(n):  # an insertion sort, from which the least likely drop out
        if posterior[k] < NEGLIGIBLE or (n_named == SLOTS and posterior[k] <= posterior[top[-1]]):
            unnamed += posterior[k]
            continue
        if n_named == SLOTS:
            unnamed += posterior[top[-1]]
            n_named -= 1
        slot = n_named
        while slot > 0 and posterior[k] > posterior[top[slot - 1]]:
            top[slot] = top[slot - 1]
            slot -= 1
        top[slot] = k
        n_named += 1

    for slot in range(SLOTS):
        belief = beliefs.groups[u, slot]
        _add_volume(beliefs, chains.layer[u], belief["group"], -chains.strength[u] * belief["chance"])
        is_named = slot < n_named
        belief["group"] = desk.candidates[top[slot]] if is_named else -1
        belief["chance"] = posterior[top[slot]] if is_named else 0.0
        beliefs.same[u, slot] = desk.same[row, top[slot]] if is_named else 0.0
        _add_volume(beliefs, chains.layer[u], belief["group"], chains.strength[u] * belief["chance"])
    return unnamed


@hot
def _add_volume(beliefs: Beliefs, layer: int, group: int, strength: float) -> None:
    if group >= 0:
        beliefs.volume[layer, group] += strength
        beliefs.total[layer] += strength


@hot
def _send(
    chains: Chains,
    model: Parameters,
    beliefs: Beliefs,
    desk: Desk,
    u: int,
    row: int,
    unnamed: float,
    was_sure: bool,
    done: int,
) -> int:
    """Tell each neighbour what the copy believes without that neighbour's vote. Return the chain's edges done."""
    indptr, _, weight = chains.edges
    layer = chains.layer[u]
    own = beliefs.groups[u]
    cavity = desk.cavity
    n_named = 0
    unnamed_share = 1.0
    while n_named < SLOTS and own[n_named]["group"] >= 0:
        desk.share[n_named] = beliefs.volume[layer, own[n_named]["group"]] / beliefs.total[layer]
        unnamed_share -= desk.share[n_named]
        n_named += 1

    noise = evidence = 0.0
    for edge in range(indptr[u], indptr[u + 1]):
        total = unexplained = unnamed + TINY
        for slot in range(n_named):
            factor = 1.0
            for theirs in range(SLOTS):
                if beliefs.inbox[edge, theirs]["group"] == own[slot]["group"]:
                    factor = desk.factor[done, theirs]
            chance = desk.posterior[row, desk.top[slot]]
            cavity[slot] = chance / (factor if weight[edge] == 1 or factor == 1 else factor ** weight[edge])
            total += cavity[slot]
            unexplained += chance / factor
        noise += weight[edge] * unexplained / desk.rest[done]
        evidence += math.log(total) / 2
        done += 1
        if was_sure and cavity[0] > (1 - NEGLIGIBLE) * total:  # a write to distant memory is most of an edge's cost
            continue

        spread = unnamed / (max(max(unnamed_share, NEGLIGIBLE) * total, unnamed) + TINY)
        message = beliefs.inbox[chains.reverse[edge]]
        for slot in range(SLOTS):
            excess = cavity[slot] / total - spread * desk.share[slot] if slot < n_named else 0.0
            message[slot]["group"] = own[slot]["group"]
            message[slot]["chance"] = max(excess, 0.0)
    beliefs.noise[u] = noise * model.noise[layer]
    beliefs.evidence[u] += evidence
    return done


@lean
def count_members(groups: np.ndarray, row: np.ndarray, counts: np.ndarray) -> None:
    """Add each state node's chances to its row of ``counts``."""
    for u in range(len(row)):
        for slot in range(SLOTS):
            if groups[u, slot]["group"] >= 0:
                counts[row[u], groups[u, slot]["group"]] += groups[u, slot]["chance"]
