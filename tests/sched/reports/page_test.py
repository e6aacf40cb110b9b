"""Usage: page_test.py GALLERY. Opens the report's page in headless Chromium, and uses it."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys


def start_browser() -> webdriver.Chrome:
    options = webdriver.ChromeOptions()
    for flag in (
        "headless",
        "disable-gpu",
        "disable-quic",
        "no-first-run",
        "disable-sync",
        "disable-background-networking",
        "disable-component-update",
    ):
        options.add_argument(f"--{flag}")  # type: ignore[no-untyped-call]
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # type: ignore[no-untyped-call]
    options.add_argument("--window-size=1200,700")  # type: ignore[no-untyped-call]
    return webdriver.Chrome(
        service=Service(shutil.which("chromedriver") or "chromedriver"), options=options
    )


def open_report(browser: webdriver.Chrome, case: str, folder: str) -> None:
    page = Path(folder, f"{case}.html")
    command = [sys.argv[1], "--strategy=exhaustive", f"--out={folder}/<i>'s", f"--html={page}"]
    assert subprocess.run(command, env={"GALLERY": case}, capture_output=True).returncode == 1
    browser.get(page.as_uri())


def press(browser: webdriver.Chrome, key: str) -> tuple[int, str, int]:
    """Returns the step, the picture's caption, and the number of locked pointers in it."""
    browser.find_element(By.TAG_NAME, "body").send_keys(key)
    shown = browser.find_elements(By.CSS_SELECTOR, "figure:not([hidden])")
    assert len(shown) == 1 and shown[0].is_displayed()
    assert len(browser.find_elements(By.CSS_SELECTOR, "tr.here")) == 1
    return (
        int(browser.find_element(By.ID, "step").text),
        shown[0].find_element(By.TAG_NAME, "figcaption").text,
        len(shown[0].find_elements(By.CLASS_NAME, "held")),
    )


def check_stepping(browser: webdriver.Chrome) -> None:
    assert "deadlock" in browser.find_element(By.TAG_NAME, "h1").text
    assert not browser.find_elements(By.CSS_SELECTOR, "[src], [href]")
    count = len(browser.find_elements(By.CSS_SELECTOR, "tbody tr"))
    forwards = [press(browser, Keys.HOME)]
    forwards += [press(browser, Keys.ARROW_RIGHT) for _ in range(count - 1)]
    assert press(browser, Keys.ARROW_DOWN) == forwards[-1]
    assert [press(browser, Keys.ARROW_LEFT) for _ in range(count - 1)] == forwards[-2::-1]
    assert [step for step, _, _ in forwards] == sorted(step for step, _, _ in forwards)
    assert list(dict.fromkeys(locked for _, _, locked in forwards)) == [0, 1, 2, 3, 4]
    assert "T1 holds A.next" in forwards[-1][1] and "T2 holds B.next" in forwards[-1][1]


def check_text_stays_text(browser: webdriver.Chrome) -> None:
    assert browser.title == "mt_sched: gallery"
    assert not browser.find_elements(By.TAG_NAME, "img")
    assert len(browser.find_elements(By.TAG_NAME, "script")) == 1
    assert "<img src=x" in browser.find_element(By.TAG_NAME, "header").text
    assert "</svg>" in browser.find_element(By.CSS_SELECTOR, "figure:not([hidden])").text


def check_race(browser: webdriver.Chrome) -> None:
    accesses = browser.find_elements(By.CSS_SELECTOR, "tr.cited")
    assert len(accesses) == 2
    for row, verb in zip(accesses, ("write", "read")):
        row.click()
        assert f"{verb} data" in browser.find_element(By.ID, "doing").text
        (stack,) = browser.find_elements(By.CSS_SELECTOR, "aside [data-stack]:not([hidden])")
        assert stack.text.startswith("#0 ") and "gallery.c:" in stack.text
        assert f"mt_sched_{verb}(&data" in stack.find_element(By.TAG_NAME, "mark").text
    assert not browser.find_elements(By.TAG_NAME, "figure")

    command = browser.find_element(By.ID, "command").text
    again = subprocess.run(command, shell=True, env={"GALLERY": "race"}, capture_output=True)
    assert again.returncode == 1 and b"data race" in again.stderr


def check_many_threads(browser: webdriver.Chrome) -> None:
    """What the last step does must be in sight, and not far off in a column of its own."""
    cell = browser.find_element(By.XPATH, "//tr[contains(@class, 'here')]/td[contains(., 'fails')]")
    table = browser.find_element(By.TAG_NAME, "main").rect
    assert cell.rect["x"] + cell.rect["width"] <= table["x"] + table["width"]
    assert "T40" in browser.find_element(By.CSS_SELECTOR, "tr.here").text


with tempfile.TemporaryDirectory() as work, start_browser() as chromium:
    open_report(chromium, "deadlock", work)
    check_stepping(chromium)
    open_report(chromium, "markup", work)
    check_text_stays_text(chromium)
    open_report(chromium, "race", work)
    check_race(chromium)
    open_report(chromium, "throng", work)
    check_many_threads(chromium)
