"""Hold the package against its releases: ``python scripts/released.py [COMMIT ...]``.

It runs each release's notebooks on this package, and fails if one of them does. With ``--compare`` it also runs them
on their own package, and lists the tables that differ. With ``--record`` it instead writes one commit's public names
and notebook parameters to ``tests/released.json``.
"""

import argparse
import inspect
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
RECORD = ROOT / "tests/released.json"
MODULES = ["", ".datasets", ".plot", ".textbook", ".notebook", ".baseline"]
INTERNAL = {"index", "edges", "arrays", "sets"}  # members that the public classes hold for the package's own use


def arguments(function: Any) -> str | None:
    """``a, b=1; c=2``: the arguments in order, then each that can only be given by name."""
    if not inspect.isfunction(function):
        return None
    found = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    in_order = ", ".join(str(each) for each in found if each.kind < each.KEYWORD_ONLY)
    return "; ".join([in_order, *(str(each) for each in found if each.kind >= each.KEYWORD_ONLY)])


def members(kind: type) -> dict[str, str | None]:
    fields = getattr(kind, "__dataclass_fields__", {})
    names = {each for each in [*vars(kind), *fields] if each[0] != "_"} - INTERNAL
    names |= set() if fields else {"__init__"}
    return {each: arguments(vars(kind).get(each)) for each in sorted(names)}


def results() -> dict[str, type]:
    """The classes that users meet only as results."""
    mx = resolve_name("multiplexncp")
    cover = mx.cover(mx.datasets.load("aucs"))
    return {"Cover": type(cover), "Group": type(cover[0])}


def public_names() -> dict[str, dict[str, str | None]]:
    """The names of the multiplexncp in the working folder, by module and class, and the helpers of its notebooks."""
    found = {name: members(kind) for name, kind in results().items()}
    for owner in (f"multiplexncp{name}" for name in MODULES):
        module = resolve_name(owner)
        own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == owner]
        names = [name for name in getattr(module, "__all__", own) if name[0] != "_"]
        found[owner] = {name: arguments(getattr(module, name)) for name in sorted(names)}
        for name in names:
            if inspect.isclass(kind := getattr(module, name)) and not issubclass(kind, Exception):
                found[f"{owner}:{name}"] = members(kind)

    notebooks = "".join(path.read_text("utf-8") for path in Path().glob("notebooks/*.ipynb"))
    for helper, name in sorted(set(re.findall(r"\bnb\.(\w+)\.(\w+)", notebooks))):
        owner = f"multiplexncp.notebook:{helper}"
        found.setdefault(owner, {})[name] = arguments(getattr(resolve_name(owner), name))
    return found


def python(package: Path, *words: object) -> str:
    """Run Python with the multiplexncp of that folder."""
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(package), str(ROOT / "scripts")])}
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, cwd=package, env=env, check=True, stdout=subprocess.PIPE, text=True).stdout


def record(commit: str, release: Path) -> None:
    from multiplexncp.compendium.runner import defaults

    before = json.loads(RECORD.read_text("utf-8"))
    names = json.loads(python(release, "-c", "import json, released; print(json.dumps(released.public_names()))"))
    for owner, earlier in before["names"].items():  # a helper that only an earlier release's notebooks use
        names[owner] = earlier | names.get(owner, {})
    commits = [*dict.fromkeys([*before["commits"], commit])]
    notebooks = {path.stem: list(defaults(path)) for path in sorted(release.glob("notebooks/*.ipynb"))}
    text = json.dumps({"commits": commits, "names": names, "notebooks": notebooks}, indent=1, ensure_ascii=False)
    RECORD.write_text(text + "\n", "utf-8")


def run(release: Path, package: Path, output: str) -> None:
    notebooks = sorted(release.glob("notebooks/*.ipynb"))
    print(python(package, "-m", "multiplexncp", "run", *notebooks, "--strict", "--output", release / output))


def compare(release: Path) -> None:
    run(release, release, "then")
    tables = [path for path in sorted(release.glob("then/tables/*.csv")) if not path.name.startswith("10_")]  # timings
    changed = [path.name for path in tables if path.read_bytes() != (release / "now/tables" / path.name).read_bytes()]
    print(f"{len(tables) - len(changed)} of {len(tables)} tables are the same. Changed: {', '.join(changed) or 'none'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commits", nargs="*", default=json.loads(RECORD.read_text("utf-8"))["commits"])
    parser.add_argument("--compare", action="store_true")
    parser.add_argument("--record", action="store_true")
    given = parser.parse_args()
    for commit in given.commits:
        with tempfile.TemporaryDirectory() as folder:
            release = Path(folder)
            archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, stdout=subprocess.PIPE)
            subprocess.run(["tar", "-x", "-C", release], input=archive.stdout, check=True)
            if given.record:
                record(commit, release)
                continue
            run(release, ROOT, "now")
            if given.compare:
                compare(release)


if __name__ == "__main__":
    main()
