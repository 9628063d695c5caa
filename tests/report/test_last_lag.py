"""With a lag after its last step, a job ends later than its work. Report and charts show both."""

import re

from reading import general

import mpsched
from mpsched.plans import analysis
from mpsched.plans.timetable import Timetable
from mpsched.report.gantt_layout import whole_panel
from mpsched.report.gantt_svg import RIGHT, svg_chart
from mpsched.report.gantt_text import text_chart
from mpsched.report.page import html_page

STEPS = "A,Saw,4,0\nA,Mill,2,14\nB,Saw,3,0\n"


def timetable(heading="job,machine,duration,lag\n", reading=(), **options):
    return Timetable(mpsched.solve(general(heading + STEPS, **dict(reading)), **options))


def test_work_ends_with_the_last_operation_and_the_loads_count_until_then():
    plan = timetable()
    page = html_page(plan)
    assert '"figure">7</dd><dd>when the last operation is done; the last job ends at 20<' in page
    assert "until work ends at 7." in page
    assert [(load.busy, load.idle) for load in analysis.machine_loads(plan)] == [(7, 0), (2, 5)]


def test_on_the_clock():
    plan = timetable("job,machine,duration (h),lag (h)\n", {"now": "2027-03-15 06:00"})
    detail = "7 h after the start; the last job ends at Tue 2027-03-16 02:00"
    assert f"Mon 2027-03-15 13:00</dd><dd>{detail}<" in html_page(plan)


def test_the_axis_reaches_the_last_jobs_end_under_any_objective():
    assert whole_panel(timetable()).end == 20
    plan = timetable(objective="total_completion")
    assert whole_panel(plan).end == max(plan.job_ends) > analysis.work_end(plan)


def test_the_critical_path_goes_on_through_the_lag():
    plan = timetable()
    text, svg = text_chart(plan, 66), svg_chart(plan)
    assert re.search(r"Mill +\|A#+~{42}\n", text) and "~ last lag" in text
    assert re.search(rf'<line [^>]*x2="{RIGHT}"[^>]*dasharray', svg) and ">last lag<" in svg
