"""A notebook as students get it: without its answers, its solutions and its outputs."""

import re
from pathlib import Path

import nbformat

from .runner import load

ANSWER = re.compile(r"<details>\s*<summary>Answer</summary>.*?</details>", re.DOTALL)
SOLUTION = re.compile(r"^([ \t]*)### BEGIN SOLUTION\b.*?### END SOLUTION\b[^\n]*", re.DOTALL | re.MULTILINE)
LEFT_OVER = re.compile(r"### (BEGIN|END) SOLUTION|<summary>Answer")
# nbgrader's own stub raises an error. This one lets the notebook run on, and the exercise's check then says what to do.
STUB = r"\1# YOUR CODE HERE\n\1return None  # remove this line"


def student_copy(path: Path) -> bytes:
    """The file of a student's copy. A solution stands inside a function, between nbgrader's markers."""
    notebook = load(path)
    notebook.metadata.pop("widgets", None)
    for number, cell in enumerate(notebook.cells):
        if cell.cell_type == "code":
            cell.source = SOLUTION.sub(STUB, cell.source)
            cell.outputs = []  # a result can give an answer away
            cell.execution_count = None
        else:
            cell.source = ANSWER.sub("*Your answer:*", cell.source)
        if LEFT_OVER.search(cell.source):
            raise ValueError(f"Cell {number} of {path} has an answer whose beginning or end is not marked. Mark both.")
    return (nbformat.writes(notebook) + "\n").encode()
