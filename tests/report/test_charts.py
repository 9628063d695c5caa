import re
from datetime import datetime
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import mpsched
from mpsched import generate
from mpsched.model.units import Clock, Scale
from mpsched.plans.timetable import Timetable
from mpsched.report import gantt_layout, labels
from mpsched.report.axis import axis_marks
from mpsched.report.gantt_svg import svg_chart
from mpsched.report.gantt_text import text_chart
from mpsched.report.page import html_page

SVG = "{http://www.w3.org/2000/svg}"


def timetable(problem, backend="auto"):
    if isinstance(problem, mpsched.FlowShop):
        settings = {"start": range(problem.jobs), "algorithm": "neh", "time_limit": 0}
    else:
        settings = {"algorithm": "schrage"}
    return Timetable(mpsched.solve(problem, backend=backend, **settings))


def job_bars(chart):
    return [bar for bar in ElementTree.fromstring(chart).iter(SVG + "rect") if bar.get("data-job")]


def test_each_operation_has_a_labelled_bar_in_its_jobs_colour(backend):
    shop = mpsched.FlowShop(
        [[3, 2], [2, 4]], job_names=["axle", "bolt"], machine_names=["saw", "mill"]
    )
    chart = svg_chart(timetable(shop, backend))
    bars = job_bars(chart)
    assert len(bars) == 4
    assert len({(bar.get("data-job"), bar.get("fill")) for bar in bars}) == 2
    assert len({bar.get("fill") for bar in bars}) == 2
    texts = [text.text for text in ElementTree.fromstring(chart).iter(SVG + "text")]
    assert texts.count("axle") == 2 and {"saw", "mill", "0", "critical path"} <= set(texts)
    assert "on the critical path" in chart and "Job bolt on mill" in chart


def test_names_stay_text():
    names = ['</svg><script>alert("x")</script>', "a&b\x1b[2J\x00\ufffe"]
    table = timetable(mpsched.FlowShop([[30, 20], [20, 40]], job_names=names, machine_names=names))
    assert len(job_bars(svg_chart(table))) == 4
    page = html_page(table)
    assert page.count("<script>") == 1 and "&lt;script&gt;" in page
    assert all(line.isprintable() for line in text_chart(table).split("\n"))


def test_the_page_needs_nothing_else():
    page = html_page(timetable(generate.single_machine("carlier", 20)))
    assert page.count("<svg") == 2 and "lower bound" in page
    assert not re.search(r"src=|href=.[^#]|url\(|@import", page)


@pytest.mark.parametrize(
    "problem",
    [
        lambda: generate.flow_shop(5000, 5),
        lambda: generate.flow_shop(60, 300),
        lambda: generate.single_machine("LD-HVR", 30_000),
    ],
)
def test_large_charts_stay_small_and_keep_some_labelled_bars(problem):
    table = timetable(problem())
    chart = svg_chart(table)
    assert len(chart) < 900_000 and len(job_bars(chart)) >= 25
    lines = text_chart(table, 80).split("\n")
    assert len(lines) < 100 and max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    "problem",
    [
        mpsched.FlowShop([[0]]),
        mpsched.FlowShop([[0, 0]] * 300),
        mpsched.FlowShop([[0.001, 0.25], [0.5, 0]]),
        mpsched.SingleMachine([10**17, 10**17 + 1], [1, 2], [3, 0]),
        mpsched.SingleMachine([0, 1], [4, 2], due=[-50, 900]),
        mpsched.SingleMachine([5], [0], [0]),
    ],
    ids=repr,
)
def test_odd_instances_are_drawn(problem, backend):
    table = timetable(problem, backend)
    assert ElementTree.fromstring(svg_chart(table)).tag == SVG + "svg"
    assert not re.search(r'"-?(nan|inf)', html_page(table))
    assert max(map(len, text_chart(table, 60).split("\n")[1:])) <= 60


def test_the_terminal_chart_marks_the_critical_path():
    shop = mpsched.FlowShop([[1, 4], [2, 1]], job_names="ab")
    lines = text_chart(timetable(shop), 40).split("\n")
    assert lines[2:4] == ["M1 |a####|b==========", "M2       |a######################|b####"]


def test_wide_characters_keep_the_lanes_aligned():
    shop = mpsched.FlowShop([[4], [4]], job_names=["旋盤", "b"], machine_names=["鋸"])
    lane, rule = text_chart(timetable(shop), 60).split("\n")[2:4]
    assert labels.width(lane) == len(rule) - 1


def test_a_clock_axis_falls_on_round_times():
    scale = Scale(1, Clock(datetime(2025, 3, 1, 8, 10), "min", Fraction(60), has_date=False))
    marks = axis_marks(gantt_layout.Panel("", [0], 0, 200), scale, 30)
    assert marks == [(0.25, "09:00"), (0.55, "10:00"), (0.85, "11:00")]
