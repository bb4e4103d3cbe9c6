"""What the tests of input and output share."""

import re
import warnings
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
from scipy import sparse

CASES = Path(__file__).parent / "io/cases"


def listed(net):
    """The edges as text, such as "ash-elm rail 2", or "ash>elm rail 2" if the network is directed."""
    lines = []
    for source, target, *layers, weight in net.to_pandas().to_numpy().tolist():
        ends = f"{source}>{target}" if net.directed else "-".join(sorted(map(str, (source, target))))
        lines.append(f"{ends} {'/'.join(map(str, dict.fromkeys(layers)))} {weight:g}")
    return ", ".join(sorted(lines))


@contextmanager
def saying(*notes):
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    said = [str(each.message) for each in caught]
    assert len(said) == len(notes) and all(map(re.search, notes, said)), said


NO_LAYER, ASSUMED, INFOMAP = "No column names the layer", "assumed to be", "does not say whether"


EDGELESS = "have no edges, and are left out"
TWO = "ash-elm rail 1, elm-oak road 1"


GRAPHML = """<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"><default>4</default></key>
<key id="l" for="edge" attr.name="layer" attr.type="string"/>
<key id="n" for="node" attr.name="name" attr.type="string"/>
<graph edgedefault="undirected"><node id="n0"><data key="n">007</data></node><node id="n1"><data key="n">b</data></node>
<edge id="e" source="n0" target="n1" directed="true"><data key="l">x</data><data key="w">2</data></edge>
<edge id="e" source="n0" target="n1"><data key="l">y</data></edge></graph></graphml>"""


GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
<nodes><node id="a" label="good"/><node id="b" label="bad"/></nodes>
<edges><edge source="a" target="b" kind="x" weight="3"/><edge source="a" target="b" kind="y" weight="1"/></edges>
</graph></gexf>"""


CLEAN = "source,target,layer,weight\nSão Paulo,NA,air,1.5\n007,NA,air,1\n8,007,rail,1250.25\n"


EDGES = {("NA", "São Paulo", "air", 1.5), ("007", "NA", "air", 1), ("007", "8", "rail", 1250.25)}


def edges(net):
    return {(*(row[:2] if net.directed else sorted(row[:2])), *row[2:]) for row in net.to_pandas().to_numpy().tolist()}


def save_hdf5(path, layers, names):
    """A cell array of matrices and one of names, laid out as in MATLAB 7.3."""
    with h5py.File(path, "w", userblock_size=512) as file:
        cells = {"A": [], "names": []}
        for k, layer in enumerate(layers):
            if k % 2:
                cells["A"].append(file.create_dataset(f"#refs#/m{k}", data=layer.T))
                continue
            group, matrix = file.create_group(f"#refs#/m{k}"), sparse.csc_array(layer)
            group.attrs["MATLAB_sparse"] = len(layer)
            group.update({"jc": matrix.indptr} | ({"data": matrix.data, "ir": matrix.indices} if matrix.nnz else {}))
            cells["A"].append(group)
        for k, name in enumerate(names):
            item = file.create_dataset(f"#refs#/n{k}", data=np.frombuffer(name.encode("utf-16-le"), "<u2")[:, None])
            item.attrs["MATLAB_class"] = np.bytes_("char")
            cells["names"].append(item)
        for name, items in cells.items():
            file.create_dataset(name, data=[[item.ref for item in items]], dtype=h5py.ref_dtype)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
