"""Finds the distinct fields in an array of text, at the speed of numbers.

A field is a string of bytes, padded to whole words.
"""

import numpy as np
import pandas as pd


def _words(fields: np.ndarray) -> np.ndarray:
    return fields.view(np.uint64).reshape(len(fields), -1)


def _digests(fields: np.ndarray) -> np.ndarray:
    """A number for each field. Different fields seldom share one."""
    digests = np.zeros(len(fields), np.uint64)
    for word in _words(fields).T:
        digests ^= word
        digests *= 0x9E3779B97F4A7C15
        digests ^= digests >> 29
    return digests


def factorize(fields: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The place of each field among the distinct ones, and those in order of appearance."""
    codes, digests = pd.factorize(_digests(fields))
    distinct = np.empty(len(digests), fields.dtype)
    distinct[codes] = fields
    if not np.array_equal(_words(distinct[codes]), _words(fields)):
        raise ValueError("Two fields share a digest.")
    return codes, distinct
