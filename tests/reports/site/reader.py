"""What a reader of the report does, in a real browser."""

import csv
import io
from urllib.parse import urlencode

from playwright.sync_api import expect

from warehouse.query import open_warehouse
from warehouse.workspace import Workspace


class Reader:
    def __init__(self, page, folder):
        self.page, self.folder = page, folder
        page.set_default_timeout(20_000)
        self.errors, self.requests = [], []
        page.on("console", lambda message: self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("request", lambda request: self.requests.append(request.url))

    def open(self, **query):
        """Load the report anew at this address, and give the page's heading."""
        self.page.goto("about:blank")
        self.page.goto(f"{(self.folder / 'index.html').as_uri()}#{urlencode(query)}")
        self.page.wait_for_selector("main[aria-busy=false]")
        return self.page.inner_text("h1")

    def arrives_at(self, heading):
        expect(self.page.locator("h1")).to_have_text(heading, timeout=30_000)

    def search(self, text):
        """The names that the search box offers."""
        self.page.locator(".search input:visible").fill(text)
        self.page.wait_for_selector(".results[aria-busy=false]:visible")
        links = self.page.locator(".results:visible a")
        return links.evaluate_all("links => links.map(link => link.firstChild.textContent)")

    def text(self):
        return self.page.inner_text("main")

    def figure(self, title):
        heading = self.page.get_by_role("heading", name=title, exact=True)
        return self.page.locator("figure").filter(has=heading).first

    def hover(self, mark):
        """The tooltip of a mark."""
        mark.hover(force=True)
        terms, values = (self.page.locator(f"#tip {tag}").all_inner_texts() for tag in ("dt", "dd"))
        return dict(zip(terms, values, strict=True))

    def download(self, within, button):
        with self.page.expect_download() as saved:
            within.get_by_role("button", name=button, exact=True).first.click()
        return saved.value.path().read_bytes()

    def download_rows(self, within, button):
        content = self.download(within, button).decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(content, newline="")))

    def table(self, name):
        """A table of the warehouse."""
        with open_warehouse(Workspace(self.folder.parent)) as warehouse:
            return warehouse.frame(f"FROM {name}")


def marks(figure):
    return figure.locator(".canvas .points > *")


def axis_labels(figure):
    return [
        text.replace("\u200b", "") for text in figure.locator(".axis-label").all_text_contents()
    ]
