"""Keys for arrays of text, at the speed of arrays of numbers. A field is a string of bytes, padded to whole words."""

from collections.abc import Callable

import numpy as np
import pandas as pd


def _words(fields: np.ndarray) -> np.ndarray:
    return fields.view(np.uint64).reshape(len(fields), fields.itemsize // 8)


def _digests(fields: np.ndarray) -> np.ndarray:
    """A number for each field, the same however wide its padding. Different fields seldom share one."""
    digests = np.zeros(len(fields), np.uint64)
    for word in _words(fields).T[::-1]:
        digests ^= word
        digests *= np.uint64(0x9E3779B97F4A7C15)
        digests ^= digests >> np.uint64(29)
    return digests


def _confirm(found: np.ndarray, fields: np.ndarray) -> None:
    common = max(found.dtype, fields.dtype)
    if not np.array_equal(_words(found.astype(common, copy=False)), _words(fields.astype(common, copy=False))):
        raise ValueError("Two fields share a digest.")


def factorize(fields: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The place of each field among the distinct ones, and those in order of appearance."""
    codes, digests = pd.factorize(_digests(fields))
    example = np.empty(len(digests), np.intp)
    example[codes] = np.arange(len(codes))
    distinct = fields[example]
    _confirm(distinct[codes], fields)
    return codes, distinct


class Interned:
    """Remembers the keys of fields, so that Python need only see those that are new."""

    def __init__(self) -> None:
        self.fields, self.keys = np.empty(0, "S8"), np.empty(0, np.int64)
        self.index = pd.Index(_digests(self.fields))
        self.recent: list[tuple[np.ndarray, np.ndarray]] = []  # fields and keys that the index lacks so far

    def look_up(self, fields: np.ndarray, new_keys: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The key of each field. Raises ValueError in the rare case that two fields cannot be told apart."""
        if sum(len(keys) for _, keys in self.recent) > len(self.keys) // 8:
            self._remember()
        places = self.index.get_indexer(_digests(fields))
        known, keys = places >= 0, np.empty(len(fields), np.int64)
        hits = slice(None) if known.all() else np.flatnonzero(known)
        _confirm(self.fields[places[hits]], fields[hits])
        keys[hits] = self.keys[places[hits]]
        if not known.all():
            codes, distinct = factorize(fields[~known])
            self.recent.append((distinct, new_keys(distinct)))
            keys[~known] = self.recent[-1][1][codes]
        return keys

    def _remember(self) -> None:
        fields, keys = (np.concatenate(parts) for parts in zip(*self.recent))
        digests = pd.Index(_digests(fields))
        first = ~digests.duplicated()
        self.fields, self.keys = np.concatenate([self.fields, fields[first]]), np.concatenate([self.keys, keys[first]])
        self.index, self.recent = self.index.append(digests[first]), []
