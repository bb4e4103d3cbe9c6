"""Hold the package against a release: ``python scripts/released.py COMMIT``.

It runs that commit's notebooks on its own package and on this one, and compares their tables. With ``--record`` it
instead writes that commit's public names and notebook parameters to ``tests/released.json``.
"""

import argparse
import inspect
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
MODULES = ["", ".datasets", ".plot", ".textbook", ".notebook", ".baseline"]
INTERNAL = {"index", "edges", "arrays", "sets"}  # members that the public classes hold for the package's own use


def arguments(function: Any) -> str | None:
    """``a, b=1; c=2``: the arguments in order, then each that can only be given by name."""
    if not inspect.isfunction(function):
        return None
    found = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    in_order = ", ".join(str(each) for each in found if each.kind < each.KEYWORD_ONLY)
    return "; ".join([in_order, *(str(each) for each in found if each.kind >= each.KEYWORD_ONLY)])


def public_names() -> dict[str, dict[str, str | None]]:
    """The names of whichever multiplexncp is imported, by module and class."""
    found = {}
    for owner in (f"multiplexncp{name}" for name in MODULES):
        module = resolve_name(owner)
        own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == owner]
        names = [name for name in getattr(module, "__all__", own) if name[0] != "_"]
        found[owner] = {name: arguments(getattr(module, name)) for name in sorted(names)}
        for name in names:
            if inspect.isclass(kind := getattr(module, name)) and not issubclass(kind, Exception):
                fields = getattr(kind, "__dataclass_fields__", {})
                members = {each for each in [*vars(kind), *fields] if each[0] != "_"} - INTERNAL
                members |= set() if fields else {"__init__"}
                found[f"{owner}:{name}"] = {each: arguments(vars(kind).get(each)) for each in sorted(members)}
    return found


def python(package: Path, *words: object) -> str:
    """Run Python with the multiplexncp of that folder."""
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(package), str(ROOT / "scripts")])}
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, cwd=package, env=env, check=True, stdout=subprocess.PIPE, text=True).stdout


def record(release: Path) -> None:
    from multiplexncp.compendium.runner import defaults

    names = json.loads(python(release, "-c", "import json, released; print(json.dumps(released.public_names()))"))
    notebooks = {path.stem: list(defaults(path)) for path in sorted(release.glob("notebooks/*.ipynb"))}
    text = json.dumps({"names": names, "notebooks": notebooks}, indent=1, ensure_ascii=False)
    (ROOT / "tests/released.json").write_text(text + "\n", "utf-8")


def compare(release: Path) -> None:
    notebooks = sorted(release.glob("notebooks/*.ipynb"))
    for package, name in ((release, "then"), (ROOT, "now")):
        print(python(package, "-m", "multiplexncp", "run", *notebooks, "--strict", "--output", release / name))
    tables = [path for path in sorted(release.glob("then/tables/*.csv")) if not path.name.startswith("10_")]  # timings
    changed = [path.name for path in tables if path.read_bytes() != (release / "now/tables" / path.name).read_bytes()]
    print(f"{len(tables) - len(changed)} of {len(tables)} tables are the same.")
    sys.exit(f"These differ: {', '.join(changed)}" if changed else 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--record", action="store_true")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", given.commit], cwd=ROOT, check=True, stdout=subprocess.PIPE)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        (record if given.record else compare)(Path(folder))
