"""The report of a small factory whose names and notes try to run as code."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from small_shops import result_of, shop_of

from mpsched.model.calendar import Calendar
from mpsched.model.general_shop import Machine
from mpsched.model.notes import WarningText
from mpsched.model.shop import NEVER_DUE
from mpsched.model.units import Clock, Scale
from mpsched.plans.timetable import Timetable
from mpsched.report.page import html_page

SCRIPT, IMAGE = "</script><script>hacked=1</script>", '"><img src=x onerror="hacked=1">'


def factory():
    # The saw changes over for 30, works until 120, is closed until 200, and needs 10 more.
    saw = Machine(IMAGE, {(-1, 0): 30}, Calendar(200, [(0, 120)]))
    shop = shop_of(
        {SCRIPT: [{IMAGE: 100}, {"Mill": 40}], IMAGE: [{"Mill": 50}, {IMAGE: 40}]},
        [saw],
        due=[240, NEVER_DUE],
        family=[0, 0],
        scale=Scale(1, Clock(datetime(2027, 3, 15, 6), "minutes", Fraction(60), has_date=True)),
    )
    result = result_of(shop, shop.objective(), [[0, 1], [1, 0]])
    return html_page(Timetable(replace(result, notes=[SCRIPT, WarningText(IMAGE)])), IMAGE)
