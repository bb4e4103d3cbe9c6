"""Each exercise's answer has code, which gives the result that it states."""

import doctest
import re
import subprocess
import sys

import pytest

from multiplexncp.compendium import runner


@pytest.mark.slow
@pytest.mark.parametrize("path", runner.bundled(), ids=lambda path: path.stem)
def test_the_answers_are_right(path, request, tmp_path):
    if needs := {"05": "airlines", "06": "lazega"}.get(path.stem[:2]):
        request.getfixturevalue(needs)
    # A process of its own, since a notebook sets the theme and the form of warnings.
    done = subprocess.run([sys.executable, __file__, path], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def check_answers(path):
    """Run the cells tagged ``given``, and then the answers as doctests."""
    import matplotlib

    matplotlib.use("agg")
    cells, names = runner.load(path).cells, {}
    for cell in cells:
        if "given" in cell.metadata.get("tags", []):
            exec(cell.source, names)
    answers = re.findall(r"<details>.*?</details>", "".join(cell.source for cell in cells), re.DOTALL)
    assert answers and all("```pycon" in answer for answer in answers)
    text = "\n\n".join(re.findall(r"```pycon\n(.*?)```", "".join(answers), re.DOTALL))
    return doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, names, "answers", None, 0)).failed


if __name__ == "__main__":
    sys.exit(check_answers(sys.argv[1]))
