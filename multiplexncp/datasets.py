"""The paper's two networks, downloaded on first use, and one that ships with the package."""

import os
from pathlib import Path

import numpy as np

from .networks.network import MultilayerNetwork
from .readers.dispatch import read
from .support import checks
from .support.files import INSTALLED, PACKAGE, ROOT, checksum

__all__ = ["NAMES", "DataUnavailable", "load"]
NAMES = ["airlines", "lazega", "aucs"]
BASE_URL = (
    "https://raw.githubusercontent.com/CompNet/MultiplexCentrality/9069d5eee92f64accfb63b87bf2e1ccb962abd37/data/"
)
REMOTE = {"airlines": "EUAir_Multiplex_Transport/Dataset/", "lazega": "Lazega-Law-Firm_Multiplex_Social/Dataset/"}
SHA256 = {
    "airlines": {
        "EUAirTransportation_multiplex.edges": "781bc202cdce79cf196c9ec7c5b8379de0f2bcf94a25e525860cf8e022ec67ec",
        "EUAirTransportation_nodes.txt": "f520af035283a40b5ac191144a228b968d2fd9a9398737306dd0e23edd4aaa1d",
        "EUAirTransportation_layers.txt": "202e869fb9e960ce334969471d448df4b1fc0ecd91a3b90a44ada05cb64666c0",
    },
    "lazega": {
        "Lazega-Law-Firm_multiplex.edges": "5a5cf04a017a57e32e346990043a6ae7d0852c1d1dcfd1f374c988fe7370c503",
        "Lazega-Law-Firm_nodes.txt": "66c1599ccbaca159bb041d3df8a8f5c4cf1df23128ddbc29f96a2c8c1b92ec50",
        "Lazega-Law-Firm_layers.txt": "d73ef1589c0cbac71bbd0af6d0789bf67258a7ce40c8be3e6cb8b4277fdfa16e",
    },
}
# What the codes 1, 2, ... of Lazega's attributes stand for, from the data set's README.
LAZEGA_CODES = {
    "status": ["partner", "associate"],
    "gender": ["man", "woman"],
    "office": ["Boston", "Hartford", "Providence"],
    "practice": ["litigation", "corporate"],
    "lawSchool": ["Harvard or Yale", "UConn", "other"],
}


class DataUnavailable(OSError):
    """A data set cannot be had. The message says how to get it."""


def load(name: str) -> MultilayerNetwork:
    """``"airlines"``, ``"lazega"`` or ``"aucs"``; ``data/README.md`` gives their origins and terms.

    The first two come from the folder ``MULTIPLEXNCP_DATA`` if that is set. Otherwise they are downloaded once,
    from ``MULTIPLEXNCP_BASE_URL`` if that is set, into ``MULTIPLEXNCP_CACHE`` or the default cache.

    Examples
    --------
    >>> aucs = load("aucs")
    >>> aucs.n_nodes, aucs.n_layers, aucs.n_edges
    (61, 5, 620)
    """
    if checks.choice("The data set", name, NAMES) == "aucs":
        return read(PACKAGE / "resources/aucs_edges.csv", nodes=PACKAGE / "resources/aucs_nodes.csv")
    edges, nodes, layers = _files(name)
    net = read(edges, directed=name == "lazega", nodes=nodes, layers=layers)
    if name == "airlines":  # (0, 0) is the placeholder for an unknown position
        net.nodes.loc[(net.nodes["longitude"] == 0) & (net.nodes["latitude"] == 0), :] = np.nan
    else:
        for column, words in LAZEGA_CODES.items():
            net.nodes[column] = net.nodes[column].map(dict(enumerate(words, 1)))
    return net


def _files(name: str) -> list[Path]:
    """The paths of a data set's files, each of which has the right checksum."""
    import pooch

    given = os.environ.get("MULTIPLEXNCP_DATA")
    cache = os.environ.get("MULTIPLEXNCP_CACHE") or (
        pooch.os_cache("multiplexncp") if INSTALLED else ROOT / "data/cache"
    )
    folder = Path(given or cache).expanduser() / name
    address = (os.environ.get("MULTIPLEXNCP_BASE_URL") or BASE_URL).rstrip("/") + "/" + REMOTE[name]

    def unavailable(cause: str) -> DataUnavailable:
        return DataUnavailable(
            f"The {name} data cannot be had: {cause}. Get {', '.join(SHA256[name])} from {address} and put them "
            f"in {folder}, or set MULTIPLEXNCP_DATA to a folder that has them in {name}/."
        )

    for file, digest in SHA256[name].items():
        path = folder / file
        if path.is_file() and checksum(path) == digest:
            continue
        if given:
            raise unavailable(
                f"{file} in MULTIPLEXNCP_DATA is {'corrupt (wrong checksum)' if path.exists() else 'missing'}"
            )
        pooch.get_logger().setLevel("WARNING")
        try:
            pooch.retrieve(address + file, digest, file, folder, downloader=pooch.HTTPDownloader(timeout=4))
        except (OSError, ValueError) as error:
            cause = "is corrupt (wrong checksum)" if "hash" in str(error) else f"failed ({type(error).__name__})"
            raise unavailable(f"the download of {file} {cause}") from None
    return [folder / file for file in SHA256[name]]
