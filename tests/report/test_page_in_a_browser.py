"""The HTML report in headless Chromium, under real keys and clicks."""

import shutil

import pytest
from hostile_report import IMAGE, SCRIPT, factory

import mpsched

playwright = pytest.importorskip("playwright.sync_api")
pytestmark = pytest.mark.once

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
UNUSED_PARTS = ("gpu", "quic", "background-networking", "component-update", "sync")


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        pytest.skip("there is no Chromium on the PATH")
    with playwright.sync_playwright() as driver:
        flags = [f"--disable-{part}" for part in UNUSED_PARTS]
        yield driver.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def page(browser, tmp_path):
    """It shows the factory's report, and its script must raise no error."""
    path, errors = tmp_path / "plan.html", []
    path.write_text(factory(), encoding="utf-8")
    page = browser.new_page(viewport={"width": 1200, "height": 800})
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert errors == []


def followed(page):
    return page.text_content("#followed b") if page.is_visible("#followed") else None


def search(page, text):
    page.keyboard.press("Escape")
    page.click("#search")
    page.keyboard.type(text)


def test_a_click_follows_a_job_and_escape_lets_it_go(page):
    page.click(".bar")
    steps = ["10", IMAGE, "Mon 2027-03-15 06:30", "Mon 2027-03-15 09:30", "1 h 40 min"]
    steps += ["20", "Mill", "Mon 2027-03-15 09:30", "Mon 2027-03-15 10:10", "40 min"]
    assert followed(page) == SCRIPT and page.locator("#followed td").all_text_contents() == steps
    assert page.locator(".route line").count() == 3
    page.keyboard.press("Escape")
    assert followed(page) is None and page.locator(".picked").count() == 0
    page.click("#late tbody tr")
    assert page.input_value("#search") == followed(page) == SCRIPT


def test_keys_find_a_job(page):
    search(page, "IMG")
    assert page.input_value("#search") == "IMG"
    assert followed(page) == IMAGE and page.locator(".picked").count() == 2
    search(page, "rx")
    assert page.text_content("#hint") == "No job has that in its name."
    page.keyboard.press("Backspace")
    assert page.text_content("#hint") == "2 jobs match. Enter follows the first."
    assert followed(page) is None
    page.keyboard.press("Enter")
    assert followed(page) == SCRIPT


def test_tab_leads_from_the_search_to_the_zoom(page):
    def width():
        return page.locator(".bar").first.bounding_box()["width"]

    assert page.text_content(".axis span") == "Mon 15 Mar 06:00"
    whole = width()
    page.click("#search")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert round(width() / whole) == 2
    for key in ("Tab", "Space"):
        page.keyboard.press(key)
    assert width() == whole


def test_plain_keys_find_names_with_other_spaces_and_joiners(page, tmp_path):
    names = {"wo 17": "WO\xa017", "wo 18": "\uff37\uff2f\u300018", "auflage": "Auf\u200clage"}
    jobs = mpsched.SingleMachine(processing=[1, 2, 3], names=names.values())
    mpsched.solve(jobs).save(tmp_path / "names.html")
    page.goto((tmp_path / "names.html").as_uri())
    for typed, name in names.items():
        search(page, typed)
        assert followed(page) == name


def test_names_and_warnings_stay_text(page):
    page.click(".bar")
    search(page, "img")
    assert page.is_visible("#warnings") and page.text_content("#warnings li") == IMAGE
    harm = "[typeof hacked, document.images.length, performance.getEntriesByType('resource')]"
    assert page.evaluate(harm) == ["undefined", 0, []]
