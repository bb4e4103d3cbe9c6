"""From what a notebook is given, perhaps as text from a command line, to checked values and networks."""

import ast
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from .. import datasets
from ..io.read import read
from ..io.text.fields import is_number
from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.checks import choice, number
from ..support.files import ROOT
from ..walks.classical import classical_walk
from ..walks.relaxed import relaxed_walk
from ..walks.walk import Walk


def _unquoted(text: str) -> str:
    return text.strip().strip("'\"")


def names(name: str, value: Any, empty: bool = False) -> list[str]:
    """A parameter as a list of text. From a command line it may come as ``a,b`` or ``[a, b]``."""
    if isinstance(value, str):
        bare = value.strip().removeprefix("[").removesuffix("]")
        value = map(_unquoted, bare.split(","))
    items = [str(item) for item in (value if isinstance(value, Iterable) else [value]) if item != ""]
    if not items and not empty:
        raise ValueError(f"{name} is empty. Give at least one value.")
    return items


def numbers(name: str, value: Any, high: float = float("inf"), positive: bool = False) -> list[float]:
    """A parameter as a rising list of numbers from 0 to ``high``."""
    items = names(name, value)
    try:
        values = [float(item) for item in items]
    except ValueError:
        raise ValueError(f"{name} must be numbers, as in 0.1,1,10, not {value!r}.") from None
    return sorted({number(f"Each of {name}", each, 0, high, "(]" if positive else "[]") for each in values})


def flag(name: str, value: Any) -> bool:
    """A parameter as True or False."""
    return choice(name, str(value).lower(), ["true", "false", "1", "0"]) in ("true", "1")


def pairs(name: str, value: Any) -> dict[Any, Any]:
    """A parameter as a dict. From a command line it may come as ``a:1,b:2``, ``a=1,b=2`` or ``{"a": 1, "b": 2}``."""
    if isinstance(value, str) and value.lstrip().startswith("{"):
        try:
            value = ast.literal_eval(value.strip())
        except (ValueError, SyntaxError):
            value = value.strip().strip("{}")
    if isinstance(value, Mapping):
        return dict(value)
    found = {}
    for item in names(name, value, empty=True):
        key, _, text = map(_unquoted, item.rpartition("=" if "=" in item else ":"))
        if not key or key in found:
            raise ValueError(f"{name} must be pairs that name nothing twice, as in a:1,b:2, not {value!r}.")
        found[key] = text
    return found


def weights(name: str, value: Any) -> dict[Any, float]:
    """A parameter as a number of at least 0 for each of some labels."""
    found = pairs(name, value)
    try:
        values = [float(each) for each in found.values()]
    except (ValueError, TypeError):
        raise ValueError(f"{name} must give a number for each name, as in a:1,b:2, not {value!r}.") from None
    return {key: number(f"Each of {name}", each) for key, each in zip(found, values)}


def file_options(
    directed: Any,
    columns: Any,
    nodes: Any,
    layers: Any,
    encoding: Any,
    variable: Any,
    window: Any = "",
    negative: Any = "",
) -> dict[str, Any]:
    """Parameters as the options of ``network``. One that is empty, or ``"auto"``, is left to the reader."""
    roles: Any = names("columns", columns or "", empty=True)
    if isinstance(columns, Mapping) or re.search("[=:]", "".join(roles)):
        roles = {role: None if name in ("", "None") else name for role, name in pairs("columns", columns).items()}
    given = {"columns": roles, "nodes": nodes, "layers": layers, "encoding": encoding, "variable": variable}
    direction = None if directed in ("auto", "", None) else flag("directed", directed)
    options = {"directed": direction} | {option: value or None for option, value in given.items()}
    if window not in ("", None):
        options["window"] = float(window) if is_number(str(window)) else window
    if negative not in ("", "error"):
        options["negative"] = negative
    return options


def reweighted(net: MultilayerNetwork, layer_weights: Any) -> MultilayerNetwork:
    """The network with its layers weighed as a parameter says: ``"equal"``, by pairs, or if it is empty not at all."""
    if not layer_weights:
        return net
    return net.reweight("equal" if layer_weights == "equal" else weights("layer_weights", layer_weights))


def seed(net: MultilayerNetwork, node: Any, layer: Any, weighted: Any) -> Any:
    """The seed that the parameters name: a node, a state node, or a weight for each of several. None if they do not."""
    shares = weights("seed_weights", weighted or "")
    if shares and node != "":
        raise ValueError("seed_node and seed_weights both name the seed. Give only one of them.")
    if not shares and node == "":
        if layer != "":
            raise ValueError("seed_layer needs a seed_node. Give both, or neither.")
        return None
    seeds = {each if layer == "" else (each, layer): share for each, share in (shares or {node: 1.0}).items()}
    for each in seeds:
        net.index.copies(each)  # a wrong label fails now, and not after the long work
    return seeds if shares else next(iter(seeds))


def walks(net: MultilayerNetwork, omegas: list[float], rs: list[float], coupling: str) -> dict[str, Walk]:
    """The classical and relaxed walks at these couplings, and the walk on the network's own edges between layers.

    A walk that would have no edge to follow is left out, with a note. For walks, ``"auto"`` coupling is categorical.
    """
    coupling = choice("coupling", "categorical" if coupling == "auto" else coupling, ["categorical", "ordinal"])
    within = net.edges.within
    found = []
    if within.nnz > (within.diagonal() > 0).sum():  # the classical walk drops self-loops
        found += [classical_walk(net, omega, coupling=coupling) for omega in omegas]
    else:
        print("Note: no edge joins two nodes within a layer, so the walks that need one are skipped.")
    if within.nnz:
        found += [relaxed_walk(net, r) for r in rs]
    own = {"classical, own interlayer edges": classical_walk(net)} if net.n_interlayer_edges else {}
    return {str(walk): walk for walk in found} | own


def network(name: Any, **options: Any) -> MultilayerNetwork:
    """One of the data sets, or else a file, a folder or several files (``a.csv,b.csv``), read with ``options``."""
    exists = os.path.exists(os.path.expanduser(str(name)))
    if isinstance(name, Mapping) or (str(name).startswith("{") and not exists):
        return read(pairs("network", name), **options)
    is_list = re.search(r"^\[|,", str(name)) and not exists
    if is_list or isinstance(name, list | tuple):
        return read(names("network", name), **options)
    if name in datasets.NAMES:
        if given := [option for option, value in options.items() if value is not None]:
            raise ValueError(f"{' and '.join(given)} can be set for files only, not for the data set {name!r}.")
        if exists:
            checks.warn(f"{name!r} is read as the data set. For your own file or folder, write ./{name}.")
        return datasets.load(name)
    if re.fullmatch(r"\w+", str(name)) and not exists:
        raise ValueError(f"{name!r} is neither a file nor a data set. {checks.suggest(name, datasets.NAMES)}")
    return read(str(name), **options)


def available(wanted: list[str], strict: bool) -> dict[str, MultilayerNetwork]:
    """The networks that can be had, by name. One that cannot is a note, or if ``strict`` an error."""
    found = {}
    for name in wanted:
        try:
            found[name] = network(name)
        except datasets.DataUnavailable as error:
            if strict:
                raise
            print(f"Note: going on without {name}. {error}")
    return found


def stored(name: str) -> pd.DataFrame:
    """One of the tables that come with the project, from ``data/``."""
    path = ROOT / "data" / f"{name}.csv"
    return pd.read_csv(path if path.exists() else f"{path}.gz")
