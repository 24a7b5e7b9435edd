"""A report as a real browser shows it."""

import base64
import contextlib
import json
import os
import shutil

from selenium import webdriver

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--window-size=1100,900"),
)
_LAYOUT = """return {
    broken: [...document.images].filter(image => !image.naturalWidth).length,
    overflowing: [document.documentElement, ...document.querySelectorAll(".table")]
        .filter(box => box.scrollWidth > box.clientWidth + 1).length,
}"""


@contextlib.contextmanager
def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in (*FLAGS, *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    service = webdriver.ChromeService(shutil.which("chromedriver"))
    with webdriver.Chrome(options, service) as browser:
        yield browser


def faults(browser, page):
    """What is wrong with the page: console messages, requests, pictures, width and printing."""
    browser.get_log("performance")
    browser.get(page.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = {e["params"]["request"]["url"] for e in events if e["method"].endswith("WillBeSent")}
    found = browser.execute_script(_LAYOUT) | {
        "console": [entry["message"] for entry in browser.get_log("browser")],
        "requests": [url for url in asked - {page.as_uri()} if not url.startswith("data:")],
        "unprintable": not base64.b64decode(browser.print_page()).startswith(b"%PDF"),
    }
    return {name: fault for name, fault in found.items() if fault}
