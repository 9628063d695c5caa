"""What the checker found, as JSON keys and as text."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..model.notes import HasNotes
from ..model.objectives import OBJECTIVES
from ..model.units import Number

_SHOP_KEYS = ("operations", "late_jobs", "total_tardiness")


@dataclass(frozen=True, repr=False)
class Verdict(HasNotes):
    """The keys of ``check --json``. An infeasible schedule has no value and no gap."""

    problem: str
    jobs: int
    machines: int
    feasible: bool
    objective: str
    value: Number | None
    makespan: Number | None
    max_lateness: Number | None
    lower_bound: Number
    gap: float | None
    status: str
    violation_count: int
    violations: list[str]
    operations: int | None
    late_jobs: int | None
    total_tardiness: Number | None
    # Those of the last three that this instance speaks of.
    shop_keys: list[str]
    # What was guessed in reading the instance and the schedule.
    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.feasible

    def __repr__(self) -> str:
        found = f"{self.objective}={self.value}" if self else f"violations={self.violation_count}"
        return f"Verdict({found}, {self.status})"

    def to_dict(self) -> dict[str, object]:
        left_out = {"shop_keys", "notes", *_SHOP_KEYS}.difference(self.shop_keys)
        found = {key: value for key, value in vars(self).items() if key not in left_out}
        return {**found, "warnings": list(map(str, self.warnings))}

    def __str__(self) -> str:
        warnings = "\n".join(f"warning: {text}" for text in self.warnings)
        return "\n\n".join(filter(None, [self._findings(), warnings]))

    def _findings(self) -> str:
        if self.value is None:
            count, unlisted = self.violation_count, self.violation_count - len(self.violations)
            lines = [f"infeasible: {count:,} violation{'s' * (count > 1)}", *self.violations]
            return "\n  ".join(lines + [f"and {unlisted:,} more"] * (unlisted > 0))
        objective, unproved = OBJECTIVES[self.objective], self.status != "optimal"
        facts: dict[str, object] = {
            "status": "feasible" if unproved else "feasible and optimal",
            objective.label(): self.value,
        }
        facts.setdefault("makespan", self.makespan)
        facts.setdefault("late jobs", self.late_jobs)
        facts["lower bound"] = f"{self.lower_bound}{' (solving may prove more)' * unproved}"
        gap = objective.gap_text(max(self.value, self.lower_bound), self.lower_bound, self.gap)
        facts["gap"] = "at most " * unproved + gap
        width = max(14, len(objective.label()) + 2)
        return "\n".join(f"{key:<{width}}{text}" for key, text in facts.items() if text is not None)
