"""How well each method finds a seed's known group. The score is F1 between the state nodes found and the truth."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from ..communities.sampling import local_ncps
from ..groups import dividing, layering
from ..groups.answers import communities_of
from ..groups.covers import cover
from ..groups.survey import survey_of
from ..networks.labels import StateNode
from ..networks.network import MultilayerNetwork
from ..networks.planted import planted_multiplex
from ..walks.rules import relaxed_walk
from . import rivals

LABELLED = {"aucs": "group", "lazega": "office", "3sources": "group", "bbcsport": "group", "cora": "group"}
LABELLED |= {"school": "group"}
SMALLEST = 4  # nodes in a known group that counts
METHODS = ["lowest point", "Infomap", "Leiden", "community_of", "cover"]
STEPS = ["lowest point", "beat chance", "weigh layers", "choose the scale", "vote", "community_of"]


@dataclass(frozen=True)
class Exam:
    """A network, some seeds, and the right answer for each."""

    name: str
    net: MultilayerNetwork
    seeds: list[Any]
    truths: list[set[StateNode]]

    def f1(self, answers: Iterable[Iterable[StateNode]]) -> list[float]:
        return [
            2 * len(truth & found) / (len(truth) + len(found)) for truth, found in zip(self.truths, map(set, answers))
        ]


def real_exam(name: str, n_seeds: int, rng: int) -> Exam:
    """The seeds are nodes, and the truth is all the copies of a seed's known group."""
    net = datasets.load(name)
    label = net.nodes[LABELLED[name]].dropna()
    label = label[label.map(label.value_counts()) >= SMALLEST]
    seeds = label.index[np.random.default_rng(rng).permutation(len(label))[:n_seeds]].tolist()
    states = pd.Series(net.state_nodes).groupby(label.reindex(net.nodes.index).to_numpy()[net.index.node_of]).agg(set)
    return Exam(name, net, seeds, [states[label[seed]] for seed in seeds])


def planted_exam(mixing: float, ratio: float, n_seeds: int, rng: int, n_nodes: int = 1000) -> Exam:
    """A fresh draw of the paper's benchmark. The seeds are state nodes, and the truth is their planted community."""
    random, p_in = np.random.default_rng([rng, round(mixing * 1e6), round(ratio * 1e6)]), min(100 / n_nodes, 1)
    net, planted = planted_multiplex(n_nodes, p_in=p_in, p_out=p_in * ratio, mixing=mixing, rng=random)
    seeds = net.index.labels(random.permutation(np.flatnonzero(np.diff(net.edges.within.indptr)))[:n_seeds])
    return Exam(f"λ = {mixing:g}, ratio {ratio:g}", net, seeds, [set(planted.community_of(seed)) for seed in seeds])


def marks(exam: Exam, rng: int = 0, n_jobs: int = 1) -> pd.DataFrame:
    """A row for each method or step and each seed: ``network, method, rng, f1``."""
    with warnings.catch_warnings(action="ignore"):  # about disconnected networks
        scores = {method: exam.f1(answers) for method, answers in _answers(exam, rng, n_jobs)}
    table = pd.DataFrame(scores).melt(var_name="method", value_name="f1")
    return table.assign(network=exam.name, rng=rng)[["network", "method", "rng", "f1"]]


def _answers(exam: Exam, rng: int, n_jobs: int) -> Iterator[tuple[str, Iterable[Any]]]:
    net, seeds, survey = exam.net, exam.seeds, survey_of(exam.net)
    yield "community_of", communities_of(net, seeds, n_jobs, rng=rng, progress=False)
    yield "cover", _parts(exam, cover(net, rng, n_jobs).partition().to_numpy())
    walk = relaxed_walk(net, 0.1)
    yield "lowest point", (profile.best() for profile in local_ncps(walk, seeds, n_jobs, progress=False))
    tools: dict[str, tuple[str, Callable[..., pd.Series]]] = {
        "Leiden": ("leidenalg", rivals.leiden),
        "Infomap": ("infomap", rivals.infomap),
    }
    for method, (package, partition) in tools.items():
        if find_spec(package):
            yield method, _parts(exam, partition(net, rng).to_numpy())

    # The method itself, stopped after each of its steps.
    random, whole = np.random.default_rng(rng), survey.whole
    yield "beat chance", _parts(exam, dividing.louvain(whole, 1.0, random)[survey.place])
    weights, grouping = layering.learn_weights(whole, random)
    yield "weigh layers", _parts(exam, grouping[survey.place])
    yield "choose the scale", _parts(exam, dividing.divide(whole.weighed(weights), 1.0, random)[survey.place])
    votes, copies = survey.read_all(rng, n_jobs).nodes, [survey.place[net.index.copies(seed)] for seed in seeds]
    yield "vote", (net.index.labels(survey.own[votes.around(each, np.ones(len(each)))[0]]) for each in copies)


def _parts(exam: Exam, numbers: np.ndarray) -> Iterator[list[StateNode]]:
    """For each seed, the part that holds most of it."""
    for seed in exam.seeds:
        part = np.bincount(numbers[exam.net.index.copies(seed)] + 1).argmax() - 1
        yield exam.net.index.labels(np.flatnonzero(numbers == part)) if part >= 0 else []


def means(table: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """The mean F1 with a row for each of these methods, and a column for each network and for the mean of those."""
    wide = table.pivot_table("f1", "method", "network", sort=False)
    wide = wide.loc[[method for method in methods if method in wide.index]]
    return wide.assign(mean=wide.mean(axis=1))
