"""Headless Chromium for the tests of pages. A test module imports the fixture `browser`."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pytest


@contextmanager
def chromium(*arguments: str) -> Iterator[Any]:
    """A Selenium driver with a window of 1280x800. Skips the test where Chromium is missing."""
    webdriver = pytest.importorskip("selenium.webdriver", reason="python3-selenium is missing")
    driver_path = shutil.which("chromedriver")
    if not driver_path:
        pytest.skip("chromium-driver is missing")
    options = webdriver.ChromeOptions()
    for argument in (
        "--headless=new",
        "--no-sandbox",  # The sandbox cannot start as root or in most containers.
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
        "--window-size=1280,800",
        *arguments,
    ):
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    service = webdriver.chrome.service.Service(driver_path)
    driver = webdriver.Chrome(service=service, options=options)
    try:
        yield driver
    finally:
        driver.quit()


@pytest.fixture(scope="module")
def browser() -> Iterator[Any]:
    with chromium() as driver:
        yield driver


def console_errors(driver: Any) -> list[str]:
    """The errors that pages have logged since the last call, failed loads included."""
    return [entry["message"] for entry in driver.get_log("browser") if entry["level"] == "SEVERE"]
