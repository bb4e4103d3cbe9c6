"""What users give as a set or a seed: labels, labels with weights, or a vector over the walk's state nodes."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..networks.labels import StateIndex, as_items
from ..support import checks

BOOLEAN = (bool, np.bool_)


class Seed(NamedTuple):
    """State nodes by rising index, and the share of the walkers that starts at each."""

    states: np.ndarray
    shares: np.ndarray

    @classmethod
    def even(cls, states: np.ndarray) -> "Seed":
        return cls(states, np.full(len(states), 1 / len(states)))


def select(index: StateIndex, volume: np.ndarray, selection: Any, skip_left_out: bool = False) -> Seed:
    """The state nodes that a selection names. A node stands for its copies in the walk, which share its weight."""
    items, weights = _items_and_weights(index, volume, selection)
    found = []
    for item in items:
        if _holds_a_boolean(item):
            raise ValueError(
                f"{item!r} is a Boolean where a label was expected. Give labels, or a mask over walk.state_nodes."
            )
        copies = index.copies(item)
        found.append(copies[volume[copies] > 0])
        if not len(found[-1]) and not skip_left_out:
            raise ValueError(
                f"{item!r} is left out of the walk: no edge leads to it (it has no in-strength), so it has "
                "no volume. Choose one of walk.state_nodes."
            )
    if not any(map(len, found)):
        raise ValueError("The set is empty, or has no volume or weight. Give at least one of walk.state_nodes.")
    states, place = np.unique(np.concatenate(found).astype(np.int32), return_inverse=True)
    if weights is None:
        return Seed.even(states)
    copies = np.array([len(each) for each in found])
    shares = np.bincount(place, np.repeat(weights / weights.max() / np.maximum(copies, 1), copies))
    return Seed(states, shares / shares.sum())


def each_seed(index: StateIndex, volume: np.ndarray, seeds: Any) -> list[Any]:
    """A collection of seeds as a list. A mask stands for each of the state nodes that it marks."""
    if isinstance(seeds, str):
        raise ValueError(f"seeds must be a list. For the one seed {seeds!r}, write [{seeds!r}].")
    if not isinstance(seeds, Mapping | pd.Series):
        seeds = list(seeds)
        if not _is_vector(seeds, volume):
            return seeds
    items, weights = _items_and_weights(index, volume, seeds)
    if weights is not None and len(set(weights)) > 1:
        raise ValueError(
            "seeds must be a list, but these are the weights of one seed. Write [seeds] for that weighted seed, "
            "or list the labels for a seed each."
        )
    return items


def _items_and_weights(index: StateIndex, volume: np.ndarray, selection: Any) -> tuple[list[Any], np.ndarray | None]:
    """The labels in a selection and, if it has any, their weights. Those of weight 0 are dropped."""
    if isinstance(selection, pd.DataFrame):
        raise ValueError("A table is no set or seed. Give its (node, layer) pairs as a list, or a Series of weights.")
    if isinstance(selection, Mapping) or (isinstance(selection, pd.Series) and _holds_weights(index, selection)):
        pairs = list(selection.items())
    else:
        items = as_items(selection)
        if not _is_vector(items, volume):
            return items, None
        pairs = list(zip(index.labels(np.flatnonzero(volume > 0)), items))
    weights = np.array([_weight(item, weight) for item, weight in pairs])
    return [pairs[k][0] for k in np.flatnonzero(weights)], weights[weights > 0]


def _weight(item: Any, weight: Any) -> float:
    return float(weight) if isinstance(weight, BOOLEAN) else checks.number(f"The weight of {item!r}", weight)


def _holds_a_boolean(item: Any) -> bool:
    return any(isinstance(part, BOOLEAN) for part in (item if isinstance(item, tuple) else [item]))


def _is_vector(items: list[Any], volume: np.ndarray) -> bool:
    """Whether these are a value for each state node of the walk, rather than labels."""
    if len(items) < 2 or not all(isinstance(item, (Real, np.bool_)) for item in items):
        return False
    values = np.array(items)
    n = np.count_nonzero(volume)
    is_indicator = len(values) > 2 and np.isin(values, (0, 1)).all()
    marks = values.dtype == bool or is_indicator
    if marks and len(values) != n:
        raise ValueError(
            f"A mask or indicator vector needs an entry for each of the {n} walk.state_nodes, but this has "
            f"{len(values)}. If the labels 0 and 1 are meant, list each once."
        )
    if marks or len(values) != n:
        return bool(marks)
    if values.dtype.kind != "f" and np.count_nonzero(values == 0) > 1:
        raise ValueError(
            "These whole numbers could be labels, or a weight for each of walk.state_nodes. List each label once, "
            "or give the weights as floats."
        )
    could_be_labels = len(set(items)) == n and (values % 1 == 0).all()
    return values.dtype.kind == "f" and not could_be_labels


def _holds_weights(index: StateIndex, series: pd.Series) -> bool:
    """Whether a Series goes from labels to weights, rather than being a column of labels or a plain vector."""
    values = series.infer_objects()
    if not pd.api.types.is_numeric_dtype(values):
        return False
    if not pd.api.types.is_integer_dtype(series.index) or series.index.name is not None:
        return True
    numbered = series.index.equals(pd.RangeIndex(len(series)))  # as the rows of a table are
    if pd.api.types.is_bool_dtype(values) or (len(series) == len(index) and numbered):
        return not numbered
    if not _are_nodes(index, values):
        return _are_nodes(index, series.index)
    if series.name == "node" or not _are_nodes(index, series.index):
        return False
    weighted = pd.api.types.is_float_dtype(values) or not (numbered or series.name)
    checks.warn(
        "Both the index and the values of this Series could be nodes. It is read as "
        f"{'weights by node' if weighted else 'a list of nodes'}. Give series.to_dict() for weights, or "
        "series.tolist() for nodes."
    )
    return weighted


def _are_nodes(index: StateIndex, labels: Any) -> bool:
    try:
        for label in labels:
            index.place("node", label)
    except checks.UnknownLabel:
        return False
    return True
