"""What a batch shows while it runs."""

from __future__ import annotations

import sys
import time
from datetime import timedelta

from ..batch.campaign import Campaign
from ..batch.tasks import Item, Outcome
from ..report.text import printable
from . import console

BAR_WIDTH = 24


class Display:
    """Notes and errors on standard error, above a bar on a terminal or among lines for a log."""

    def __init__(self, campaign: Campaign, plain: bool, quiet: bool) -> None:
        self._campaign, self._plain, self._quiet = campaign, plain, quiet
        self._live = console.is_terminal(sys.stderr) and not (plain or quiet)
        self._started = time.monotonic()
        self._noted: set[str] = set()
        self._drawn = 0
        self._draw()

    def note(self, text: str) -> None:
        if text not in self._noted:
            self._noted.add(text)
            self.erase()
            console.notes([text], self._quiet)
            self._draw()

    def report(self, item: Item, outcome: Outcome) -> None:
        label = f"{item.file} {item.instance}".strip()
        if error := outcome.fields.get("error"):
            named = error if item.file in error and not item.instance else f"{label}: {error}"
            console.tell(f"failed: {printable(named)}\n")
        for text in outcome.notes:
            self.note(text if item.file in text else f"{label}: {text}")
        if self._plain:
            console.tell(f"{self._count()}  {printable(label)}  {outcome.fields['status']}\n")
        self._draw()

    def erase(self) -> None:
        if self._drawn:
            console.tell("\r" + " " * self._drawn + "\r")
            self._drawn = 0

    def close(self) -> None:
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
        self._drawn = len(line)
