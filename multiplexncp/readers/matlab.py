"""MATLAB files. SciPy opens those up to version 7, and h5py those of version 7.3."""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..support import checks
from .collector import Collector, typed
from .columns import plain
from .keys import Listing
from .matrices import add_matrix
from .text import BLOCK, MAX_VERTICES, TextFile, TooLarge, check_size


def is_matlab(file: TextFile) -> bool:
    """Whether the file has MATLAB's header, or is a binary ``.mat`` file of version 4, which has none."""
    named = file.suffix == ".mat" and file.start[:4].count(0) > 1 and b"\0\0\0" in file.start[:20]
    return named or (file.start.startswith(b"MATLAB ") and file.start[126:128] in (b"IM", b"MI"))


def read_matlab(file: TextFile, edges: Collector, variable: str | None) -> None:
    """Add a layer for each matrix of a cell array or a stack, or else for each square matrix in the file."""
    variables = _load(file)
    layers = _choose(file.path, variables, variable)
    n = next(iter(layers.values())).shape[0]
    if n > MAX_VERTICES:
        raise TooLarge(f"{file.path} is too large: the limit is {MAX_VERTICES:,} vertices.")
    ids = np.arange(1, n + 1)
    for name, matrix in layers.items():
        if matrix.shape != (n, n):
            raise ValueError(
                f"{file.path}: layer {name!r} has shape {matrix.shape}, and the first has {n} rows. Give each a row "
                "and a column for every node, or name the variable to read with variable=."
            )
        add_matrix(edges, matrix, ids, ids, name)

    vectors = {name: vector for name, value in variables.items() if (vector := _vector(value))}
    of_layers = [name for name in vectors if "layer" in plain(name) and len(vectors[name]) == len(layers)]
    titles = next((vectors[name] for name in of_layers if isinstance(variables[name], list)), None)
    edges.layers.listing = Listing(pd.DataFrame(index=list(layers)), titles)
    if of_nodes := {name: vector for name, vector in vectors.items() if len(vector) == n and name not in of_layers}:
        names = [name for name in of_nodes if re.search(r"(name|label|node|id)s?$", plain(name))]
        names = [name for name in names if isinstance(variables[name], list) and len(set(of_nodes[name])) == n]
        labels = of_nodes.pop(names[0]) if names else None
        table = pd.DataFrame({name: typed(vector) for name, vector in of_nodes.items()}, index=ids.astype(str))
        edges.nodes.listing = Listing(table, labels)


def _choose(path: Path, variables: dict[str, Any], wanted: str | None) -> dict[str, Any]:
    """The matrices that are the layers, by name."""
    if wanted is not None:
        variables = {checks.choice("variable", wanted, variables): variables[wanted]}
    stacks = {name: found for name, value in variables.items() if (found := _stack(value))}
    single = {name: value for name, value in variables.items() if _is_square(value)}
    if len(stacks) > 1:
        raise ValueError(f"{path} holds several networks, {list(stacks)}. Name one with variable=.")
    if not stacks and not single:
        raise ValueError(
            f"{path} has no square matrix among {list(variables)}. Save a row of cells, with one for each layer."
        )
    if not stacks:
        if len(single) > 1:
            checks.warn(f"{path}: each of {list(single)} is read as a layer. To read just one, pass variable=.")
        return single
    ((name, matrices),) = stacks.items()
    if single:
        checks.warn(f"{path}: {name!r} was read, and not {list(single)}. Pass variable= to confirm or correct that.")
    return {str(k): matrix for k, matrix in enumerate(matrices, 1)}


def _is_numeric(value: Any) -> bool:
    return (isinstance(value, np.ndarray) or sparse.issparse(value)) and value.dtype.kind in "biufc"


def _is_square(value: Any) -> bool:
    return _is_numeric(value) and value.ndim == 2 and value.shape[0] == value.shape[1] > 1


def _stack(value: Any) -> list[Any]:
    """The matrices of a cell array, or of an array with three dimensions."""
    if _is_numeric(value) and value.ndim == 3:
        value = list(np.moveaxis(value, 2, 0) if value.shape[0] == value.shape[1] else value)
    return value if isinstance(value, list) and all(map(_is_numeric, value)) and any(map(_is_square, value)) else []


def _vector(value: Any) -> list[str]:
    """A row or column of numbers or of texts, as text."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.size == max(value.shape, default=0):
        return [repr(number) for number in value.astype(float).ravel().tolist()]
    return value if isinstance(value, list) and all(isinstance(item, str) for item in value) else []


def _load(file: TextFile) -> dict[str, Any]:
    """The variables. A cell array becomes a list, and each field of a struct a variable of its own."""
    from scipy.io import matlab

    content = file.content()
    try:
        if matlab.matfile_version(io.BytesIO(content))[0] == 2:
            variables = _load_hdf5(file.path, content)
        else:
            _check_unpacked(file.path, content)
            loaded = matlab.loadmat(io.BytesIO(content))
            variables = {name: _from_scipy(value) for name, value in loaded.items() if not name.startswith("__")}
    except TooLarge:
        raise
    except Exception as error:  # damage makes these libraries raise errors of every type
        raise ValueError(f"{file.path} is not a readable MATLAB file ({error}). Save it again, with -v7.") from None
    return dict(_flat(variables))


def _flat(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        yield from _flat(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]


def _from_scipy(value: Any) -> Any:
    if sparse.issparse(value):
        return _checked(value)
    if not isinstance(value, np.ndarray) or _is_numeric(value):
        return value
    if value.dtype.names:
        return {name: _from_scipy(value[name].item() if value.size == 1 else value[name]) for name in value.dtype.names}
    if value.dtype.kind == "U":
        return "".join(value).strip() if value.size < 2 else [text.strip() for text in value.ravel().tolist()]
    return [_from_scipy(item) for item in value.ravel()] if _is_flat(value) else None


def _is_flat(cells: np.ndarray) -> bool:
    """Whether a cell array is a row or a column. A grid of matrices is not a list of layers."""
    return cells.size == max(cells.shape, default=1)


def _checked(matrix: Any) -> Any:
    """A sparse matrix whose indices lie within it, which SciPy's loops take on trust."""
    if matrix.format == "csc":
        matrix.check_format()
    return matrix


def _check_unpacked(path: Path, content: bytes) -> None:
    """Measure the compressed variables of a version 7 file, without keeping them."""
    tag, start, total = struct.Struct("<II" if content[126:128] == b"IM" else ">II"), 128, 0
    while content[126:128] in (b"IM", b"MI") and start + tag.size <= len(content):
        kind, length = tag.unpack_from(content, start)
        start += tag.size
        unpacker = zlib.decompressobj()
        for at in range(start, min(start + length, len(content)), BLOCK // 256) if kind == 15 else []:
            total += len(unpacker.decompress(content[at : min(at + BLOCK // 256, start + length)]))
            check_size(path, total)
        start += length


def _load_hdf5(path: Path, content: bytes) -> dict[str, Any]:
    import h5py

    total = 0

    def members(group: Any) -> dict[str, Any]:
        if not all(isinstance(group.get(name, getlink=True), h5py.HardLink) for name in group):
            raise ValueError("it links to data elsewhere")
        return {name: group[name] for name in group if not name.startswith("#")}

    def array(item: Any) -> np.ndarray:
        nonlocal total
        if item.external or item.is_virtual:
            raise ValueError("it keeps data in other files")
        total += max(item.nbytes, 256)
        check_size(path, total)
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
            return [value(item.file[reference]) for reference in data.ravel()] if _is_flat(data) else None
        if item.attrs.get("MATLAB_class") == b"char":
            texts = [row.astype("<u2").tobytes().decode("utf-16-le").strip() for row in data.T]
            return texts[0] if len(texts) == 1 else texts
        return data.T

    with h5py.File(io.BytesIO(content)) as root:
        return value(root)
