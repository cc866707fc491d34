"""Build the book, unless nothing has changed."""

from pathlib import Path

from varsub_edu.explorers import store
from varsub_edu.publishing.workspace import PARTS


class BuildError(Exception):
    """Sphinx has reported a fault."""


def build(root: Path, *, strict: bool = False) -> Path:
    """Build the book in `root` and return its first page.

    A strict build reads every page again, and fails on any warning or broken reference.
    """
    site, stamp = root / "_build" / "html", root / "_build" / "built-from"
    first_page, state = site / "book" / "welcome.html", _fingerprint(root)
    if not strict and first_page.exists() and stamp.exists() and stamp.read_text() == state:
        return first_page

    print("Building the book. The first time takes a few minutes.", flush=True)
    from jupyter_book.sphinx import build_sphinx  # takes a second, which an unchanged book saves

    stamp.unlink(missing_ok=True)
    outcome = build_sphinx(
        root,
        site,
        noconfig=True,
        path_config=str(root / "_config.yml"),
        confoverrides={
            "external_toc_path": (root / "_toc.yml").as_posix(),
            "nitpicky": strict,
            "latex_individualpages": False,
        },
        quiet=True,
        freshenv=strict,
        warningiserror=strict,
        keep_going=strict,
    )
    if outcome != 0:
        raise BuildError("The book was not built, for the reason above.")
    stamp.write_text(state)
    return first_page


def _fingerprint(root: Path) -> str:
    sources = [root / part for part in PARTS] + sorted((root / "book").rglob("*"))
    files = [path for path in sources if path.is_file() and ".ipynb_checkpoints" not in path.parts]
    return store.digest(
        path.name.encode() + path.read_bytes() for path in files + store.package_files()
    )
