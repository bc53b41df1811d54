"""One Chromium for every test of the pages."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.browsing import Analyst

expect.set_options(timeout=30_000)

# Chromium spends more on these than on our pages. The list takes the place of Playwright's, so it repeats some of that.
UNUSED_FEATURES = (
    "AutofillServerCommunication,BackForwardCache,HttpsUpgrades,InitialWebUI,MediaRouter,OptimizationHints,PaintHolding,"
    "ProactivelySwapBrowsingInstance,RenderDocument,SpareRendererForSitePerProcess,Translate,WebUIOmniboxAimPopup,"
    "WebUIOmniboxPopup"
)


@pytest.fixture(scope="module")
def browser():
    """Playwright keeps an event loop running, which would stop a later module's tests from starting their own."""
    with sync_playwright() as playwright:
        installed = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
        flags = ["--disable-gpu", "--disable-software-rasterizer", f"--disable-features={UNUSED_FEATURES}"]
        yield playwright.chromium.launch(executable_path=installed, args=flags)


@pytest.fixture
def page(browser, api):
    """A page that must reach no other host, and raise no error."""
    with browser.new_page(base_url=str(api.base_url)) as page:
        elsewhere, faults = [], []
        ours = (str(api.base_url), "data:", "blob:")
        page.on("request", lambda sent: sent.url.startswith(ours) or elsewhere.append(sent.url))
        page.on("pageerror", lambda error: faults.append(error))
        yield page
    assert not elsewhere
    assert not faults


@pytest.fixture
def analyst(page, api):
    return Analyst(page, api)
