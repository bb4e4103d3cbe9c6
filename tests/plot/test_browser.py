"""The explorer, in JupyterLab in a real browser. Screenshots are left in build/screenshots."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect, sync_playwright

from multiplexncp.compendium import runner
from multiplexncp.support.files import ROOT

BROWSER = os.environ.get("MULTIPLEXNCP_BROWSER") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)


@pytest.fixture
def lab(tmp_path):
    shutil.copy(runner.find("explorer"), tmp_path)
    folders = {
        f"JUPYTER{name}_DIR": str(tmp_path / name) for name in ("_RUNTIME", "_CONFIG", "LAB_SETTINGS", "LAB_WORKSPACES")
    }
    token = secrets.token_hex()
    options = [
        "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser",
        f"--IdentityProvider.token={token}", "--LabApp.news_url=", "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]  # fmt: skip
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=os.environ | folders
    ) as server:
        try:
            for _ in range(600):
                if ready := [path for path in tmp_path.glob("_RUNTIME/jpserver-*.json") if path.stat().st_size]:
                    break
                time.sleep(0.1)
            yield f"{json.loads(ready[0].read_text())['url']}lab/tree/11_explorer.ipynb?token={token}"
        finally:
            server.terminate()


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="needs Chromium on the PATH, or MULTIPLEXNCP_BROWSER")
def test_moving_the_controls_redraws_the_community(lab):
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 1500, "height": 1500})
        page.goto(lab)
        expect(page.get_by_text("| Idle")).to_be_visible()
        expect(page.locator(".jp-RenderedImage img")).to_be_visible()  # the still picture, before anything has run
        page.evaluate("() => { window.jupyterapp.commands.execute('notebook:run-all-cells') }")
        status, picture = page.locator(".widget-html-content"), page.locator("img.widget-image")
        expect(status).to_contain_text("The group of")
        page.screenshot(path=ROOT / "build/screenshots/explorer_start.png")
        before = picture.get_attribute("src")

        page.get_by_label("walk", exact=True).select_option("classical")
        expect(status).to_contain_text("classical, ω = 1:")
        page.locator(".widget-slider:visible .noUi-handle").first.press("ArrowRight")
        expect(status).to_contain_text("classical, ω = 2:")
        page.get_by_label("seed", exact=True).select_option("U1")
        size = page.locator(".widget-slider:visible .widget-readout").last
        expect(picture).not_to_have_attribute("src", before)
        expect(page.get_by_text("| Idle")).to_be_visible()
        size.fill("20")
        size.press("Enter")
        expect(status).to_contain_text(": 20 state nodes")
        page.screenshot(path=ROOT / "build/screenshots/explorer_moved.png")
        browser.close()
