"""Rewrite what is committed from runs: the notebooks' outputs, figures/, the tables in docs/reproduction.md,
and constraints.txt.

Nothing is touched unless every notebook runs.
"""

import re
import sys
import tempfile
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from multiplexncp.compendium import runner
from multiplexncp.support.files import ROOT, atomic

REFINABLE = ["05", "06", "07"]


def without_traces(notebook: Any) -> Any:
    """An executed notebook, less what papermill added."""
    notebook.cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", [])]
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
    for count, cell in enumerate((cell for cell in notebook.cells if cell.cell_type == "code"), 1):
        for part in (cell, *cell.outputs):
            if "execution_count" in part:
                part.execution_count = count
    return notebook


def with_claims(page: str, plain: Path, refined: Path) -> str:
    """The page, with each pair of ``claims`` markers filled from the runs."""

    def table(marker: re.Match[str]) -> str:
        name = f"tables/{marker[1]}_claims.csv"
        claims = pd.read_csv(plain / name)
        if marker[1] in REFINABLE:
            claims["after refinement"] = pd.read_csv(refined / name)["verdict"]
        rows = [claims.columns, ["---"] * claims.shape[1], *claims.to_numpy()]
        return "\n".join([f"<!-- claims {marker[1]} -->", *(f"| {' | '.join(row)} |" for row in rows), "<!-- end -->"])

    return re.sub(r"<!-- claims (\d+) -->.*?<!-- end -->", table, page, flags=re.DOTALL)


def constraints() -> str:
    """The installed version of everything that the notebooks can use, and of what that needs in turn."""
    versions, wanted = {}, [("multiplexncp", extra) for extra in ("", "networkx", "dask", "compare")]
    for name, extra in wanted:
        versions[name] = metadata.version(name)
        for need in map(Requirement, metadata.requires(name) or []):
            if not need.marker or need.marker.evaluate({"extra": extra}):
                parts = [(canonicalize_name(need.name), each) for each in ("", *need.extras)]
                wanted += [part for part in parts if part not in wanted]
    del versions["multiplexncp"]
    header = f"# The committed outputs were made with these, on Python {sys.version.split()[0]}. See docs/notebooks.md."
    return "\n".join([header, *(f"{name}=={version}" for name, version in sorted(versions.items())), ""])


def write(path: Path, content: bytes) -> None:
    with atomic(path) as temporary:
        temporary.write_bytes(content)


def main() -> None:
    sources = {path: path.read_bytes() for path in runner.bundled()}
    with tempfile.TemporaryDirectory() as folder:
        plain, refined = Path(folder, "plain"), Path(folder, "refined")
        if runner.run([], {}, str(plain), True, False) or runner.run(
            REFINABLE, {"refine": "True"}, str(refined), True, False
        ):
            sys.exit("A notebook failed, so nothing was refreshed.")
        if edited := [path.name for path, before in sources.items() if path.read_bytes() != before]:
            sys.exit(f"{', '.join(edited)} changed during the run, so nothing was refreshed. Run it again.")
        for path in sources:
            write(path, (nbformat.writes(without_traces(runner.load(plain / path.name))) + "\n").encode())
        for figure in (plain / "figures").glob("*.p[nd][gf]"):
            write(ROOT / "figures" / figure.name, figure.read_bytes())
        page = ROOT / "docs/reproduction.md"
        write(page, with_claims(page.read_text("utf-8"), plain, refined).encode())
    write(ROOT / "constraints.txt", constraints().encode())
    print("Refreshed notebooks/, figures/, docs/reproduction.md and constraints.txt.")


if __name__ == "__main__":
    main()
