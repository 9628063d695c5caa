"""`auto` for a flow shop: quick schedules and bounds first, and then rounds of search."""

from __future__ import annotations

from ...model.features import FLOW_SHOP, allows, serves
from ..run import Run
from ..shifting import automatic_setup
from .beams import BeamPass
from .bottleneck import shifting_bottleneck
from .idle_bound import raise_idle_bound
from .incumbent import CommonOrder
from .johnson import johnson
from .line import Line
from .neh import insertion_seconds, neh
from .portfolio import LinePortfolio
from .slope import slope_order

NEH_SHARE = 0.01
# From this many jobs for each machine, a shop is mostly decided at its two ends.
LONG_SHOP = 40
END_SECONDS = 0.6
PLAIN_END_OPERATIONS = 100_000


@allows(FLOW_SHOP)
def solve_automatically(line: Line, run: Run) -> None:
    search, has_exact_rule = run.search, serves(johnson, line)
    wanted = not has_exact_rule or run.options.grain or run.options.subsolver
    if wanted and (planned := automatic_setup(line.machines, line.jobs, run)):
        shifting_bottleneck(line, *planned)
    if has_exact_rule:
        johnson(line, run)
    if search.proved:
        return
    common = CommonOrder(line, run)
    portfolio = LinePortfolio(line, common, run)
    with search.stage("slope"):
        common.offer(slope_order(line))
    if run.is_open():
        raise_idle_bound(line, run)
    within_reach = run.vectorized or line.jobs * line.machines <= PLAIN_END_OPERATIONS
    if run.is_open() and within_reach and line.jobs >= LONG_SHOP * line.machines:
        with search.stage("beam"):
            portfolio.run_passes([BeamPass("ends", min(END_SECONDS, run.horizon() / 3))], 1)
    affordable = NEH_SHARE * run.horizon()
    if run.is_open() and line.jobs * insertion_seconds(line, line.jobs / 2) < affordable:
        with search.stage("neh"):
            common.offer(neh(line, run.budget))
    if run.is_open():
        portfolio.run()
