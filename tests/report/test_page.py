"""The HTML report as it is written. test_page_in_a_browser.py runs it."""

import random
import re
from html.parser import HTMLParser

import pytest
from hostile_report import IMAGE, SCRIPT, factory
from small_shops import random_orders, random_shop, result_of

import mpsched
from mpsched.plans.timetable import Timetable
from mpsched.report.page import html_page


class Page(HTMLParser):
    """The elements with their attributes, and the text of each section, without any script."""

    def __init__(self, markup):
        super().__init__()
        self.elements, self.texts, self._section = [], {"head": []}, "head"
        self.feed(markup)

    def handle_starttag(self, name, attributes):
        self.elements.append((name, dict(attributes)))
        if name in ("section", "script"):
            self._section = dict(attributes).get("id", name)

    def handle_data(self, text):
        self.texts.setdefault(self._section, []).extend(filter(None, [text.strip()]))

    def boxes(self, kind):
        """The left edge and width of each, in percent."""
        found = [each for _, each in self.elements if kind in each.get("class", "").split()]
        styles = [each["style"] for each in found if "left" in each.get("style", "")]
        return [tuple(map(float, re.findall(r"[\d.]+", style))) for style in styles]


def test_the_page_says_it_all_without_its_script():
    page = Page(factory())
    assert {"10 minutes", "1 of 2", "Mon 2027-03-15 10:10", IMAGE} <= set(page.texts["head"])
    assert page.texts["late"][-4:] == [
        SCRIPT,
        "Mon 2027-03-15 10:00",
        "Mon 2027-03-15 10:10",
        "10 min",
    ]
    saw = [IMAGE, "bottleneck", "2", "2 h 20 min", "30 min", "0", "100%"]
    assert page.texts["load"][-13:] == [*saw, "Mill", "2", "1 h 30 min", "0", "2 h 40 min", "36%"]
    first = ["1", SCRIPT, "10", "30 min", "Mon 2027-03-15 06:30", "Mon 2027-03-15 09:30"]
    assert "|".join(first) in "|".join(page.texts["lists"])
    assert (page.boxes("changeover"), page.boxes("closed")) == ([(0, 12)], [(48, 32)])
    assert page.boxes("late") == [(12, 36), (80, 4), (84, 16)]


def test_names_make_no_elements_and_nothing_is_loaded():
    elements = Page(factory()).elements
    names = [name for name, _ in elements]
    assert names.count("script") == 1 and "img" not in names and "link" not in names
    for _, attributes in elements:
        assert attributes.get("href", "#").startswith("#")
        assert not any(key == "src" or key.startswith("on") for key in attributes)


def test_no_bar_lies_on_another_or_on_closed_time(backend):
    rng = random.Random(10)
    for _ in range(12):
        shop = random_shop(rng, one_route=rng.random() < 0.3)
        goal = shop.objective(rng.choice(["makespan", "total_tardiness"]))
        markup = html_page(Timetable(result_of(shop, goal, random_orders(rng, goal.shop), backend)))
        for lane in map(Page, re.findall('<div class="lane">.*', markup)):
            boxes = sorted(lane.boxes("bar") + lane.boxes("changeover") + lane.boxes("closed"))
            assert all(sum(box) < after[0] + 1e-3 for box, after in zip(boxes, boxes[1:]))


@pytest.mark.parametrize(
    ("names", "label"),
    [(["WO-19", "WO-17"], "19"), (["WO-19", "WO-x"], "WO-19"), (["J1", "J2"], "J1")],
)
def test_labels_drop_only_a_prefix_that_all_numbers_share(names, label):
    jobs = mpsched.FlowShop([[1], [1]], job_names=names)
    markup = html_page(Timetable(result_of(jobs, jobs.objective(), [[0, 1]])))
    assert re.search(r'class="bar[^>]*>([^<]*)', markup)[1] == label


def test_a_very_large_schedule_gets_an_overview_and_shortened_lists():
    jobs = mpsched.SingleMachine(processing=[1] * 25_000, due=[0] * 25_000)
    markup = html_page(Timetable(result_of(jobs, jobs.objective(), [range(25_000)])))
    assert len(markup) < 700_000 and "the chart is an overview" in markup
    assert "the worst 1,000 of 25,000" in markup and "the first 1,000 of 25,000" in markup
