import pytest
from reading import saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_sif_with_a_header_or_scores(tmp_path):
    (tmp_path / "net.sif").write_text("Gene1 Interaction Gene2\na pp b 0.5\n")
    with saying("line 1.*header", "line 2.*weight"):
        mx.read(tmp_path / "net.sif")
