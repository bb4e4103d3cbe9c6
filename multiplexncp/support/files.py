"""Where the project's files are, and how to write one safely."""

import hashlib
import itertools
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import checks

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries notebooks/ and data/ inside the package; in a checkout they stand beside it.
INSTALLED = (PACKAGE / "notebooks").is_dir()
ROOT = PACKAGE if INSTALLED else PACKAGE.parent


@contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary path to write to. It takes the place of ``path`` only once it is complete."""
    target = Path(path).expanduser()
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield temporary
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def generated(path: Path) -> Iterator[Path]:
    """As ``atomic``, for a result that each run writes again. A file that someone has edited is set aside."""
    receipt = path.parent / ".checksums" / path.name
    with atomic(path) as temporary:
        yield temporary
        digest = checksum(temporary)
        if path.exists() and checksum(path) not in (digest, receipt.is_file() and receipt.read_text()):
            names = (path.with_stem(f"{path.stem}.edited-{n}") for n in itertools.count(1))
            kept = path.rename(next(name for name in names if not name.exists()))
            checks.warn(f"{path.name} had changes that this program did not make. They are kept in {kept.name}.")
    with atomic(receipt) as temporary:
        temporary.write_text(digest)


def checksum(*paths: Path) -> str:
    """The SHA-256 of a file, or of several end to end."""
    return hashlib.sha256(b"".join(map(Path.read_bytes, paths))).hexdigest()


def source_digest(folder: Path) -> str:
    """A checksum that changes whenever the code in a folder does."""
    return checksum(*sorted(folder.rglob("*.py")))
