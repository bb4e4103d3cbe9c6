"""Communities, covers and networks as tables that a person can read."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import entropy

from ..communities.community import Community, walk_of
from ..groups.cover import Cover
from ..networks.network import MultilayerNetwork
from ..support.display import first_few

BANDS = 4  # a numeric attribute is compared with the groups by its quartiles


def layers(net: MultilayerNetwork) -> pd.DataFrame:
    """A row for each layer, in order: its state nodes, its edges and their total weight."""
    table = net.to_pandas().groupby("layer")["weight"].agg(edges="size", total_weight="sum")
    table = table.reindex(net.layers.index, fill_value=0)
    table.insert(0, "state nodes", np.bincount(net.index.layer_of, minlength=net.n_layers))
    return table


def networks(nets: Mapping[str, MultilayerNetwork]) -> pd.DataFrame:
    """A row of counts for each network."""
    rows = [
        (n.n_nodes, n.n_layers, n.n_state_nodes, n.n_edges, n.directed, n.aggregate().n_edges) for n in nets.values()
    ]
    columns = ["nodes", "layers", "state nodes", "edges", "directed", "aggregate edges"]
    return pd.DataFrame(rows, pd.Index(list(nets), name="network"), columns)


def communities(found: Mapping[Any, Community] | Iterable[Community], attributes: Iterable[str] = ()) -> pd.DataFrame:
    """A row for each community, under its key or else its walk, with a column for each of some attributes."""
    pairs = list(found.items()) if isinstance(found, Mapping) else [(str(each.walk), each) for each in found]
    return pd.DataFrame([_row(each, list(attributes)) for _, each in pairs], pd.Index([key for key, _ in pairs]))


def dips(found: Mapping[tuple[str, int], Community], attributes: Iterable[str]) -> pd.DataFrame:
    """As ``communities``, for keys that are a profile's name and a size."""
    if not found:
        return pd.DataFrame(index=pd.MultiIndex.from_tuples([], names=["profile", "size"]))
    return communities(found, attributes).drop(columns="state nodes").rename_axis(["profile", "size"])


def members(found: Mapping[tuple[str, int], Community]) -> pd.DataFrame:
    """A row for each member of each of those communities."""
    if not found:
        return dips(found, ())
    table = pd.concat({key: each.to_frame() for key, each in found.items()}, names=["profile", "size"]).droplevel(2)
    return table.rename(columns={"profile": "profile_attribute", "size": "size_attribute"})


def groups(cover: Cover) -> pd.DataFrame:
    """A row for each group of a cover: its size, how it stands out, and who is in it."""
    rows = []
    for group in cover:
        row, nodes = _row(group, list(cover.network.nodes)), [*dict.fromkeys(node for node, _ in group)]
        del row["conductance"], row["layers"]
        facts = {"keeps": f"{group.kept:.0%}", "by chance": f"{group.chance:.0%}", "evidence": round(group.evidence, 2)}
        facts |= {"carried by": first_few(group.carried_by, 3), "members": first_few(nodes, 6)}
        rows.append({f"{name} (attribute)" if name in facts else name: value for name, value in row.items()} | facts)
    return pd.DataFrame(rows).rename_axis("community")


def agreement(cover: Cover) -> pd.DataFrame:
    """How well each attribute agrees with the groups, best first: 1 if they are the same, and 0 for chance.

    It is their mutual information over their mean entropy, adjusted by what shuffled values get (after Vinh, Epps &
    Bailey 2010). So an attribute gains nothing by having many values.
    """
    net, random = cover.network, np.random.default_rng(0)
    main, scores = cover.partition().groupby("node", sort=False).agg(lambda each: each.mode().iloc[0]), {}
    for name, values in net.nodes.items():
        if pd.api.types.is_float_dtype(values) or (pd.api.types.is_numeric_dtype(values) and values.nunique() > 30):
            values = pd.qcut(values, BANDS, labels=False, duplicates="drop") if values.nunique() > 30 else values
        known, group = (
            pd.factorize(values.astype(str).where(values.notna()))[0],
            main.reindex(values.index).to_numpy() + 1,
        )
        known, group = known[known >= 0], group[known >= 0].astype(np.int64)
        if len(known) and len(cover):
            chance = np.mean([_nmi(random.permutation(known), group) for _ in range(20)])
            scores[name] = max(_nmi(known, group) - chance, 0) / (1 - chance) if chance < 1 - 1e-9 else 0.0
    return pd.Series(scores, dtype=float).sort_values(ascending=False).rename_axis("attribute").to_frame("agreement")


def best_attribute(table: pd.DataFrame) -> str:
    """A sentence about the first row of ``agreement``."""
    if table.empty:
        return "There is no attribute, or no group, to compare."
    name, score = table.index[0], table["agreement"].iloc[0]
    if score < 0.1:
        return f"No attribute agrees with the groups much. The best is {name!r}, at {score:.2f}."
    return f"The groups agree best with the attribute {name!r}, at {score:.2f}."


def _nmi(a: np.ndarray, b: np.ndarray) -> float:
    first, second, joint = (entropy(np.unique(each, return_counts=True)[1]) for each in (a, b, a * (b.max() + 1) + b))
    return float(2 * (1 - joint / (first + second))) if first + second else 1.0


def _row(community: Community, attributes: list[Any]) -> dict[Any, Any]:
    nodes, table = [*dict.fromkeys(node for node, _ in community)], walk_of(community).network.nodes
    main = [f"{layer} ({row.members} of {row.of})" for layer, row in community.layers().iterrows()]
    row = {"state nodes": len(community), "conductance": community.conductance, "nodes": len(nodes)}
    row["layers"] = first_few(main, 3)  # type: ignore[assignment]
    taken = (*row, "profile", "size", "community")
    return row | {
        f"{name} (attribute)" if name in taken else name: _contrast(table[name], nodes) for name in attributes
    }


def _contrast(values: pd.Series, nodes: list[Any]) -> str:
    """The value that these nodes have most in excess (for a number, their median), beside the whole network's."""
    inside = values.loc[nodes].dropna()
    if inside.empty:
        return ""
    if pd.api.types.is_numeric_dtype(values) and values.nunique() > 12:
        return f"median {inside.median():.4g} (all: {values.median():.4g})"
    here, overall = inside.value_counts() / len(nodes), values.value_counts() / len(values)
    value = (here - overall).idxmax() if len(here) > 1 else here.index[0]
    return f"{value}: {here.get(value, 0):.0%} (all: {overall[value]:.0%})"
