"""What a batch shows while it runs."""

from __future__ import annotations

import sys
import time
from datetime import timedelta

from ..batch.campaign import Campaign
from ..batch.tasks import BatchInstance, InstanceReport
from ..model.notes import prefixed, warnings_in
from ..report.safe_text import printable
from . import console

BAR_WIDTH = 24


class BatchDisplay:
    """Notes and errors on standard error, above a bar on a terminal or among lines for a log."""

    def __init__(self, campaign: Campaign, plain: bool, quiet: bool) -> None:
        self._campaign, self._plain, self._quiet = campaign, plain, quiet
        self._live = console.is_terminal(sys.stderr) and not (plain or quiet)
        self._started = time.monotonic()
        self._noted: set[str] = set()
        self._bar_length = 0
        self._draw()

    def note(self, text: str) -> None:
        """Show a note, unless it has been shown before."""
        if text not in self._noted:
            self._noted.add(text)
            self.erase()
            console.notes([text], self._quiet)
            self._draw()

    def show(self, instance: BatchInstance, report: InstanceReport) -> None:
        """Show the error and the notes of an instance that has ended, and the new count."""
        label = f"{instance.file} {instance.name}".strip()
        if error := str(report.cells.get("error", "")):
            named = error if instance.file in error and not instance.name else f"{label}: {error}"
            console.tell(f"failed: {printable(named)}\n")
        for text in dict.fromkeys([*warnings_in(report.notes), *report.notes]):
            self.note(text if instance.file in text else prefixed(label, text))
        if self._plain:
            console.tell(f"{self._count()}  {printable(label)}  {report.cells['status']}\n")
        self._draw()

    def erase(self) -> None:
        """Take the bar off the terminal, to make way for other text."""
        if self._bar_length:
            console.tell("\r" + " " * self._bar_length + "\r")
            self._bar_length = 0

    def close(self) -> None:
        """Put the final counts in the bar's place."""
        self.erase()
        campaign = self._campaign
        counts = {
            "failed": campaign.failed,
            "done earlier": campaign.skipped,
            "still to do": campaign.total - campaign.finished,
        }
        others = "".join(f", {count} {label}" for label, count in counts.items() if count)
        if not self._quiet:
            console.tell(f"{campaign.solved} solved{others}\n")

    def _count(self) -> str:
        return f"{self._campaign.finished}/{self._campaign.total}"

    def _draw(self) -> None:
        if not self._live:
            return
        campaign = self._campaign
        bar = "#" * (BAR_WIDTH * campaign.finished // campaign.total)
        line = f"[{bar:-<{BAR_WIDTH}}] {self._count()}"
        if campaign.solved:
            each = (time.monotonic() - self._started) / campaign.solved
            left = timedelta(seconds=round(each * (campaign.total - campaign.finished)))
            line += f"  about {left} left"
        line = line[: console.columns(sys.stderr) - 1]
        self.erase()
        console.tell(line)
        self._bar_length = len(line)
