"""Profiles on disk: a NumPy ``.npz`` archive of plain arrays and JSON, described in ``docs/formats.md``."""

import hashlib
import json
import zipfile
import zlib
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from ..networks.labels import StateIndex
from ..support.files import atomic
from ..walks.walk import Walk, describe
from .envelope import Sets, Trail
from .profile import Profile

FORMAT = "multiplexncp profile"
VERSION = 1


def save_profile(profile: Profile, path: str | PathLike[str]) -> None:
    """Write a profile with all its communities and labels. It holds no edges, and nothing is pickled."""
    index = profile.sets.labels
    trails = profile.sets.trails
    settings = profile.settings | ({"network": _fingerprint(profile.walk)} if profile.walk else {})
    header = {"format": FORMAT, "version": VERSION, "settings": settings, "nodes": index.nodes, "layers": index.layers}
    arrays: dict[str, Any] = {
        "header": np.frombuffer(json.dumps(header, default=_plain).encode(), np.uint8),
        "node_of": index.node_of,
        "layer_of": index.layer_of,
        "sizes": profile.sizes,
        "conductances": profile.conductances,
        "trail_of": profile.sets.trail_of,
        "steps_of": profile.sets.steps_of,
        "trail_lengths": np.array([len(trail.steps) for trail in trails], np.int64),
        "seed_lengths": np.array([len(trail.seed) for trail in trails], np.int64),
        "epsilons": np.array([trail.epsilon for trail in trails], float),
        "steps": np.concatenate([np.zeros(0, np.int32), *(trail.steps for trail in trails)]),
        "scores": np.concatenate([np.zeros(0, np.float32), *(trail.scores for trail in trails)]),
        "seeds": np.concatenate([np.zeros(0, np.int32), *(trail.seed for trail in trails)]),
    }
    with atomic(path) as temporary, temporary.open("wb") as file:
        np.savez_compressed(file, **arrays)


def load_profile(path: str | PathLike[str], walk: Walk | None = None) -> Profile:
    """Read a saved profile. Give the walk that it was sampled from to draw, refine or diagnose its sets."""
    try:
        with open(path, "rb") as file, np.load(file, allow_pickle=False) as archive:
            header = json.loads(archive["header"].tobytes())
            readable = header["format"] == FORMAT and header["version"] <= VERSION
            profile = _build(header, archive) if readable else None
    except (ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise ValueError(
            f"{path} is not a saved profile, or is damaged. Write it again with mx.save_profile."
        ) from None
    if profile is None:
        raise ValueError(f"{path} has format version {header['version']}, newer than {VERSION}. Upgrade multiplexncp.")
    if walk is None:
        return profile
    expected = {"walk": walk.kind, **walk.parameters, "network": _fingerprint(walk)}
    if differing := [name for name, value in expected.items() if profile.settings.get(name) != value]:
        raise ValueError(
            f"{path} was sampled with another {' and '.join(differing)}. "
            f"Give the same walk ({describe(profile.settings)}), or none."
        )
    return replace(profile, walk=walk, sets=profile.sets._replace(labels=walk.network.index))


def _build(header: dict[str, Any], archive: Any) -> Profile:
    def parts(name: str, lengths: str) -> list[np.ndarray]:
        return np.split(archive[name], np.cumsum(archive[lengths]))[:-1]

    nodes, layers = ([_hashable(label) for label in header[kind]] for kind in ("nodes", "layers"))
    index = StateIndex(nodes, layers, archive["node_of"], archive["layer_of"])
    columns = (parts("steps", "trail_lengths"), parts("scores", "trail_lengths"), parts("seeds", "seed_lengths"))
    trails = [Trail(*row) for row in zip(*columns, archive["epsilons"].tolist(), strict=True)]
    sets = Sets(index, trails, archive["trail_of"], archive["steps_of"])
    return Profile(archive["sizes"], archive["conductances"], header["settings"], None, sets)


def _fingerprint(walk: Walk) -> str:
    """A digest of the labels and edges, which does not depend on how the arrays are typed or ordered."""
    index = walk.network.index
    edges = walk.network.supra_adjacency().sorted_indices()
    digest = hashlib.sha256(json.dumps([index.nodes, index.layers], default=_plain).encode())
    for numbers in (index.node_of, index.layer_of, edges.indptr, edges.indices, edges.data):
        digest.update(numbers.astype("<f8").tobytes())
    return digest.hexdigest()


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else str(value)


def _hashable(label: Any) -> Any:
    return tuple(map(_hashable, label)) if isinstance(label, list) else label
