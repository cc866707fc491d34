"""Where pictures go while the book is being built, and what makes them stale."""

import hashlib
import os
import re
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
FOLDER = "_pictures"
SITE_VARIABLE = "VARSUB_EDU_SITE"  # set by the build: the folder of the HTML pages
ROOT_VARIABLE = "VARSUB_EDU_SITE_ROOT"  # set by the build: the way from this page to that folder


def building() -> bool:
    """Say whether this kernel runs for the built book, which has no kernel when it is read."""
    return SITE_VARIABLE in os.environ


def locate(name: str) -> tuple[Path, str]:
    """Return the path at which to keep a picture or a folder of frames, and its address."""
    folder = Path(os.environ[SITE_VARIABLE], FOLDER)
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name, f"{os.environ.get(ROOT_VARIABLE, '')}{FOLDER}/{name}"


def digest(parts: Iterable[bytes]) -> str:
    """Return a short name for some content."""
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(part).digest())
    return total.hexdigest()[:16]


def package_files(chapters: Iterable[str] | None = None) -> list[Path]:
    """Return the package's files, leaving out other chapters' modules if `chapters` are named."""
    wanted = None if chapters is None else set(chapters)
    return sorted(
        path
        for path in PACKAGE.rglob("*.*")
        if path.suffix in {".py", ".pyi", ".csv", ".js", ".css"}
        and (wanted is None or path.stem in wanted or not re.fullmatch(r"ch\d\d", path.stem))
    )
