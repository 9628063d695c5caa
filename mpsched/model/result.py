"""What a run reports, in the user's own units."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .objectives import OBJECTIVES, Makespan
from .schedule import Schedule
from .units import Number

# What only some results speak of. The others hold None, and leave the key out.
FIGURES = ("within_eps", "best_common_order", "operations", "late_jobs", "total_tardiness")


@dataclass(frozen=True)
class Stage:
    """One algorithm's part in a run: the best value it reached, and the time it took."""

    name: str
    value: Number
    seconds: float


@dataclass(frozen=True)
class Progress:
    """The state of a run at one moment. `value` and `gap` are None before the first schedule."""

    stage: str
    value: Number | None
    lower_bound: Number
    gap: float | None
    seconds: float


@dataclass(frozen=True, repr=False)
class Result:
    """A schedule, its value and a proved bound. docs/commands.md explains each field."""

    problem: str
    jobs: int
    machines: int
    algorithm: str
    objective: str
    makespan: Number
    max_lateness: Number | None
    lower_bound: Number
    gap: float | None
    status: str
    within_eps: bool | None
    best_common_order: bool | None
    stopped_by: str
    seconds: float
    backend: str
    processes: int
    seed: int
    stages: list[Stage]
    schedule: Schedule
    notes: list[str] = field(default_factory=list)
    history: list[Progress] = field(default_factory=list)
    operations: int | None = None
    late_jobs: int | None = None
    total_tardiness: Number | None = None
    # What `value` gives. A result that is built by hand may leave it out.
    objective_value: Number | None = None

    @property
    def value(self) -> Number:
        """The objective's value."""
        if self.objective_value is not None:
            return self.objective_value
        return self.makespan if self.max_lateness is None else self.max_lateness

    def to_dict(self) -> dict[str, Any]:
        """The keys and values of ``--json``."""
        absent = (key for key in FIGURES if getattr(self, key) is None)
        left_out = ("schedule", "notes", "history", "objective_value", *absent)
        fields = {key: value for key, value in vars(self).items() if key not in left_out}
        fields["value"] = self.value
        fields["seconds"] = round(self.seconds, 4)
        fields["stages"] = [
            {**vars(stage), "seconds": round(stage.seconds, 4)} for stage in self.stages
        ]
        return fields

    def __repr__(self) -> str:
        return (
            f"Result({self.objective}={self.value}, lower_bound={self.lower_bound}, {self.status})"
        )

    def __str__(self) -> str:
        size = _count(self.jobs, "job") + " on " + _count(self.machines, "machine")
        facts = [
            ("problem", size),
            (self.objective.replace("_", " "), self.value),
            ("lower bound", self.lower_bound),
            ("gap", self.gap_text()),
            ("status", self._verdict()),
            ("time", f"{self.seconds:.2f} s ({self.backend}, {_count(self.processes, 'process')})"),
        ]
        if self.objective != Makespan.name:
            facts.insert(4, ("makespan", self.makespan))
        width = max(len("value"), *(len(str(stage.value)) for stage in self.stages), 0)
        names = max(12, *(len(stage.name) for stage in self.stages), 0)
        lines = [f"{label:<14}{text}" for label, text in facts]
        lines += ["", f"{'stage':<{names}}  {'value':>{width}}  seconds"]
        lines += [
            f"{stage.name:<{names}}  {stage.value!s:>{width}}  {stage.seconds:7.2f}"
            for stage in self.stages
        ]
        return "\n".join(lines)

    def gap_text(self) -> str:
        """The distance to the bound, as the summary words it."""
        return OBJECTIVES[self.objective].gap_text(self.value, self.lower_bound, self.gap)

    def _verdict(self) -> str:
        if self.status == "optimal":
            return "optimal (proved)"
        remarks = []
        if self.best_common_order:
            remarks.append("proved no worse than the best common order")
        if self.within_eps:
            remarks.append("proved within 1+eps of optimal")
        if self.stopped_by != "finished":
            remarks.append("stopped by " + self.stopped_by.replace("_", " "))
        return "feasible" + (f" ({'; '.join(remarks)})" if remarks else "")


def _count(number: int, noun: str) -> str:
    plural = "es" if noun.endswith("s") else "s"
    return f"{number:,} {noun}{'' if number == 1 else plural}"
