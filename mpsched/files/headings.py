"""What the name of a column says: its role, its unit, and whether it names a job or a machine."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from .clock import parse_unit

JOB, RELEASE, PROCESSING, DELIVERY, DUE = "job", "release", "processing", "delivery", "due"
MACHINE, STEP, INDEX, TOTAL, DETAIL = "machine", "step", "index", "total", "detail"
LONGEST_HEADING = 80


def _lookup(words_by_role: dict[str, str]) -> dict[str, str]:
    return {word: role for role, words in words_by_role.items() for word in words.split()}


# Keys are a heading's words run together, in lower case and without accents.
_SURE = _lookup({
    JOB: "job jobs j task tasks order orders workorder wo id pid name auftrag auftrage tache"
    " auftragsnummer commande trabajo tarea pedido orden zadanie zlecenie lavoro ordine заказ",
    RELEASE: "r rj ri release releases released releasedate releasetime rel ready arrival arrivals"
    " arrive arrives at head heads available availability availablefrom earliest earlieststart est"
    " notbefore freigabe freigabezeit ankunft ankunftszeit bereitstellung arrivee disponibilite"
    " llegada liberacion rilascio chegada przygotowanie поступление",
    PROCESSING: "p pj pi pt processing processingtime proc proctime ptime processtime duration"
    " durations dur burst bt cpuburst runtime servicetime executiontime exectime machiningtime"
    " dauer bearbeitung bearbeitungszeit bearbeitungsdauer duree duracion duracao durata"
    " procesamiento wykonanie czaswykonania длительность",
    DELIVERY: "q qj qi delivery deliverytime tail tails postprocessing nachlauf nachlaufzeit"
    " lieferzeit livraison entrega dostarczenie",
    DUE: "d dj di dd due duedate duedates dueby deadline deadlines deliverydate deliverby needby"
    " neededby requiredby promised promisedate termin liefertermin lieferdatum fallig falligkeit"
    " frist echeance datelimite vencimiento fechalimite fechaentrega scadenza prazo срок",
    MACHINE: "machine machines resource station workstation workcenter workcentre stage processor"
    " equipment maschine maschinen arbeitsplatz maquina macchina maszyna станок",
    STEP: "step operation op sequence seq position pos opseq routing arbeitsgang schritt",
    INDEX: "index idx no nr num number n i row unnamed sno lp",
    TOTAL: "total totals grandtotal subtotal sum sums rowsum average avg mean summe gesamt"
    " gesamtzeit gesamtsumme somme suma razem totale totaal итого всего 合计 合計",
    DETAIL: "weight weights w wj priority prio quantity qty cost price profit penalty value note"
    " notes customer client comment comments remark remarks description status colour color type"
    " category family group instance seed gewicht menge prioritat kunde bemerkung",
})  # fmt: skip
# Headings that usually, but not always, have the role.
_LIKELY = _lookup({
    JOB: "part item product batch lot label sku process activity project article artikel teil"
    " produkt piece produit",
    RELEASE: "start starts begin from submit submitted received created beginn debut inicio",
    PROCESSING: "t time times length run service execution exec work effort cycle machining"
    " production zeit temps tiempo tempo czas время",
    DELIVERY: "del deliv shipping transport transit cooling cooldown drying post lag",
    DUE: "target latest latestfinish latestend finishby shipdate",
})  # fmt: skip
# Words that give a longer heading its likely role, the most telling first.
_TELLING = _lookup({
    TOTAL: "total sum",
    DUE: "due deadline",
    RELEASE: "release arrival ready earliest",
    DELIVERY: "delivery tail",
    DETAIL: "weight priority quantity qty cost price",
    PROCESSING: "processing duration burst",
})  # fmt: skip
SUFFIXES = {"time", "times", "date", "dates", "datetime", "timestamp", "id", "no", "nr", "number"}
_FILLERS = {*SUFFIXES, "name", "num", "code", "of", "de", "in", "at", "on", "the", "j", "i"}
_FILLERS |= {"ts", "epoch", "unix", "utc"}
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_NUMBERED = re.compile(r"(\D*)(\d{1,9})(\D*)")
_STEMS = _lookup({
    MACHINE: "m mc mach machine maschine maquina maszyna stage station step op operation ws wc",
    JOB: "j job task order auftrag part product item",
})  # fmt: skip


class Meaning(NamedTuple):
    role: str | None
    sure: bool


def meaning(heading: str) -> Meaning:
    if len(heading) > LONGEST_HEADING:
        return Meaning(None, False)
    words = _words(_BRACKETS.sub(" ", heading))
    if heading in ("#", "№") or words[:1] == ["unnamed"]:
        return Meaning(INDEX, True)
    if len(words) > 1 and parse_unit(words[-1]):
        words.pop()
    kept = [word for word in words if word not in _FILLERS]
    # "Job duration" is a duration, and "Job ID" a job.
    bare = [word for word in kept if _SURE.get(word) not in (JOB, STEP)]
    keys = ["".join(words), "".join(kept), "".join(bare)]
    if words[-1:] in (["date"], ["dates"]):
        keys.insert(1, "".join(bare) + "date")
    timed = bool({"time", "times", "date"} & set(words)) or heading_unit(heading) is not None
    for sure, roles in ((True, _SURE), (False, _LIKELY)):
        for role in filter(None, map(roles.get, keys)):
            if timed and role in (JOB, MACHINE, STEP):
                return Meaning(RELEASE if "date" in words else PROCESSING, False)
            return Meaning(role, sure)
    if len(words) == 1 and parse_unit(words[0]) and len(words[0]) > 1:
        return Meaning(PROCESSING, False)
    for inside in _BRACKETS.findall(heading):
        if inside in ("r", "p", "q"):
            return Meaning(_SURE[inside], True)
    return Meaning(next((role for word, role in _TELLING.items() if word in words), None), False)


def heading_unit(heading: str) -> str | None:
    """The unit in "Duration (min)", "duration_min", "Duration in minutes" or "Minutes"."""
    heading = heading[:LONGEST_HEADING]
    if re.search(r"(?<![h:])mm?:ss", heading.lower()):
        return "minutes"
    if re.search(r"hh?:mm", heading.lower()):
        return None
    for inside in _BRACKETS.findall(heading):
        for word in _words(inside):
            # "Due (d)" gives the field's symbol for a due date, not days.
            if parse_unit(word) and not (word == "d" and re.search("due|deadl", heading.lower())):
                return parse_unit(word)
    words = _words(_BRACKETS.sub(" ", heading))
    if not words or (len(words[-1]) == 1 and not _has_letter_unit(words, heading)):
        return None
    return parse_unit(words[-1])


def _has_letter_unit(words: list[str], heading: str) -> bool:
    """A last letter is a unit in "duration_h", but a name in "Machine H" or "due d"."""
    named = len(words) > 1 and _SURE.get(words[0]) not in (MACHINE, JOB)
    return named and heading[-1].islower() and words[-1] in "hsm"


def label_kind(label: str) -> str | None:
    """MACHINE for such as "M1" or "p_machine2", JOB for such as "J1" or "Job A"."""
    words = _words(_BRACKETS.sub(" ", label[:LONGEST_HEADING]))
    for stem, mark in zip(words, words[1:]):
        is_letter = len(mark) == 1 and len(stem) > 2 and label.rstrip()[-1].isupper()
        if stem in _STEMS and (mark.isdigit() or is_letter):
            return _STEMS[stem]
    return None


def kinds_named(heading: str) -> list[str]:
    """The axes that a corner cell such as "Job \\ Machine" names, in its order."""
    roles = [_SURE.get(word) for word in _words(heading[:LONGEST_HEADING])]
    return [role for role in dict.fromkeys(roles) if role in (JOB, MACHINE)]


def numbering(labels: Sequence[str]) -> list[int] | None:
    """The numbers of labels that differ only in them and leave no gap, such as M2, M1, M3."""
    found = [_NUMBERED.fullmatch(_BRACKETS.sub("", label).strip().lower()) for label in labels]
    parts = [match.groups() for match in found if match]
    if len(parts) < len(labels) or len({(before, after) for before, _, after in parts}) != 1:
        return None
    numbers = [int(number) for _, number, _ in parts]
    first = min(numbers)
    return numbers if first < 2 and sorted(numbers) == [*range(first, first + len(parts))] else None


def is_total(label: str) -> bool:
    """Whether a row's label announces a summary, as "Total:" or "Sum of times" does."""
    words = _words(label[:LONGEST_HEADING])
    if label.strip() in ("Σ", "∑") or _SURE.get("".join(words)) == TOTAL:
        return True
    spaced = " " in label and not any(map(str.isdigit, words))
    return spaced and bool(words) and _SURE.get(words[0]) == TOTAL


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = unicodedata.normalize("NFKD", text.lower())
    return _WORD.findall("".join(letter for letter in letters if not unicodedata.combining(letter)))
