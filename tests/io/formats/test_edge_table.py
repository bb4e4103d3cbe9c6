import gzip

import pytest
from reading import CLEAN, EDGES, edges

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


SAVED = {
    "clean": CLEAN,
    "two files joined": CLEAN.replace("8,007", "source,target,layer,weight\n8,007"),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "gzip": gzip.compress(CLEAN.encode()),
    "old Mac": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "title": "Flights from Rome to Oslo\n\n" + CLEAN,
    "comments": "# edges from A to B by layer\n" + CLEAN.replace("\n", "  \r\n\r\n% remark\n"),
    "commented header": "# " + CLEAN,
    "whitespace": "Edges from our survey to date\n" + CLEAN.replace(",", "  ").replace("São Paulo", '"São Paulo"'),
    "other names and order": "Weight,Type,To,From,year\n1.5,air,NA,São Paulo,1\n1,air,NA,007,1\n1250.25,rail,007,8,1\n",
    "decomposed accents": CLEAN.replace("ã", "a\u0303"),
    "R row numbers": '"from" "to" "layer" "weight"\n"1" "São Paulo" "NA" "air" 1.5\n'
    '"2" "007" "NA" "air" 1\n"3" "8" "007" "rail" 1250.25',
    "pandas index": ",source,target,layer,weight\n0,São Paulo,NA,air,1.5\n1,007,NA,air,1\n2,8,007,rail,1250.25\n,,,,\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(read, form):
    assert edges(read(SAVED[form])) == EDGES


def test_labels_that_look_like_syntax(read):
    assert read("source,target,layer\n#cats,#dogs,x\n#dogs,#mice,x\n").n_edges == 2
    net = read('source,target,layer\n"Smith, J","two\nlines",x\n5" disk,"say ""hi""",x\n')
    assert set(net.nodes.index) == {"Smith, J", "two\nlines", '5" disk', 'say "hi"'}
