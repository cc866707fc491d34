"""Find the book's sources, or make the reader a copy of their own."""

import shutil
import tempfile
from itertools import count
from pathlib import Path

from varsub_edu.explorers.store import PACKAGE

PARTS = ("book", "_config.yml", "_toc.yml")
DEFAULT_FOLDER = "varsub-edu-book"


def is_book(folder: Path) -> bool:
    """Say whether a folder holds this book, and not some other Jupyter Book."""
    complete = all((folder / part).exists() for part in PARTS)
    return complete and b"varsub_edu" in (folder / "_config.yml").read_bytes()


def checkout() -> Path | None:
    """Return the project's root, if the package runs from a clone."""
    return PACKAGE.parent if is_book(PACKAGE.parent) else None


def original() -> Path:
    """Return the folder of the book that came with the package."""
    return checkout() or PACKAGE.parent / "varsub_edu_book"


def copy_book(target: Path) -> Path:
    """Copy the book into a folder that is new or empty."""
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise FileExistsError(
            f"{target} exists and is not an empty folder. Nothing was changed; name a new one."
        )
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target) as draft:  # an interrupted copy leaves nothing
        shutil.copytree(
            original() / "book",
            Path(draft, "book"),
            ignore=shutil.ignore_patterns(".*", "__pycache__"),
        )
        for part in PARTS[1:]:
            shutil.copyfile(original() / part, Path(draft, part))
        for part in PARTS:
            Path(draft, part).rename(target / part)
    return target


def find_book(here: Path) -> Path:
    """Return the book to work on: the one we are in, the clone's, or a copy under `here`."""
    for folder in (here, *here.parents):
        if is_book(folder):
            return folder
    if clone := checkout():
        return clone
    names = (DEFAULT_FOLDER if number == 1 else f"{DEFAULT_FOLDER}-{number}" for number in count(1))
    folder = next(
        here / name for name in names if is_book(here / name) or not (here / name).exists()
    )
    if not is_book(folder):
        print(f"Copying the book to {folder}")
        copy_book(folder)
    return folder
