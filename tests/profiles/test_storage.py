"""Saved profiles."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import multiplexncp as mx


def odd_walk():
    labels = ["NA", "007", 7, ("t", 1), "São Paulo", 2.5]
    return mx.relaxed_walk(
        mx.from_pandas([(a, b, layer) for a, b in itertools.pairwise(labels) for layer in ("x", 0)]), 0.2
    )


def assert_same(loaded, profile):
    pd.testing.assert_frame_equal(loaded.to_frame(), profile.to_frame(), check_exact=True)
    for a, b in zip(map(loaded.community, loaded.sizes), map(profile.community, profile.sizes)):
        assert (a.members, a.seed, a.epsilon) == (b.members, b.seed, b.epsilon)
        np.testing.assert_array_equal(a.scores, b.scores)


def test_profiles_survive_saving(aucs, tmp_path):
    walk, path = mx.classical_walk(aucs, 1), tmp_path / "profile"
    for profile in (
        mx.refine(mx.ncp(walk)),
        mx.local_ncp(walk, "U1"),
        mx.local_ncp(walk, walk.state_nodes),
        mx.ncp(odd_walk()),
    ):
        mx.save_profile(profile, path)
        mx.save_profile(mx.load_profile(path), path)
        assert_same(mx.load_profile(path), profile)
    assert_same(mx.refine(mx.load_profile(path, odd_walk())), mx.refine(profile))
    with pytest.raises(ValueError, match="without its walk"):
        mx.refine(mx.load_profile(path))
    with pytest.raises(ValueError, match="another r and network"):
        mx.load_profile(path, mx.relaxed_walk(aucs, 0.1))


def test_a_file_of_format_version_1_opens():
    profile = mx.load_profile(Path(__file__).with_name("profile_v1.npz"), odd_walk())
    assert profile.sizes.tolist() == [1, 2, 3, 4, 5, 6]
    for community in map(profile.community, profile.sizes):
        assert community.conductance == pytest.approx(mx.conductance(profile.walk, community))


def test_damaged_and_future_files_are_refused(tmp_path):
    path = tmp_path / "profile.npz"
    np.savez(
        path, header=np.frombuffer(json.dumps({"format": "multiplexncp profile", "version": 2}).encode(), np.uint8)
    )
    with pytest.raises(ValueError, match="version 2.*Upgrade"):
        mx.load_profile(path)
    for content in (path.read_bytes()[:100], b"", b"size,conductance"):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="not a saved profile"):
            mx.load_profile(path)
