"""Chapters in a real JupyterLab, started by the lab command."""

import json
import os
import secrets
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from varsub_edu import load_prices
from varsub_edu.publishing.workspace import copy_book

PATIENCE = 120_000  # milliseconds


@pytest.fixture(scope="module")
def open_chapter(browser, tmp_path_factory):
    """Serve a copy of the book, and give a function that opens a chapter and runs it."""
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    folders = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    server = subprocess.Popen(
        [sys.executable, "-m", "varsub_edu", "lab", *options],
        cwd=copy_book(home / "course"),
        env=os.environ | folders | {"JUPYTER_TOKEN": token},
    )

    def address():
        for _ in range(600):
            for file in (home / "RUNTIME").glob("jpserver-*.json"):
                if text := file.read_text():
                    return json.loads(text)["url"]
            time.sleep(0.1)
        raise TimeoutError("JupyterLab did not start")

    def run_chapter(name):
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        page.set_default_timeout(PATIENCE)
        page.goto(f"{address()}lab/tree/{name}.ipynb?token={token}&reset")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "
            "'idle'"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        return page

    try:
        yield run_chapter
    finally:
        server.terminate()
        server.wait()


def scroll_to(page, code):
    """JupyterLab draws only the cells in view."""
    page.evaluate(
        """async code => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const holds = cell => cell.model.sharedModel.source.includes(code);
            await notebook.scrollToItem(notebook.widgets.findIndex(holds), 'start');
        }""",
        code,
    )


def test_a_slider_moves_on_real_data(open_chapter):
    page = open_chapter("01-var-and-es")
    scroll_to(page, "show.level_explorer")
    expect(page.get_by_text("At level 95%: VaR 1.77%, ES 2.75%")).to_be_visible(timeout=PATIENCE)
    image = page.locator("img.widget-image").first
    before = image.screenshot()
    page.locator(".noUi-handle").first.press("ArrowRight")
    expect(page.get_by_text("At level 97.5%: VaR 2.38%, ES 3.48%")).to_be_visible(timeout=PATIENCE)
    assert image.evaluate("async image => (await image.decode(), image.naturalWidth)") > 0
    assert image.screenshot() != before


def test_uploaded_prices_give_a_report(open_chapter, tmp_path):
    names = ["<i>Cola</i> $1", "Pepsi $2"]
    prices = load_prices(["KO", "PEP"], start="2021-09").set_axis(names, axis=1)
    prices[::-1].to_csv(tmp_path / "mine.csv", sep=";", decimal=",", date_format="%d.%m.%Y")
    page = open_chapter("11-real-portfolios")
    scroll_to(page, "show.UploadForm")
    with page.expect_file_chooser(timeout=PATIENCE) as chooser:
        page.get_by_role("button", name="Price files").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(page.get_by_text(f"weight of {names[0]}")).to_be_visible(timeout=PATIENCE)
    page.get_by_role("button", name="Run the backtest").click()
    report = page.locator(".widget-html", has_text=f"for {names[0]}, {names[1]}.")
    expect(report).to_contain_text(f"Forecasts for {len(prices) - 253} days", timeout=PATIENCE)
    assert report.locator("img").count() == 4
    assert report.locator("mjx-container, i").count() == 0
