"""Which column holds what, going by the names in a header."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..support import checks

# Names are compared in lower case, without spaces or punctuation. Earlier ones win, and a
# name that stands twice, as in "layer node node weight", fills two roles.
NAMES = {
    "source": "source from src sourcenode nodefrom fromnode sourceid fromid node1 nodea actor1 fromactor "
    "origin sender ego u i node nodeid",
    "target": "target to dst tgt targetnode nodeto tonode targetid toid node2 nodeb actor2 toactor "
    "destination dest receiver alter v j node nodeid",
    "layer": "layer sourcelayer srclayer layerfrom fromlayer layer1 layera layerid layername layerlabel "
    "relation relationship edgetype type",
    "target_layer": "targetlayer dstlayer tgtlayer layerto tolayer layer2 layerb layer layerid",
    "weight": "weight weights edgeweight w",
    "direction": "",  # told by its values
}
PARTNERS = {"from": "to", "node1": "node2", "nodea": "nodeb", "actor1": "actor2", "sender": "receiver"}
WAYS = {"directed": True, "undirected": False, "mutual": False}
ARCS = WAYS | dict.fromkeys(["true", "t", "yes", "y", "1", "1.0"], True)
ARCS |= dict.fromkeys(["false", "f", "no", "n", "0", "0.0"], False)
# Names that suggest a role. Leaving such a column out may change the network.
HINTS = {
    "source": r"^(source|from|origin|sender|node1)$",
    "weight": r"^weight|weights?$|^sign$",
    "target_layer": r"(?<!p)layer",
    "direction": r"direct(ed|ion)$",
}


def plain(name: Any) -> str:
    """A name in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name)).casefold()


def match_columns(header: Sequence[Any], named: Mapping[str, Any] | None = None) -> dict[str, int]:
    """The position of each role that the header has, under the caller's name for it or a usual one."""
    firsts = [re.sub(r"\.1$", "", str(name)) for name in header]  # pandas renames a second "node" to "node.1"
    names, found = [plain(first if first in header else name) for first, name in zip(firsts, header)], {}
    for role, name in (named or {}).items():
        checks.choice("A key of columns", role, NAMES)
        if name in header:
            found[role] = header.index(name)
        elif name is not None and plain(name) in names:
            found[role] = names.index(plain(name))
    for role, usual in NAMES.items():
        places = [
            i for name in usual.split() for i, each in enumerate(names) if each == name and i not in found.values()
        ]
        if role == "source" and "target" not in names:  # beside from and to, a source is where the data came from
            places.sort(key=lambda i: PARTNERS.get(names[i]) not in names)
        if role == "target_layer":  # a name that says nothing of targets must stand twice
            own = names[found["layer"]] if "layer" in found else None
            places = [i for i in places if names[i] not in ("layer", "layerid") or names[i] == own]
        if places and role not in (named or {}):
            found[role] = places[0]
    if names[:3] in (["t", "i", "j"], ["time", "i", "j"]) and "layer" not in (named or {}):  # a contact list
        found.setdefault("layer", 0)
    return found


def find_columns(
    header: Sequence[Any],
    named: Mapping[str, Any] | None = None,
    sample: Sequence[Sequence[Any]] = (),
    one_layer: bool = False,
) -> dict[str, int]:
    """As ``match_columns``, but what is missing is an error and what is doubtful a warning.

    ``sample`` holds the first rows, which show whether a column gives directions. ``one_layer`` says that no column
    need give the layer.
    """
    named = dict(named or {})
    found = match_columns(header, named)
    for role, name in named.items():
        if name is not None and role not in found:
            raise ValueError(f"There is no column {name!r} to use as {role}. {checks.suggest(name, header)}")
    for role in ("source", "target"):
        if role not in found:
            raise ValueError(
                f"None of the columns {list(header)} is known as the {role}. Name them, as in "
                "columns={'source': ..., 'target': ..., 'layer': ...}, or if that row is an edge give their order, "
                "as in columns=['source', 'target', 'layer']."
            )
    taken = {place for role, place in found.items() if role != "layer" or role in named}
    ways = [i for i, name in enumerate(header) if i not in taken and _gives_direction(name, sample, i)]
    if ways:
        found = match_columns([None if i in ways else name for i, name in enumerate(header)], named) | {
            role: place for role, place in found.items() if role in named
        }
        if "direction" not in named:
            found["direction"] = ways[0]

    unused, said = unused_columns(header, found), []
    if "layer" not in found and "layer" not in named and not one_layer:
        said += ["No column names the layer, so all edges are in one layer. If one does, pass columns={'layer': ...}."]
    if unused and "weight" not in found and "weight" not in named:
        said += [
            f"The columns {unused} are not used, and every weight is 1. "
            "If one holds weights, pass columns={'weight': ...}."
        ]
    elif unused and said:
        said += [f"The columns {unused} are not used."]
    elif rivals := hinting(unused, named):
        said += [f"The columns {rivals} are not used. If one should be, name its role in columns=, or pass directed=."]
    ends = {role: found[role] for role in ("layer", "target_layer") if role in found and role not in named}
    if len(ends) == 2 and all(_marks_a_layer(header[i], sample, i) for i in ends.values()):
        own = {role: header[i] for role, i in ends.items()}
        said += [
            f"The columns {own['layer']!r} and {own['target_layer']!r} are read as the layers at an edge's two ends. "
            "If they mark which layers have the edge, give it a row for each layer, with one layer column. "
            f"Otherwise pass columns={own}."
        ]
    if said:
        checks.warn(" ".join(said))
    return found


def hinting(names: Iterable[Any], named: Mapping[str, Any]) -> list[Any]:
    """The names that suggest a role which the caller has not settled."""
    hints = [hint for role, hint in HINTS.items() if role not in named]
    return [name for name in names if any(re.search(hint, plain(name)) for hint in hints)]


def unused_columns(header: Sequence[Any], places: Mapping[str, int]) -> list[Any]:
    """The names of the columns that have no role."""
    return [name for place, name in enumerate(header) if place not in places.values() and str(name).strip()]


def _gives_direction(name: Any, sample: Sequence[Sequence[Any]], place: int) -> bool:
    """Whether a column is like Gephi's Type, or says yes and no under the name "directed"."""
    values = _values(sample, place)
    words = ARCS if plain(name) in ("directed", "isdirected") else WAYS
    known = [value for value in values if value in words]
    return len(known) >= len(values) / 2 and bool(set(known) - {"mutual"}) and "layer" not in plain(name)


def _marks_a_layer(name: Any, sample: Sequence[Sequence[Any]], place: int) -> bool:
    """Whether a column could be named after one layer, and say yes or no for each edge."""
    return bool(re.fullmatch("layer[12ab]", plain(name))) and set(_values(sample, place)) <= {*ARCS, "na"}


def _values(sample: Sequence[Sequence[Any]], place: int) -> list[str]:
    cells = (str(row[place]).strip().casefold() for row in sample if place < len(row))
    return [cell for cell in cells if cell not in ("", "nan", "none", "<na>")]
