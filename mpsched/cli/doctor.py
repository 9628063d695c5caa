"""`mpsched doctor`: show what this machine allows."""

from __future__ import annotations

from dataclasses import asdict

import click

from ..engine.probe import HostFacts, examine
from ..report.safe_text import json_text, printable
from . import console, options

EXAMPLES = """\b
Examples:
  mpsched doctor
  srun --cpus-per-task 8 mpsched doctor --json
"""


@click.command(epilog=EXAMPLES)
@options.as_json
def doctor(as_json: bool) -> None:
    """Try numpy, shared memory and worker processes, and show which mode runs will use."""
    facts = examine()
    console.say(json_text(asdict(facts)) if as_json else _summary(facts))


def _summary(facts: HostFacts) -> str:
    memory = facts.usable_memory_mb
    lines = [
        ("python", f"{facts.python} on {facts.platform}"),
        ("backend", f"numpy {facts.numpy}" if facts.backend == "numpy" else "plain Python"),
        ("psutil", facts.psutil or "not available"),
        ("usable CPUs", f"{facts.usable_cpus} of {facts.host_cpus}"),
        ("usable memory", "unknown" if memory is None else f"{memory:,} MB"),
        ("shared memory", "works" if facts.shared_memory else "does not work"),
        ("start method", f"{facts.start_method}, {'works' if facts.workers_start else 'refused'}"),
        ("mode", f"up to {facts.processes} {facts.mode}" if facts.processes > 1 else facts.mode),
        *(("note", printable(note)) for note in facts.notes),
    ]
    return "\n".join(f"{label:<15}{text}" for label, text in lines)
