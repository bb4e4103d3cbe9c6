import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from multiplexncp import datasets

FILES = {
    "x_multiplex.edges": b"1 1 2 1\n",
    "x_nodes.txt": b"nodeID nodeLabel nodeLong nodeLat\n1 AAAA 0 0\n2 BBBB 5.5 50\n",
    "x_layers.txt": b"nodeID nodeLabel\n1 Made_Up_Air\n",
}


@pytest.fixture
def served(tmp_path, monkeypatch, without_data):
    """The folder of a loopback server that has a made-up stand-in for the airline files."""
    folder = tmp_path / "server" / datasets.REMOTE["airlines"]
    folder.mkdir(parents=True)
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    monkeypatch.setitem(
        datasets.SHA256, "airlines", {name: hashlib.sha256(content).hexdigest() for name, content in FILES.items()}
    )
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "server")) as server:
        monkeypatch.setenv("MULTIPLEXNCP_BASE_URL", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield folder
        server.shutdown()


def test_files_are_downloaded_once_and_replaced_if_corrupt(served, tmp_path):
    assert datasets.load("airlines").state_nodes == [("AAAA", "Made_Up_Air"), ("BBBB", "Made_Up_Air")]
    (served / "x_nodes.txt").unlink()
    (tmp_path / "cache/airlines/x_multiplex.edges").write_text("1 1 2 1\n1 2 2 1\n")
    assert datasets.load("airlines").n_edges == 1


def test_a_corrupt_download_is_never_kept(served, tmp_path):
    (served / "x_nodes.txt").write_text("Please sign in")
    with pytest.raises(datasets.DataUnavailable, match="x_nodes.txt is corrupt"):
        datasets.load("airlines")
    assert [path.name for path in (tmp_path / "cache/airlines").iterdir()] == ["x_multiplex.edges"]


def test_a_failed_download_says_what_to_do(without_data, tmp_path):
    with pytest.raises(datasets.DataUnavailable) as caught:
        datasets.load("lazega")
    for part in (
        *datasets.SHA256["lazega"],
        datasets.REMOTE["lazega"],
        str(tmp_path / "cache/lazega"),
        "MULTIPLEXNCP_DATA",
    ):
        assert part in str(caught.value)


def test_the_data_folder_is_checked_and_never_written(served, tmp_path, monkeypatch):
    edited = tmp_path / "mine/airlines/x_multiplex.edges"
    edited.parent.mkdir(parents=True)
    edited.write_text("edited")
    monkeypatch.setenv("MULTIPLEXNCP_DATA", str(tmp_path / "mine"))
    with pytest.raises(datasets.DataUnavailable, match="in MULTIPLEXNCP_DATA is corrupt"):
        datasets.load("airlines")
    assert edited.read_text() == "edited"


def test_an_unknown_name():
    with pytest.raises(ValueError, match="Did you mean 'airlines'"):
        datasets.load("airline")
