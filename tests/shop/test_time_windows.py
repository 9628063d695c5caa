"""A large plan is improved part by part, by a placer that fills gaps and switches machines."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from tiny_shops import OBJECTIVES, Tiny, tiny_shop, with_lags, with_links

import mpsched
from mpsched.model.budget import Budget
from mpsched.model.schedule import Schedule
from mpsched.plans.parts import ShopPart
from mpsched.plans.placer import Placer, bookings, changeover_times, earliest_plan, is_feasible
from mpsched.plans.timing import plan_of
from mpsched.solvers import any_shop
from mpsched.solvers.general import tuning
from mpsched.solvers.general.annealing import anneal
from mpsched.solvers.general.changes import Changes
from mpsched.solvers.general.keyed_plan import KeyedPlan
from mpsched.solvers.general.later_work import LaterWork
from mpsched.solvers.general.penalty import penalty_for


def mixed_shop(seed):
    generator = random.Random(seed)
    shop = tiny_shop(generator, 40, extras=True, jobs=10, machines=3)
    return (with_lags(generator, with_links(generator, shop)) if seed % 2 else shop).problem()


def graph_and_plan(problem, objective="total_tardiness", rule="fifo"):
    """The plan's order is that of its starts."""
    goal = problem.objective(objective)
    result = mpsched.solve(problem, objective=objective, algorithm=rule, backend="python")
    plan = plan_of(goal, result.schedule.columns)
    return goal.graph, plan._replace(order=sorted(plan.order, key=plan.start.__getitem__))


def part_of(graph, plan, first, stop):
    placer, steps = Placer(graph), plan.order[first:stop]
    placer.place(bookings(graph, plan.order[:first], plan.machine))
    part = ShopPart(graph, steps, plan.end, placer.states())
    return part, part.share_of(plan, steps)


def test_a_part_is_a_shop_with_the_times_of_the_whole(trials):
    for seed in trials(30):
        graph, plan = graph_and_plan(mixed_shop(seed))
        cuts = sorted(random.Random(seed).sample(range(graph.size + 1), 2))
        part, own = part_of(graph, plan, *cuts)
        assert earliest_plan(part.graph, own.order, own.machine) == own


def test_a_window_never_holds_up_later_work(trials):
    changed = 0
    for seed in trials(30):
        graph, plan = graph_and_plan(mixed_shop(seed))
        first, stop = graph.size // 4, 3 * graph.size // 4
        later = LaterWork(graph, penalty_for(graph, graph.score(plan.end)))
        if seed % 3:
            later.add(plan, plan.order[stop:], with_slack=False)
        else:
            later.hold(plan, plan.order[stop:])
        part, own = part_of(graph, plan, first, stop)
        budget = Budget(work=0.01)
        found = anneal(part.graph, own, later.penalty(part), (1, 0.1), random.Random(seed), budget)
        changed += found.end != own.end
        before = plan.end[:]
        part.write_into(plan, first, found)
        after = earliest_plan(graph, plan.order, plan.machine).end
        assert all(after[step] == before[step] for step in plan.order[:first])
        assert all(after[step] <= before[step] for step in plan.order[stop:])
    assert changed >= 5


def busy_shop(jobs):
    generator = random.Random(1)
    table = {(a, b): generator.randint(3, 12) for a in range(4) for b in range(4) if a != b}
    routes = [
        [{at: generator.randint(1, 20)} for at in generator.sample(range(5), 4)]
        for _ in range(jobs)
    ]
    release = [11 * job for job in range(jobs)]
    due = [date + generator.randint(40, 120) for date in release]
    weight, family = ([generator.randint(low, 3) for _ in routes] for low in (1, 0))
    return Tiny(routes, release, due, weight, family, changeovers={0: table, 1: table}).problem()


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_windows_gain_on_a_large_shop(objective, monkeypatch):
    monkeypatch.setattr(any_shop, "offer_tuned_rule", lambda graph, run: None)
    problem = busy_shop(any_shop.WINDOW_STEPS // 4)
    options = {"objective": objective, "backend": "python", "work_limit": 0.3}
    result = mpsched.solve(problem, tidy=False, **options)
    *rules, windows = result.stages
    assert windows.name == "windows" and result.stopped_by == "work_limit"
    assert mpsched.check(problem, result).value == result.value < min(each.value for each in rules)


def shop_of_like_machines(generator):
    shop = tiny_shop(generator, 40, extras=True, jobs=10, machines=3)
    for route in shop.routes:
        route[:] = [
            dict.fromkeys(generator.choice([(0, 1), (2,)]), generator.randint(1, 9)) for _ in route
        ]
    shop.changeovers[1] = shop.changeovers.get(0, {})
    return shop.problem()


def test_filled_gaps_and_switched_machines_give_true_plans(trials):
    seen = Counter()
    for seed in trials(24):
        generator = random.Random(seed)
        problem = mixed_shop(seed) if seed % 3 else shop_of_like_machines(generator)
        graph, plan = graph_and_plan(problem)
        keyed = KeyedPlan(graph, plan)
        kinds = Changes(keyed, generator).kinds
        for _ in range(20):
            if change := generator.choice(kinds)(generator.randrange(graph.size)):
                keyed.trial(change)
                keyed.keep_trial()
                plan = keyed.plan(keyed.placed)
                assert is_feasible(graph, plan)
                assert keyed.placer.changeover_time == sum(changeover_times(graph, plan))
                booked = [(each[0], each[1]) for each in keyed.order]
                seen["switched"] += any(plan.machine[step] != at for step, at in booked)
                in_turn = earliest_plan(graph, [step for step, _ in booked], plan.machine)
                seen["filled"] += in_turn.end != plan.end
        result = mpsched.solve(problem, algorithm="fifo", backend="python")
        result = replace(result, schedule=Schedule(plan, problem, result.schedule.objective))
        assert mpsched.check(problem, result).value == graph.score(plan.end)
    assert seen["switched"] and seen["filled"]


def test_the_tuned_rule_gives_up_where_it_gains_nothing(monkeypatch):
    graph, _ = graph_and_plan(busy_shop(40))
    plans, dispatch = [], tuning.dispatch
    monkeypatch.setattr(tuning, "dispatch", lambda *given: plans.append(1) or dispatch(*given))

    def tried(rival):
        plans.clear()
        tuned = tuning.tune(graph, tuning.first_settings(graph), 0, rival, Budget())
        return len(plans), graph.score(tuned.plan.end)

    patient, best = tried(float("inf"))
    assert patient > tuning.PATIENCE
    assert tried(best // 2)[0] <= 3
