"""Judges a schedule from anywhere. It shares no code with the solvers, so it can catch them out.

A file's entries are matched to operations, given any times that they lack, tested by each of the
`RULES`, and scored.
"""

from __future__ import annotations

from ..model.column_math import numpy_pays
from ..model.entry_matching import Matching, Wording
from ..model.listed_schedule import ListedSchedule, Violations
from ..model.objectives import OBJECTIVES, Objective
from ..model.problem import Problem
from ..model.units import Number, Scale
from .finer_ticks import finer, fits_64_bits
from .machine_rules import ChangeoverRule, DurationRule, OpeningHoursRule, OverlapRule
from .operation_times import timed_machines
from .rule import CheckRule, TimedSchedule
from .scoring import CheckScorer
from .shop_rules import CommonOrderRule, WaitRule
from .verdict import Verdict

__all__ = ["Verdict", "check_schedule"]

# One for each constraint. Violations are listed in this order, for one machine after another.
RULES = (DurationRule, OpeningHoursRule, OverlapRule, ChangeoverRule, WaitRule, CommonOrderRule)


def check_schedule(problem: Problem, listing: ListedSchedule, objective: Objective) -> Verdict:
    """The verdict for the shop of `objective`. Entries without times run as early as they can."""
    shop = finer(objective.shop, listing.fineness)
    scale = Scale(problem.scale.per_unit * listing.fineness, problem.scale.clock)
    in_numpy = numpy_pays(max(shop.rows, len(listing.job))) and fits_64_bits(shop, listing)
    matching = Matching(listing, problem, shop, in_numpy)
    rounded = listing.fineness if problem.rounding else 0
    # A start or an end that is worked out from a rounded duration is off by as much.
    slack = listing.slack + (rounded if len(listing.times) == 1 else 0)
    machines = timed_machines(shop, listing, matching.machines, in_numpy)
    schedule = TimedSchedule(shop, machines, listing.line, slack, rounded, in_numpy)
    violations = matching.violations
    _test(schedule, Wording(problem, shop), scale, violations)
    ends, feasible = schedule.job_ends, not violations.count
    # Scoring millions of jobs needs the memory.
    del matching, machines, schedule

    scorer, units = CheckScorer(shop, in_numpy), type(objective)(shop, scale)
    score = scorer.score(objective.name, ends) if feasible else None

    def value_of(name: str) -> Number | None:
        if not feasible or (OBJECTIVES[name].needs_due_dates and shop.due is None):
            return None
        return OBJECTIVES[name](shop, scale).number(scorer.score(name, ends))

    # The instance speaks of these keys.
    dated = () if shop.due is None else ("late_jobs", "total_tardiness")
    keys = [key for key in ("operations", *dated) if key in problem.figures]
    rounding = problem.rounding * listing.fineness
    bound = units.unrounded(scorer.bound(objective.name, score), rounding)
    # The value of a schedule on rounded times is not exact, so it proves nothing.
    optimal = score is not None and score <= bound and not problem.rounding
    return Verdict(
        problem=problem.kind,
        jobs=problem.jobs,
        machines=problem.machines,
        feasible=feasible,
        objective=objective.name,
        value=None if score is None else units.number(score),
        makespan=value_of("makespan"),
        max_lateness=value_of("max_lateness"),
        lower_bound=units.number(bound),
        gap=None if score is None else units.gap(max(score, bound), bound),
        status="optimal" if optimal else "feasible" if feasible else "infeasible",
        violation_count=violations.count,
        violations=violations.texts,
        operations=shop.working_operations if "operations" in keys else None,
        late_jobs=scorer.late_count(ends) if feasible and "late_jobs" in keys else None,
        total_tardiness=value_of("total_tardiness") if "total_tardiness" in keys else None,
        shop_keys=keys,
    )


def _test(schedule: TimedSchedule, words: Wording, scale: Scale, found: Violations) -> None:
    """Apply every rule, unless the machines' orders allow no times at all."""
    rules: list[CheckRule] = [rule(schedule, words, scale, found) for rule in RULES]
    stuck = [(each, each.stuck_at) for each in schedule.machines if each.stuck_at is not None]
    for machine, at in stuck:
        found.add(
            f"{rules[0].subject(machine, machine.listed, at)} can never start"
            f"{words.on(machine.index)}: the machines' orders wait for each other in a circle"
        )
    if stuck:
        return
    for machine in schedule.machines:
        for rule in rules:
            rule.test_machine(machine)
    for rule in rules:
        rule.test_shop()
