"""The calendar against a walk through every tick."""

import random
from itertools import groupby

import pytest

from mpsched.model.calendar import Calendar, merged

TICKS = 150


def random_calendars():
    """Each with its open ticks. Spans overlap, touch, are empty, or begin before time zero."""
    generator = random.Random(0)
    for _ in range(150):
        period = generator.randint(1, 9)
        shifts = [sorted(generator.sample(range(period + 1), 2))]
        shifts += [sorted(generator.choices(range(period + 1), k=2)) for _ in range(2)]
        starts = generator.choices(range(-5, 40), k=generator.randint(0, 4))
        downtime = [(start, start + generator.randint(0, 12)) for start in starts]
        ticks = [
            tick
            for tick in range(TICKS)
            if any(start <= tick % period < end for start, end in shifts)
            and not any(start <= tick < end for start, end in downtime)
        ]
        yield Calendar(period, shifts, downtime), ticks


def test_open_time_counts_the_open_ticks_so_far():
    for calendar, ticks in random_calendars():
        for clock in range(60):
            assert calendar.open_time(clock) == sum(tick < clock for tick in ticks)


def test_work_starts_on_an_open_tick_and_ends_after_one():
    for calendar, ticks in random_calendars():
        assert calendar.end_at(0) == 0
        for done, tick in enumerate(ticks[:40]):
            assert (calendar.start_at(done), calendar.end_at(done + 1)) == (tick, tick + 1)


def test_open_spans_cover_the_open_ticks_in_order():
    for calendar, ticks in random_calendars():
        for begin, end in [(0, TICKS), (7, 31), (13, 14), (20, 20)]:
            spans = list(calendar.open_spans(begin, end))
            assert all(start < stop for start, stop in spans)
            covered = [tick for span in spans for tick in range(*span)]
            assert covered == [tick for tick in ticks if begin <= tick < end]


def test_a_machine_without_shifts_is_open_in_one_span_until_its_downtime():
    calendar = Calendar(downtime=[(10**15, 10**16)])
    assert list(calendar.open_spans(5, 10**17)) == [(5, 10**15), (10**16, 10**17)]


@pytest.mark.parametrize("seed", range(3))
def test_merged_spans_are_the_runs_of_covered_ticks(seed):
    generator = random.Random(seed)
    spans = [(start, start + generator.randint(-1, 4)) for start in range(-6, 60, 3)]
    generator.shuffle(spans)
    runs = groupby(range(70), lambda tick: any(start <= tick < end for start, end in spans))
    covered = [list(run) for inside, run in runs if inside]
    assert merged(spans) == [(run[0], run[-1] + 1) for run in covered]
