"""What a heading says that its column is about, and how surely."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from .clock import parse_unit
from .headings import BRACKETS, LONGEST_HEADING, heading_unit, heading_words
from .vocabulary import (
    ALLOWED,
    DATE_WORDS,
    DELIVERY,
    DETAIL,
    FILLERS,
    INDEX,
    JOB,
    LIKELY_HEADINGS,
    MACHINE,
    OTHER_UNITS,
    PROCESSING,
    QUANTITY,
    RELEASE,
    STEP,
    SURE_HEADINGS,
    TELLING_WORDS,
    TOTAL,
    TOTAL_TIME,
    folded,
    word_set,
)

# Of several columns with one role, the one with the highest rank is used.
SURE, LIKELY, POSSIBLE, STAND_IN, LAST_RESORT = 5, 4, 3, 2, 1

# When an order was placed, which is its release if nothing else is.
ORDERED_WORDS = word_set(
    "ordered placed entered entry booked created creation received receipt bestelldatum"
    " auftragsdatum auftragseingang eingang eingangsdatum"
)
# With a unit or a word for time, these mean processing, unless one of the next set stands by.
WORK_WORDS = word_set(
    "run running work working machine machining production prod cycle est estimated estimate std"
    " standard planned required needed labour labor operation op process job task print build"
    " manufacturing mfg piece unit traitement fabrication usinage operatoire proceso produccion"
    " ejecucion lavorazione processamento laufzeit fertigungszeit arbeitszeit maschinenzeit"
    " produktionszeit vorgabezeit stuckzeit aufwand"
)
NOT_WORK_WORDS = word_set(
    "setup set changeover lead wait waiting queue start end finish completion idle down slack flow"
)
TIME_WORDS = word_set("time times duration zeit dauer temps duree tiempo duracion tempo czas")
CALENDAR_WORDS = word_set("date dates datetime datum fecha fechas data by from ab")
IDENTIFIER_WORDS = word_set("id no nr num number code ref reference nummer numero codigo")
# Anywhere in a heading, these say that its numbers are no times ...
MEASURE_WORDS = word_set(
    "percent percentage pct perc prozent pourcentage porcentaje yield scrap defect defects reject"
    " rejects efficiency utilization utilisation oee temperature temp temperatur temperatura"
    " celsius fahrenheit degc humidity ausschuss ausbeute rendement rebut taux rendimiento merma"
    " tasa scarto resa precio prix cout costo coste revenue margin discount amount rpm serial"
    " barcode температура 温度"
)
# ... and these do so at its end or before "of".
MEASURE_NOUNS = word_set(
    "rate ratio share size count units width height depth thickness diameter area volume mass"
    " speed pressure voltage power energy level score rank rating grade factor value loss waste"
    " pallets boxes parts items operators workers breite hohe dicke largeur ancho nombre"
)
# German joins such a noun to the end of a word.
MEASURE_ENDINGS = tuple(word_set(
    "menge zahl quote anteil temperatur gewicht preis kosten große grosse groesse wert"
))  # fmt: skip
# "Scrap removal" and "Temperature test" are places of work.
ACTIVITY_WORDS = word_set(
    "test testing check checking inspection control removal sorting treatment press station"
)
ALLOWING_WORDS = word_set(
    "allowed eligible eligibility compatible capable qualified possible alternative alternatives"
    " alternate alt candidate permitted suitable feasible options can zulassige erlaubte mogliche"
    " geeignete autorisees possibles eligibles compatibles permitidas elegibles posibles"
)

# In "Oven 200°C", the sign belongs to a name.
_MEASURE_SIGN = re.compile(r"(?<!\d)[%‰°℃℉€$£¥]")
_PER = r"(?:/\s*|(?<![a-z])(?:per|pro|je|par|por)[ _]?)"
_PER_TIME = re.compile(_PER + r"(?:h|hr|hour|min|minute|s|sec|day|stunde|heure|hora)\b")
_PER_PIECE = re.compile(
    _PER + r"(?:piece|pc|unit|part|item|ea|stuck|stk|pieza|unidad)|each|cycle|stuckzeit|unit[ _]?t"
    r"|unitair|unitari|einzelzeit|ciclo"
)


class Meaning(NamedTuple):
    """A role from `vocabulary`, or None, with its rank."""

    role: str | None
    rank: int

    @property
    def sure(self) -> bool:
        return self.rank == SURE


@lru_cache(maxsize=1024)
def meaning(heading: str) -> Meaning:
    if len(heading) > LONGEST_HEADING:
        return Meaning(None, 0)
    # LaTeX's dollars are no currency, and the ring of "N°" is no degree.
    heading = re.sub(r"\b[Nn]°", "no ", re.sub(r"\$(.+)\$", r"\1", heading))
    words = heading_words(BRACKETS.sub(" ", heading))
    if heading in ("#", "№") or words[:1] == ["unnamed"]:
        return Meaning(INDEX, SURE)
    if _is_measure(heading, words):
        counted = QUANTITY in map(SURE_HEADINGS.get, heading_words(heading))
        return Meaning(QUANTITY if counted else DETAIL, LIKELY)
    timed = says_time(heading)
    found = _listed(heading, words, timed) or _described(heading, words, timed)
    if not timed and _is_identifier(heading, words):
        return _identified(words, found)
    if found.role == PROCESSING and is_per_piece(heading):
        return Meaning(PROCESSING, LAST_RESORT)
    return found


def is_per_piece(heading: str) -> bool:
    return bool(_PER_PIECE.search(folded(heading)))


def says_time(heading: str) -> bool:
    """Whether a heading has a unit of time or a word for time."""
    words = heading_words(heading)
    named = any(word in TIME_WORDS or word.endswith(("zeit", "dauer")) for word in words)
    return named or "h:mm" in heading.lower() or heading_unit(heading) is not None


def _is_measure(heading: str, words: list[str]) -> bool:
    """Whether the column holds percentages, temperatures, sizes or the like."""
    text = folded(heading)
    if words[:1] in (["length"], ["width"], ["height"]) and text.endswith(("(m)", "[m]", "_m")):
        return True
    if says_time(heading) and "%" not in text and not _PER_TIME.search(text):
        return False
    units = re.findall(r"(?<![a-z\d])(?<!\d )[a-z]+", text)[1:]
    if _MEASURE_SIGN.search(heading) and not heading_unit(heading):
        return True
    if OTHER_UNITS.intersection(units):
        return True
    if not words or ACTIVITY_WORDS.intersection(words) or "".join(words) in SURE_HEADINGS:
        return False
    named = [word for word in words if not word.isdigit() and len(word) > 1] or words
    noun = words[0] if words[1:2] in (["of"], ["de"], ["per"]) else named[-1]
    if noun in MEASURE_NOUNS or noun.endswith(MEASURE_ENDINGS):
        return True
    return any(word in MEASURE_WORDS or SURE_HEADINGS.get(word) == QUANTITY for word in words)


def _listed(heading: str, words: list[str], timed: bool) -> Meaning | None:
    """The role of the whole heading, without its unit and its fillers."""
    if words[:1] == ["est"] and len(words) > 1:
        return None
    if len(words) > 1 and parse_unit(words[-1]):
        words = words[:-1]
    kept = [word for word in words if word not in FILLERS]
    # "Job duration" is a duration, and "Job ID" a job.
    bare = [word for word in kept if SURE_HEADINGS.get(word) not in (JOB, STEP)]
    keys = ["".join(words), "".join(kept), "".join(bare)]
    dated = bool(CALENDAR_WORDS.intersection(words))
    if words[-1:] in (["date"], ["dates"]):
        keys.insert(1, "".join(bare) + "date")
    for rank, roles in ((SURE, SURE_HEADINGS), (LIKELY, LIKELY_HEADINGS)):
        for role in filter(None, map(roles.get, keys)):
            if role in (JOB, MACHINE, STEP) and dated:
                return Meaning(RELEASE, LAST_RESORT)
            if role in (JOB, MACHINE, STEP) and timed:
                return Meaning(PROCESSING, LIKELY)
            if dated and role in (PROCESSING, DELIVERY) and rank == LIKELY:
                return None
            return Meaning(TOTAL_TIME if role == TOTAL and timed else role, rank)
    if len(words) == 1 and parse_unit(words[0]) and len(words[0]) > 1:
        return Meaning(PROCESSING, LIKELY)
    symbols = [inside for inside in BRACKETS.findall(heading) if inside in ("r", "p", "q")]
    return Meaning(SURE_HEADINGS[symbols[0]], SURE) if symbols else None


def _described(heading: str, words: list[str], timed: bool) -> Meaning:
    """The role that some of the heading's words suggest."""
    present = set(words)
    roles = set(map(SURE_HEADINGS.get, words))
    if present & ALLOWING_WORDS and not timed:
        places = MACHINE in roles or present & {"resources", "lines", "stations", "centers", "on"}
        if places or "".join(words) in ("allowed", "eligible", "eligibility", "alternatives"):
            return Meaning(ALLOWED, SURE)
    work = timed and not present & NOT_WORK_WORDS
    if role := next((role for word, role in TELLING_WORDS.items() if word in present), None):
        return Meaning(TOTAL_TIME if role == TOTAL and work else role, LIKELY)
    if work and present & WORK_WORDS and not present & CALENDAR_WORDS:
        return Meaning(PROCESSING, POSSIBLE)
    dated = present & CALENDAR_WORDS or any(word.endswith(("termin", "datum")) for word in words)
    for word, role in DATE_WORDS.items():
        if word in present and (dated or word in ("promised", "available", "disponible")):
            return Meaning(role, POSSIBLE)
    if present & ORDERED_WORDS or (dated and JOB in roles):
        return Meaning(RELEASE, LAST_RESORT)
    return Meaning(PROCESSING, POSSIBLE) if work and PROCESSING in roles else Meaning(None, 0)


def _is_identifier(heading: str, words: list[str]) -> bool:
    """Whether a heading such as "Delivery No" or "Run #" asks for a label, not a time."""
    if not words or words[-1].isdigit():
        return False
    ends = {words[0], words[-1]}
    return (
        bool(ends & IDENTIFIER_WORDS)
        or heading.endswith("#")
        or words[-1].endswith(("nummer", "nr"))
    )


def _identified(words: list[str], found: Meaning) -> Meaning:
    if found.role in (JOB, MACHINE, STEP, INDEX, DETAIL, QUANTITY, ALLOWED):
        return found
    subject = "".join(word for word in words if word not in IDENTIFIER_WORDS | FILLERS)
    if JOB in (SURE_HEADINGS.get(subject), LIKELY_HEADINGS.get(subject)):
        return Meaning(JOB, LIKELY)
    return Meaning(INDEX, POSSIBLE)
