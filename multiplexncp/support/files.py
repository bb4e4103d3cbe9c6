"""Where the project's files are, and how to write one safely."""

import hashlib
import itertools
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from . import checks

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries notebooks/ and data/ inside the package; in a checkout they stand beside it.
INSTALLED = (PACKAGE / "notebooks").is_dir()
ROOT = PACKAGE if INSTALLED else PACKAGE.parent
LOCKED = "cannot be replaced (is it open in another program, such as Excel?)"


@contextmanager
def _temporary(target: Path) -> Iterator[Path]:
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{uuid.uuid4().hex}.part{target.suffix}")  # the suffix may choose a format
    try:
        yield temporary
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def atomic(path: str | os.PathLike[str], spare: bool = False) -> Iterator[Path]:
    """A temporary path to write to. It takes the place of ``path`` only once it is complete.

    If ``path`` cannot be replaced, that is an error, or with ``spare`` a warning and a file of another name.
    """
    target = Path(path).expanduser()
    with _temporary(target) as temporary:
        yield temporary
        try:
            temporary.replace(target)
        except PermissionError:
            if not spare:
                raise PermissionError(f"{target} {LOCKED}. Close it there, or choose another name.") from None
            _save_beside(temporary, target)


@contextmanager
def generated(path: Path) -> Iterator[Path]:
    """As ``atomic`` with ``spare``, for a result that each run writes again. An edited file is set aside."""
    receipt = path.parent / ".checksums" / path.name
    with _temporary(path) as temporary:
        yield temporary
        digest = checksum(temporary)
        try:
            last_written = receipt.is_file() and receipt.read_text()
            if path.exists() and checksum(path) not in (digest, last_written):
                kept = path.rename(_free_name(path, "edited"))
                checks.warn(f"{path.name} had changes that this program did not make. They are kept in {kept.name}.")
            temporary.replace(path)
        except PermissionError:
            _save_beside(temporary, path)
            return
    with suppress(PermissionError), atomic(receipt) as temporary:
        temporary.write_text(digest)


def _free_name(path: Path, word: str) -> Path:
    names = (path.with_stem(f"{path.stem}.{word}-{n}") for n in itertools.count(1))
    return next(name for name in names if not name.exists())


def _save_beside(temporary: Path, target: Path) -> None:
    saved = temporary.rename(_free_name(target, "new"))
    checks.warn(f"{target.name} {LOCKED}, so this run's result is in {saved.name}. Close it before the next run.")


def checksum(*paths: Path) -> str:
    """The SHA-256 of a file, or of several end to end."""
    return hashlib.sha256(b"".join(map(Path.read_bytes, paths))).hexdigest()


def source_digest(folder: Path) -> str:
    """A checksum that changes whenever the code in a folder does."""
    return checksum(*sorted(folder.rglob("*.py")))
