"""The page, in headless Chromium."""

import json
import re
import shutil

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

import maintopt
from benchmarks.calendars import plant
from benchmarks.servers import Server
from tests.plants import ROOT

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    if not (
        path := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    ):
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """Each has a context of its own, and so shares no storage with the others."""
    opened, troubles = browser.new_page(), []
    opened.set_default_timeout(60_000)
    opened.on("pageerror", lambda error: troubles.append(error))
    opened.on("request", lambda each: "//127.0.0.1:" in each.url or troubles.append(each.url))
    yield opened
    opened.close()
    assert not troubles


def tab_to(page, selector):
    for _ in range(60):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"The keyboard does not reach {selector}.")


def test_by_keyboard_on_a_phone_from_a_faulty_workbook_to_a_download(server, page, tmp_path):
    rows = [["name", "scale", "shape", "pm_cost", "failure_cost", "repair_duration"]]
    rows += [["<img src=x onerror=alert(1)>", 100, "2..5", 1, 9, 5], ["belt", 80, 3, 1, 9, 5]]
    book = openpyxl.Workbook()
    list(map(book.active.append, rows))
    book.copy_worksheet(book.active)
    book.save(tmp_path / "parts.xlsx")
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(server.url)
    page.wait_for_selector("main")
    tab_to(page, "#file")
    page.set_input_files("#file", tmp_path / "parts.xlsx")
    page.get_by_label("Components: sheet").select_option("Sheet")
    expect(page.get_by_label("Cell C2")).to_have_attribute("aria-invalid", "true")
    assert page.locator("img").count() == 0
    tab_to(page, "#faults button")
    page.keyboard.press("Enter")
    page.keyboard.type("2.5")
    expect(page.locator("#verdict")).to_have_text("No faults found")
    page.keyboard.press("ArrowDown")
    expect(page.get_by_label("Cell C3")).to_be_focused()
    tab_to(page, "#run")
    page.keyboard.press("Enter")
    expect(page.locator("#result-title")).to_be_focused()
    report = page.frame_locator("#report")
    expect(report.locator(".warnings")).to_contain_text("'2.5' is used in place of '2..5'")

    tab_to(page, "[id='set-limits.availability']")
    page.keyboard.type("99.2 %\n")
    expect(report.locator(".highlights")).to_contain_text("99.2 %")
    expect(page.get_by_text("belt: interval")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.select_option("#format", "json")
    tab_to(page, "#download button")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    book.active["C2"] = 2.5
    book.remove(book.worksheets[1])
    book.save(tmp_path / "parts.xlsx")
    expected = maintopt.solve(tmp_path / "parts.xlsx", overrides={"limits.availability": 0.992})
    assert json.loads(download.value.path().read_text())["objective"] == pytest.approx(expected.objective)
    page.reload()
    expect(report.locator(".highlights")).to_contain_text("99.2 %")


def test_every_example_is_ready_to_run_and_work_orders_lead_to_a_plan(server, page):
    page.goto(server.url)
    for example in server.http.get("/v1/examples").json():
        page.select_option("#example", example["kind"])
        expect(page.locator("#text-label")).to_have_text(f"{example['kind']}.yaml")
        assert (page.inner_text("#verdict"), page.input_value("#verb")) == (
            "No faults found",
            example["verb"],
        )
    # With the site's own codes for types, and no column that is taken for a text, the page has to ask.
    orders = (ROOT / "problems/fit/pump-orders.csv").read_text().replace("Description", "Component")
    for name, code in (("CM", "Z1"), ("PM", "Z2"), ("INSP", "Z3")):
        orders = orders.replace(f",{name},", f",{code},")
    page.set_input_files("#file", {"name": "orders.csv", "mimeType": "text/csv", "buffer": orders.encode()})
    page.fill("#parts", "seal, bearing")
    for name, meaning in (("Z1", "failure"), ("Z2", "renewal"), ("Z3", "neither")):
        page.get_by_label(f"Order type {name} ").select_option(meaning)
    page.click("#run")
    page.click("#onward")
    expect(page.locator("#grids h3")).to_have_text("parts.csv")
    assert "bearing" in page.get_by_label("Cell A2", exact=True).input_value()
    page.click("#run")
    expect(page.frame_locator("#report").locator(".title")).to_have_text("Maintenance intervals")


def test_a_token_is_asked_for_and_a_run_shows_its_progress_and_can_be_stopped(page, tmp_path):
    with Server(tmp_path, "--tokens", "t" * 16) as server:
        page.goto(server.url)
        for token in ("wrong", "t" * 16):
            page.fill("#token", token)
            page.keyboard.press("Enter")
            expect(page.locator("#trouble" if token == "wrong" else "main")).to_be_visible()
        hard = json.dumps(plant(120, 6, 3000, 1.3, "minimal_repair")).encode()
        page.set_input_files("#file", {"name": "hard.json", "mimeType": "application/json", "buffer": hard})
        page.click("#run")
        expect(page.locator("#progress")).to_have_attribute("value", re.compile(r"0\.\d"))
        expect(page.locator("#cancel")).to_be_focused()
        page.keyboard.press("Enter")
        expect(page.locator("#trouble")).to_contain_text("The run was stopped")
