import warnings

import pytest

import multiplexncp as mx


@pytest.fixture
def text_file(tmp_path):
    def save(text):
        (tmp_path / "net.txt").write_text(text)
        return tmp_path / "net.txt"

    return save


@pytest.fixture
def read(tmp_path):
    """Write a file and read it. Any warning must be expected, by ``notes``."""

    def written(content, name="edges.csv", notes=(), **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True, action="always") as caught:
            net = mx.read(tmp_path / name, **options)
        assert len(caught) == len(notes), [str(each.message) for each in caught]
        assert all(note in str(each.message) for note, each in zip(notes, caught))
        return net

    return written
