"""Networks from matrices that are already in memory: arrays, sparse arrays and labelled data frames."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..networks.assembly import Edges, assemble
from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.display import first_few
from .frames import UNSAID, said_direction
from .keys import warn_of_doubtful
from .matrices import warn_of_unmatched


def from_matrices(
    matrices: Mapping[Hashable, Any] | Sequence[Any],
    directed: bool = UNSAID,
    *,
    nodes: Sequence[Hashable] | None = None,
) -> MultilayerNetwork:
    """A network from a square matrix for each layer, dense or sparse; entry ``[i, j]`` goes from i to j.

    ``matrices`` maps layer labels to matrices, or is a list, or a MATLAB cell array from ``loadmat``. Data frames
    are matched by their labels. ``nodes`` labels the rows of other matrices (by default 0, 1, ...).
    """
    said, named = said_direction(directed), _by_layer(matrices)
    if nodes is not None and len(set(nodes)) < len(nodes):
        raise ValueError("nodes repeats a label. Give each row its own.")
    parts = {name: _entries(name, matrix) for name, matrix in named.items()}
    axes = {name: own for name, matrix in named.items() if (own := _axes(name, matrix))}
    labels = list(dict.fromkeys(label for own in axes.values() for axis in own for label in axis))
    uniform = all(axis == labels for own in axes.values() for axis in own)
    if nodes is not None and not set(labels) <= set(nodes):
        if not uniform:
            raise ValueError("nodes lacks some labels of the data frames. Leave it out, or list them all.")
        if any(old != new and old in nodes for old, new in zip(labels, nodes)):
            checks.warn("nodes renames the data frames' rows by position. To match them by label, list them all.")
        axes = {}  # it renames them
    elif nodes is None and 0 < len(axes) < len(parts) and set(labels) == set(range(len(labels))):
        labels = sorted(labels)  # they are the positions in the other matrices
    elif nodes is None and 0 < len(axes) < len(parts):
        if not uniform:
            raise ValueError("Only some matrices have labels. Label them all, or give the others' order as nodes=.")
        checks.warn("Only some matrices have labels, and the others were taken to share them. Pass nodes= to confirm.")
    labels = list(nodes) if nodes is not None else labels or list(range(next(iter(parts.values())).shape[0]))
    if axes:
        warn_of_doubtful(labels, "node", "The matrices")

    place, found, lopsided = {label: i for i, label in enumerate(labels)}, [], []
    for k, (name, part) in enumerate(parts.items()):
        if name not in axes and part.shape != (len(labels),) * 2:
            raise ValueError(
                f"Layer {name!r} has shape {part.shape}. "
                f"Give it a row and a column for each of the {len(labels)} nodes."
            )
        source, target = part.row, part.col
        if name in axes:
            rows, columns = (np.array([place[label] for label in axis], int) for axis in axes[name])
            source, target = rows[source], columns[target]
        if said is None and (part.row < part.col).any() and (part.row > part.col).any() and _one_way(source, target):
            lopsided.append(repr(name))
        found.append(Edges(source, np.full(part.nnz, k), target, np.full(part.nnz, k), part.data))
    if lopsided:
        checks.warn(
            f"The matrices of the layers {first_few(lopsided)} are not symmetric, and are read as undirected. "
            "Pass directed= to confirm or correct that."
        )
    return assemble(labels, list(named), Edges(*map(np.concatenate, zip(*found))), bool(said))


def _by_layer(matrices: Any) -> dict[Hashable, Any]:
    if isinstance(matrices, np.ndarray) and matrices.dtype == object and matrices.size in matrices.shape:
        matrices = list(matrices.ravel())
    elif getattr(matrices, "ndim", None) == 2:
        raise ValueError(
            "matrices is a single matrix, or a grid of them. Pass a list or a dict, with one for each layer."
        )
    elif (
        isinstance(matrices, np.ndarray) and matrices.ndim == 3 and len(matrices) == len(matrices[0]) != len(matrices.T)
    ):
        matrices = np.moveaxis(matrices, 2, 0)  # MATLAB stacks layers along the last axis
    named = dict(matrices) if isinstance(matrices, Mapping | pd.Series) else dict(enumerate(matrices))
    if not named:
        raise ValueError("There are no matrices, so the network is empty. Give one for each layer.")
    return named


def _entries(name: Hashable, matrix: Any) -> sparse.coo_array:
    try:
        if np.iscomplexobj(matrix):
            raise TypeError("it is complex")
        values = matrix.to_numpy(float, na_value=np.nan) if isinstance(matrix, pd.DataFrame) else matrix
        if not sparse.issparse(values):  # None must not pass for 0, nor a masked entry for an edge
            values = np.ma.filled(np.array(values, float) if isinstance(values, list) else values, 0)
        entries = sparse.coo_array(values, dtype=float)
        if entries.ndim != 2:
            raise TypeError(f"it has shape {entries.shape}")
    except (ValueError, TypeError) as error:
        raise ValueError(
            f"Layer {name!r} is not a matrix of real numbers ({error}). If a column holds labels, make it the index."
        ) from None
    return entries


def _axes(name: Hashable, matrix: Any) -> tuple[list[Any], list[Any]] | None:
    """The labels of a data frame's rows and columns, if it has any."""
    if not isinstance(matrix, pd.DataFrame):
        return None
    rows, columns = matrix.index.tolist(), matrix.columns.tolist()
    counted = [axis == list(range(len(axis))) for axis in (rows, columns)]
    if all(counted) and isinstance(matrix.columns, pd.RangeIndex):
        return None
    as_row = {str(label): label for label in rows}  # read_csv makes numbers of the index, but not of the header
    columns = [as_row.get(str(label), label) for label in columns]
    if len(rows) == len(columns) and any(counted) and not set(rows) & set(columns):
        rows = columns = columns if counted[0] else rows
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise ValueError(f"Layer {name!r} repeats a label. Give each row, and each column, its own.")
    warn_of_unmatched(rows, columns, f"Layer {name!r}")
    return rows, columns


def _one_way(source: np.ndarray, target: np.ndarray) -> bool:
    """Whether edges lead on from each other but none stands both ways, which is all that ``assemble`` notices."""
    size = max(source.max(), target.max()) + 1
    pattern = sparse.csr_array((source != target, (source, target)), shape=(size, size))
    return not pattern.multiply(pattern.T).count_nonzero() and bool(np.isin(source, target).any())
