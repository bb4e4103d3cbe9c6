"""The page of notebook 08, in a real browser. Screenshots are left in build/screenshots."""

import os
import shutil

import networkx as nx
import pytest
from playwright.sync_api import sync_playwright

from multiplexncp.compendium import runner
from multiplexncp.support.files import ROOT

BROWSER = os.environ.get("MULTIPLEXNCP_BROWSER") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
MONTHS = [f"2021-{month:02}-01" for month in range(1, 7)]
MOVER = "<b>Zoë</b>"


def write_mail(path):
    """Dated edges in three teams, newest first. One member moves from the first team to the second in April."""
    rows = []
    for month in reversed(MONTHS):
        teams = [[f"{name}{k}" for k in range(8)] for name in ("ann", "bob", "cy")]
        teams[month >= "2021-04"].append(MOVER)
        pairs = [pair for team in teams for pair in nx.complete_graph(team).edges] + [("ann0", "cy0"), ("bob0", "cy1")]
        rows += [f"{a},{b},{month}" for a, b in pairs]
    path.write_text("\n".join(["from,to,date", *rows]), "utf-8")


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="needs Chromium on the PATH, or MULTIPLEXNCP_BROWSER")
def test_the_page_of_a_temporal_network(tmp_path):
    write_mail(tmp_path / "mail.csv")
    parameters = {"network": str(tmp_path / "mail.csv"), "window": "MS", "epsilons": 3, "output": str(tmp_path)}
    runner.execute(runner.find("08"), parameters, tmp_path, html=True)
    address = (tmp_path / "08_your_own_network.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 800, "height": 900}, offline=True)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        page.screenshot(path=ROOT / "build/screenshots/page.png", full_page=True)

        def each(selector, script):
            return page.eval_on_selector_all(selector, f"found => found.map(each => {script})")

        assert requests == [address] and not each("pre, code, script, b", "each.tagName")
        sections = [name for name in each("section", "each.id") if name != "notes"]
        assert sections == ["finding", "groups", "changes", "trust", "layers", "seed", "profiles", "settings"]
        finding = page.inner_text("#finding")
        assert "3 groups" in finding and "sequence in time" in finding and MOVER in finding
        assert "ann0, ann1" in page.inner_text("#groups")
        assert each("#changes tbody td", "each.innerText")[:2] == [MOVER, "2021-04-01"]
        assert each("#layers tbody td:nth-child(2)", "each.innerText") == MONTHS
        assert min(each("table", "each.tBodies[0].rows.length")) > 0
        assert each("figure img", "each.naturalWidth > 0") == [True] * 3
        assert each("figcaption", "each.innerText.slice(0, 7)") == ["Figure:"] * 3
        assert page.evaluate("document.documentElement.scrollWidth") <= 800
        browser.close()
    graph = nx.read_graphml(tmp_path / "tables/08_network.graphml")
    moves = [data["community"] for data in graph.nodes.values() if data["node"] == MOVER]
    assert moves == [moves[0]] * 3 + [moves[-1]] * 3 and moves[0] != moves[-1]
