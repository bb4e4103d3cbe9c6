"""MATLAB files. SciPy opens those up to version 7, and h5py those of version 7.3."""

import re
import struct
import zlib
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ...support.checks import choice
from ..collector import Collector
from ..text.fields import numerals, plain, typed
from ..text.file import TextFile, TooLarge
from .adjacency import add_matrix, unstack

Named = dict[str, Any]  # variables, or matrices, by name

MAX_EMPTY_ROWS = 3 * 10**6  # a sparse matrix declares its rows at no cost, but each of them costs memory here
COMPRESSED = 15
PIECE = 2**13  # bytes to unpack at once
NAMING = r"(name|label|title|node|id|^layer)s?$"  # how the name of a variable ends that labels the nodes or the layers


def recognises(file: TextFile) -> object:
    """Whether the file has MATLAB's header, or is a binary ``.mat`` file of version 4, which has none."""
    is_old = file.name.endswith(".mat") and b"\0\0\0" in file.start[:20]
    return is_old or re.match(rb"(?s)MATLAB .{119}(IM|MI)", file.start)


def read(file: TextFile, edges: Collector) -> None:
    """Add a layer for each matrix of a cell array or a stack, or else for each square matrix in the file."""
    variables = _load(file)
    layers = _choose(edges, variables)
    first, *_ = layers.values()
    ids = numerals(first.shape[0])
    everyone = edges.nodes.of(ids)
    for name, matrix in layers.items():
        add_matrix(edges, matrix, everyone, everyone, name)
    edges.layers.list_ids(layers)

    vectors = {name: vector for name, value in variables.items() if (vector := _vector(value))}
    texts = [name for name in vectors if isinstance(variables[name], list)]
    for keys, own_ids, hint in ((edges.layers, layers, r"(?<!p)layer(?!.*node)"), (edges.nodes, ids, "")):
        own = [name for name in vectors if len(vectors[name]) == len(own_ids) and re.search(hint, plain(name))]
        columns = {name: vectors.pop(name) for name in own}
        naming = [name for name in own if name in texts and re.search(NAMING, plain(name))]
        labels = next((columns.pop(name) for name in naming if len(set(columns[name])) == len(own_ids)), None)
        if labels and not hint and len(layers) == len(ids):
            edges.note(
                f"{naming[0]!r} names the nodes, though there are as many layers.",
                "To name those, call it layer_names.",
            )
        if own:
            keys.list_ids(own_ids, {name: typed(column) for name, column in columns.items()}, labels)
    if unused := [name for name in texts if name in vectors]:
        edges.note(f"the texts in {unused} are not used.", "To name the layers, call them layer_names.")


def _choose(edges: Collector, variables: Named) -> Named:
    """The matrices that are the layers, by name."""
    if edges.variable is not None:
        variables = {choice("variable", edges.variable, variables): variables[edges.variable]}
    stacks = {name: found for name, value in variables.items() if (found := _stack(value, edges))}
    single = {name: value for name, value in variables.items() if _is_square(value)}
    if len(stacks) > 1:
        raise ValueError(f"{edges.path} holds several networks, {list(stacks)}. Name one with variable=.")
    for name, matrices in stacks.items():
        if single:
            edges.note(f"{name!r} was read, and not {list(single)}.", "Pass variable= to confirm or correct that.")
        return dict(zip(numerals(len(matrices)), matrices))
    if not single:
        raise ValueError(f"{edges.path} has no square matrix among {list(variables)}. Save a cell for each layer.")
    if len(single) > 1:
        edges.note(f"each of {list(single)} is read as a layer.", "To read just one, pass variable=.")
    return single


def _is_numeric(value: Any) -> bool:
    return (isinstance(value, np.ndarray) or sparse.issparse(value)) and value.dtype.kind in "biufc"


def _is_square(value: Any) -> bool:
    return _is_numeric(value) and value.ndim == 2 and value.shape[0] == value.shape[1] > 1


def _stack(value: Any, edges: Collector) -> list[Any]:
    """The matrices of a cell array, or of an array with three dimensions."""
    if _is_numeric(value) and value.ndim == 3:
        value = unstack(value, 2, edges)
    return value if isinstance(value, list) and all(map(_is_numeric, value)) and any(map(_is_square, value)) else []


def _vector(value: Any) -> list[str]:
    """A row or column of numbers or of texts, as text."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and _is_flat(value):
        return list(map(str, value.astype(float).flat))
    return value if isinstance(value, list) and all(isinstance(item, str) for item in value) else []


def _load(file: TextFile) -> Named:
    """The variables. A cell array becomes a list, and each field of a struct a variable of its own."""
    from scipy.io import matlab

    content = file.content()
    try:
        if matlab.matfile_version(content)[0] == 2:
            variables = _load_hdf5(file, content)
        else:
            _check_unpacked(file, content.getbuffer())
            loaded = matlab.loadmat(content)
            variables = {name: _from_scipy(value) for name, value in loaded.items() if not name.startswith("__")}
    except TooLarge:
        raise
    except Exception as error:  # damage makes these libraries raise errors of every type
        raise ValueError(f"{file.path} is not a readable MATLAB file ({error}). Save it again, with -v7.") from None
    return pd.json_normalize(variables).to_dict("records")[0] if variables else {}


def _from_scipy(value: Any) -> Any:
    if sparse.issparse(value):
        return _checked(value)
    if not isinstance(value, np.ndarray) or _is_numeric(value):
        return value
    if value.dtype.names:
        return {name: _from_scipy(value[name].item() if value.size == 1 else value[name]) for name in value.dtype.names}
    if value.dtype.kind == "U":
        return "".join(value).strip() if value.size < 2 else [text.strip() for text in value.flat]
    return list(map(_from_scipy, value.flat)) if _is_flat(value) else None


def _is_flat(cells: np.ndarray) -> bool:
    """Whether an array is a row or a column. A grid of matrices is not a list of layers."""
    return cells.size == max(cells.shape, default=1)


def _checked(matrix: Any) -> Any:
    """A sparse matrix of a sensible size, whose indices lie within it, which SciPy's loops take on trust."""
    if max(matrix.shape) > MAX_EMPTY_ROWS + matrix.nnz:
        raise TooLarge(
            f"A matrix in the MATLAB file is too large: it has the shape {matrix.shape} but only {matrix.nnz} entries, "
            f"and the limit is {MAX_EMPTY_ROWS:,} rows without any. Number the nodes from 1, or save a table of edges."
        )
    if matrix.format == "csc":
        matrix.check_format()
    return matrix


def _check_unpacked(file: TextFile, content: memoryview) -> None:
    """Measure the compressed variables of a version 7 file, without keeping them."""
    tag = {b"IM": "<II", b"MI": ">II"}.get(file.start[126:128])  # a variable's kind and length
    rest = content[128:]
    total = 0
    while tag and len(rest) >= 8:
        kind, length = struct.unpack_from(tag, rest)
        packed = rest[8 : 8 + length] if kind == COMPRESSED else b""
        unpacker = zlib.decompressobj()
        for start in range(0, len(packed), PIECE):
            total += len(unpacker.decompress(packed[start : start + PIECE]))
            file.check_size(total, matrix=True)
        rest = rest[8 + length :]


def _load_hdf5(file: TextFile, content: Any) -> Named:
    import h5py

    total = 0

    def members(group: Any) -> Named:
        if not all(isinstance(group.get(name, getlink=True), h5py.HardLink) for name in group):
            raise ValueError("it links to data elsewhere")
        return {name: group[name] for name in group if not name.startswith("#")}

    def array(item: Any) -> np.ndarray:
        nonlocal total
        if item.external or item.is_virtual:
            raise ValueError("it keeps data in other files")
        total += max(item.nbytes, 256)
        file.check_size(total, matrix=True)
        return item[()]

    def value(item: Any) -> Any:
        if "MATLAB_sparse" in item.attrs:
            parts = {name: array(part) for name, part in members(item).items()}
            shape = int(item.attrs["MATLAB_sparse"]), len(parts["jc"]) - 1
            return _checked(sparse.csc_array((parts.get("data", []), parts.get("ir", []), parts["jc"]), shape=shape))
        if isinstance(item, h5py.Group):
            return {name: value(part) for name, part in members(item).items()}
        if "MATLAB_empty" in item.attrs:
            return np.empty((0, 0))
        data = array(item)  # HDF5 has MATLAB's axes in reverse
        if data.dtype == object:
            return [value(item.file[reference]) for reference in data.flat] if _is_flat(data) else None
        if item.attrs.get("MATLAB_class") == b"char":
            texts = [row.astype("<u2").tobytes().decode("utf-16-le").strip() for row in data.T]
            return texts[0] if len(texts) == 1 else texts
        return data.T

    with h5py.File(content) as root:
        return value(root)
