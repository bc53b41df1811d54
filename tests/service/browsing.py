"""Use the pages in Chromium as a person would."""

from urllib.parse import quote

from playwright.sync_api import expect

from engines.catalog import CATALOG
from tests.service.calling import path_of


class Analyst:
    """Controls are found by name, which is their input's pointer, and folds are opened to reach them."""

    def __init__(self, page, api):
        self.page, self.api = page, api

    def ask(self, process_id):
        """From the landing page to an empty form."""
        self.page.goto("/")
        self.page.get_by_label(f"Use your own data: {CATALOG[process_id].title}", exact=True).click()
        self.page.wait_for_load_state()

    def follow(self, link):
        self.page.locator("a", has_text=link).first.click()
        self.page.wait_for_load_state()

    def take_next_step(self):
        self.page.locator("nav.next-steps a").first.click()
        self.page.wait_for_load_state()

    def control(self, name, value=None):
        chosen = "" if value is None else f'[value="{value}"]'
        selector = f'[name="{quote(name, safe="/:")}"]{chosen}'
        control = self.page.locator(selector)
        closed = self.page.locator(f"details:not([open]):has({selector})")
        for _ in range(closed.count()):
            closed.first.locator("> summary").click()
        return control

    def fill(self, values):
        for name, value in values.items():
            control = self.control(name)
            if control.evaluate("control => control.type") == "select-one":
                control.select_option(value)
                self._settle()
            else:
                control.fill(str(value))

    def tick(self, name, *values):
        for value in values:
            self.control(name, value).click()
            self._settle()

    def upload(self, pointer, path):
        self.control(f"file:{pointer}").set_input_files(path)
        self._settle()

    def paste(self, name, rows):
        text = "".join("\t".join(map(str, row)) + "\r\n" for row in rows)
        self.control(name).evaluate(
            """(cell, text) => {
              const clipboardData = new DataTransfer();
              clipboardData.setData("text/plain", text);
              cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
            }""",
            text,
        )
        self._settle()

    def press(self, verb, pointer=None):
        self.control("action", f"{verb} {quote(pointer)}" if pointer else verb).first.click()
        self._settle()

    def add(self, pointer, name):
        self.fill({f"new:{pointer}": name})
        self.page.keyboard.press("Enter")
        self._settle()
        expect(self.page.locator("summary:focus")).to_have_text(name)

    def run(self):
        """The answer."""
        with self.page.expect_navigation():
            self.page.locator(".run > button").click()
        assert "/jobs/" in self.page.url, self.page.locator(".error").all_inner_texts()
        expect(self.page.locator("#answer, .error").first).to_be_visible()
        self.page.wait_for_load_state()
        assert not self.page.locator(".error").all_inner_texts()
        return self.page.locator("#answer").inner_text()

    @property
    def inputs(self):
        return self.api.get(f"{path_of(self.page.url)}/inputs").json()

    @property
    def result(self):
        return self.api.get(f"{path_of(self.page.url)}/results").json()

    def _settle(self):
        expect(self.page.locator("[aria-busy=true]")).to_have_count(0)
