"""Each exercise's answer has code, which gives the result that it states."""

import doctest
import re

import pytest

from multiplexncp.compendium import runner


@pytest.mark.slow
@pytest.mark.parametrize("path", runner.bundled(), ids=lambda path: path.stem)
def test_the_answers_are_right(path, request, as_in_a_notebook):
    """Run the cells tagged ``given``, and then the answers as doctests."""
    if needs := {"05": "airlines", "06": "lazega"}.get(path.stem[:2]):
        request.getfixturevalue(needs)
    cells, names = runner.load(path).cells, {}
    for cell in cells:
        if "given" in cell.metadata.get("tags", []):
            exec(cell.source, names)
    answers = re.findall(r"<details>.*?</details>", "".join(cell.source for cell in cells), re.DOTALL)
    assert answers and all("```pycon" in answer for answer in answers)
    text = "\n\n".join(re.findall(r"```pycon\n(.*?)```", "".join(answers), re.DOTALL))
    assert not doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, names, "answers", None, 0)).failed
