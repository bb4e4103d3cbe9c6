"""Which column holds what, going by the names in a header."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..support import checks

# Names are compared in lower case, without spaces or punctuation. Earlier ones win, and a
# name that stands twice, as in "layer node node weight", fills two roles.
NAMES = {
    "source": "source from src sourcenode nodefrom fromnode sourceid fromid node1 nodea actor1 fromactor "
    "origin sender ego u i node nodeid",
    "target": "target to dst tgt targetnode nodeto tonode targetid toid node2 nodeb actor2 toactor "
    "destination dest receiver alter v j node nodeid",
    "layer": "layer sourcelayer layerfrom fromlayer layer1 layera layerid layername layerlabel "
    "relation relationship edgetype type",
    "target_layer": "targetlayer layerto tolayer layer2 layerb layer layerid",
    "weight": "weight weights edgeweight w",
}


def plain(name: Any) -> str:
    return re.sub(r"[\W_]+", "", str(name)).casefold()


def match_columns(header: Sequence[Any], named: Mapping[str, Any] | None = None) -> dict[str, int]:
    """The position of each role that the header has, under the caller's name for it or a usual one."""
    names, found = [plain(name) for name in header], {}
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
        if places and role not in (named or {}):
            found[role] = places[0]
    return found


def find_columns(header: Sequence[Any], named: Mapping[str, Any] | None = None) -> dict[str, int]:
    """As ``match_columns``, but what is missing is an error and what is doubtful a warning."""
    found = match_columns(header, named)
    for role, name in (named or {}).items():
        if name is not None and role not in found:
            raise ValueError(f"There is no column {name!r} to use as {role}. {checks.suggest(name, header)}")
    for role in ("source", "target"):
        if role not in found:
            raise ValueError(
                f"None of the columns {list(header)} is known as the {role}. Name them, as in "
                "columns={'source': ..., 'target': ..., 'layer': ...}."
            )
    unused = [name for place, name in enumerate(header) if place not in found.values() and str(name).strip()]
    if "layer" not in found and "layer" not in (named or {}):
        checks.warn(
            "No column names the layer, so all edges are in one layer. If one does, pass columns={'layer': ...}."
        )
    elif unused and "weight" not in found and "weight" not in (named or {}):
        checks.warn(
            f"The columns {unused} are not used, and every weight is 1. "
            f"If one holds weights, pass columns={{'weight': ...}}."
        )
    return found
