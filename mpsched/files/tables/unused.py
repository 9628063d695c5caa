"""What to say of the columns and tables that a reader leaves unused: a warning if they matter."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...model.columns import largest, smallest
from ...model.errors import quoted
from ..grids.grid import SAMPLE_CELLS, Grid, has_value, value_count
from ..values.clock import parse_duration
from ..values.headings import label_kind
from ..values.meanings import meaning, says_time
from ..values.vocabulary import DETAIL, DUE, PROCESSING, QUANTITY, RELEASE, TOTAL, TOTAL_TIME
from .cells import BLANKS, Cells, is_missing
from .fields import phrase
from .moments import holds_moments
from .split import header_of

# Cells that ask for nothing.
NOTHING = re.compile(r"(0+([.,:]0+)*\s?[a-z%]*|no|n|false|nein|non)?", re.IGNORECASE)
ONE = re.compile(r"(1([.,]0*)?|100([.,]0*)?\s?%?)?")
ALWAYS = re.compile(r"(0|1|y|yes|true|ja|24/7|100\s?%?)?", re.IGNORECASE)
_PLANNED = (PROCESSING, RELEASE, DUE, QUANTITY)
_NOT_BEGUN = re.compile(
    r"open|new|released?|rel|crtd|created|planned|firm( planned)?|scheduled|ready|waiting|pending"
    r"|queued|to ?do|not[ _]?started|active|ok|offen|neu|frei(gegeben)?|geplant|ouvert|abiert[oa]",
    re.IGNORECASE,
)
_PROGRESS = re.compile(
    r"status|^((op|operation|step|job|order|wo) )?state$"
    r"|\b(statut|etat|estado|stato|done|compl(ete|eted|etion)?|finished|started"
    r"|remaining|left|produced|reported|actual|hold|closed|cancell?ed|ist)\b|progress|avance"
    r"|(qty|quantity) (confirmed|good|made|shipped|delivered|received)|erledigt|fortschritt"
    r"|(confirmed|good|shipped|delivered|received) (qty|quantity)"
    r"|r(u|ue)ck(ge)?meld|(gut|rest|ist)menge|статус|状态|状態|進捗"
)
_WAITS = re.compile(
    r"\b(lead|wait\w*|queue|delay|lag|days?|hours?|hrs|weeks?|tage|jours|dias|delai|plazo|attente"
    r"|espera)\b|leadtime|subcontract|outside|outsourc|fremd"
)
_NEEDS = re.compile(
    r"^(set ?up )?(crew|tool|tooling|fixture|mou?ld|jig|operator|worker|werkzeug)s?"
    r"( (id|no|nr|code|size))?$"
)


def asks_for_more(cells: Cells, harmless: re.Pattern[str] = NOTHING) -> bool:
    """Whether any cell is filled with something else than `harmless`."""
    return any(_says_something(text) and not harmless.fullmatch(text) for text in _texts(cells))


def _holds_times(cells: Cells) -> bool:
    """Whether a column has lengths of time other than 0, by its heading or by its cells."""
    role, heading = cells.meaning.role, phrase(cells.heading)
    is_sum = role in (TOTAL, TOTAL_TIME) and not _WAITS.search(heading)
    is_measure = role in (DETAIL, QUANTITY) or re.search("cost|price|rate", heading)
    if is_sum or is_measure or holds_moments(cells, with_date=True):
        return False
    timed = says_time(cells.heading) or _WAITS.search(heading)
    filled = [text for text in _texts(cells) if _says_something(text)]
    if timed:
        return any(re.search(r"\d", text) for text in filled)
    # A size such as "12 m" would pass for minutes.
    spelled = (re.search(r"(?i)[a-z]{3}|[hd]$", t) and parse_duration(t, ".") for t in filled)
    return bool(filled) and all(spelled)


def why_it_matters(cells: Cells) -> str:
    """What any table's unused column may mean for the plan, and what to do. "" if nothing."""
    heading = phrase(cells.heading)
    if _PROGRESS.search(heading) and cells.meaning.role != TOTAL_TIME:
        advice = "all work is planned in full, so take out what is done, and delete the column"
        return f"it holds progress; {advice}" * asks_for_more(cells, _NOT_BEGUN)
    if _holds_times(cells):
        return "it holds times; add them to the durations or make them steps, and delete the column"
    if _NEEDS.search(heading) and asks_for_more(cells):
        return "a step may have to wait for these; delete the column to plan with machines alone"
    return ""


def note_unused(grid: Grid, reasons: dict[Cells, str]) -> None:
    """A warning for each column that has a reason to matter, and one line for the harmless ones."""
    harmless = []
    for cells, reason in reasons.items():
        if reason:
            grid.warn(f"{cells.label} is ignored, but {reason}")
        elif "prio" in phrase(cells.heading):
            grid.note(
                f"{cells.label} is ignored, since 1 may be the highest or the lowest; to use it, "
                "call it 'weight', with larger numbers for the jobs that matter more"
            )
        elif cells.meaning.role in (TOTAL, TOTAL_TIME):
            grid.note(f"{cells.label} is ignored: it holds totals")
        else:
            harmless.append(cells)
    if names := _names(harmless):
        grid.note(f"columns {names} are ignored" if harmless[1:] else f"column {names} is ignored")


def looks_wanted(table: Grid) -> bool:
    """Whether an unused table seems to hold times, dates, quantities or progress."""
    rows = table.rows[:SAMPLE_CELLS]
    body, headings = [row for row in rows if has_value(row)], header_of(rows)
    if not body or not headings:
        return sum(value_count(row) > 1 for row in body) > 1 or (
            bool(body) and meaning(table.title).role in _PLANNED
        )
    start = next(at for at, cell in enumerate(body[0].cells) if cell)
    columns = [Cells.down(body, at, heading) for at, heading in enumerate(headings, start)]
    return meaning(table.title).role in _PLANNED or any(
        why_it_matters(cells)
        or (not cells.is_text and (cells.meaning.role in _PLANNED or label_kind(cells.heading)))
        for cells in columns
    )


def note_unused_table(grid: Grid, other: Grid, unless: str = "") -> None:
    """`unless` says how to have it used."""
    title = f", {quoted(other.title)}," if other.title else ""
    text = f"a second table{title} is ignored{unless}; it starts on line {other.rows[0].line}"
    if other.name != grid.name:
        text = f"sheet {quoted(other.title)} is ignored{unless}"
    if not unless and looks_wanted(other):
        grid.warn(f"{text}; if it matters, merge it into the main table, or else delete it")
    else:
        grid.note(text)


def _names(columns: Sequence[Cells]) -> str:
    return ", ".join(quoted(c.heading) if c.heading else str(c.place) for c in columns)


def _says_something(text: str) -> bool:
    return text not in BLANKS and not is_missing(text) and not NOTHING.fullmatch(text)


def _texts(cells: Cells) -> set[str]:
    """The different cells. Of many plain numbers, the smallest and the largest stand for all."""
    found: set[str] = set()
    for part in cells.parts:
        if part.plain:
            values, places = part.plain.digits.values, part.plain.digits.places
            found.update(f"{end(values) / 10**places:g}" for end in (smallest, largest))
        else:
            found.update(part.texts())
    return found
