import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from varsub_edu.publishing.build import build

ROOT = Path(__file__).parents[2]


def pytest_generate_tests(metafunc):
    if "name" in metafunc.fixturenames:
        pages = [
            path.stem for path in (ROOT / "book").iterdir() if path.suffix in (".ipynb", ".md")
        ]
        metafunc.parametrize("name", sorted(pages))


@pytest.fixture(scope="session")
def site():
    """The folder of the built pages. Any warning in the build is an error."""
    return build(ROOT, strict=True).parent


@pytest.fixture(scope="session")
def browser(site):  # the build comes first, since it cannot run inside Playwright's event loop
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Browser tests need chromium on PATH. On Debian: apt-get install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, site):
    """Open a page from disk, offline. The test fails on any outside request or script error."""
    problems, contexts = [], []

    def open_page(name, width=1280, **options):
        contexts.append(
            browser.new_context(viewport={"width": width, "height": 900}, offline=True, **options)
        )
        page = contexts[-1].new_page()
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or problems.append(r.url))
        page.on("requestfailed", lambda r: "ABORTED" in r.failure or problems.append(r.url))
        page.on("pageerror", lambda error: problems.append(error.message))
        page.goto((site / f"{name}.html").as_uri())
        if options.get("java_script_enabled", True):
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
