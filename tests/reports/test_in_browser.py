"""Pages as a reader sees them, in Chromium or Chrome with no network."""

import shutil

import pandas as pd
import pytest

import frpopt
from tests.kinds import MEMBERS
from tests.studies import BEAM, write_study

sync_api = pytest.importorskip("playwright.sync_api")
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
BROWSER = next(filter(None, map(shutil.which, BROWSERS)), None)
LABEL = "<b>x</b> $a_$"

pytestmark = [
    pytest.mark.skipif(BROWSER is None, reason="no Chromium or Chrome on the PATH"),
    pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning"),
]


def report(folder):
    study = write_study(folder, title=LABEL, members=BEAM | {"rho": [0.005, 0.015]})
    frpopt.run(study, out=folder / "out", workers=1)
    return folder / "out" / "report.html"


def sheet(folder):
    table = pd.DataFrame([MEMBERS["column"] | {"member": "column", "id": LABEL}])
    frpopt.check(table, "csa-s806-12", sheet=folder / "sheet.html")
    return folder / "sheet.html"


@pytest.mark.parametrize("written", [report, sheet])
def test_a_page_draws_its_figures_offline_and_fits_a_phone(written, tmp_path):
    alone = tmp_path / "alone" / "page.html"
    alone.parent.mkdir()
    shutil.copy(written(tmp_path), alone)
    faults, requests = [], []
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page = browser.new_page(offline=True, viewport={"width": 375, "height": 700})
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(alone.as_uri())
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        overflow = page.evaluate("document.documentElement.scrollWidth - innerWidth")
        text, bold = page.inner_text("body"), page.locator("b").count()
        browser.close()
    assert widths and min(widths) > 300
    assert not faults and overflow <= 0
    assert [url for url in requests if not url.startswith("data:")] == [alone.as_uri()]
    assert LABEL in text and bold == 0
