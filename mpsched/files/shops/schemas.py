"""What a shop's tables are declared with: `ShopSchema`, and the fields that several have."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..tables.fields import Field, Holds, Schema
from ..values.vocabulary import MACHINE, PLACE_WORDS, PROCESSING, STEP, TOTAL_TIME

# Parts of patterns for headings.
TIMED = "time|zeit|dauer|temps|tiempo|tempo|duration|min$|minutes|hours|hrs"
REMARK = "descr|text|bezeichnung|status|libelle"

MACHINE_FIELD = Field(
    MACHINE,
    Holds.LABELS,
    "A machine, or a group of them.",
    synonyms="ressource poste postedecharge postedetravail centrodetrabajo recurso stanowisko"
    " 設備 设备 arbpl 설비 기계",
    pattern=r"\b(machines?|wo?r?k ?(cent(er|re)|cn?tr)|resource|maschine|station)\b"
    r"|equipment|^maschinen|arbeitsplatz",
    unless=f"{TIMED}|{REMARK}|cost|rate|count|number of|speed",
    stand_ins=(STEP,),
    vague=f"{PLACE_WORDS} tool toolgroup activity",
    first=(r"^(machine|maschine|maquina)s?( (id|no|nr|code|number))?$", r"^(?!stage)"),
)
LENGTH_FIELD = Field(
    PROCESSING, Holds.LENGTHS, "The time taken.", stand_ins=(TOTAL_TIME,), blank="0"
)

# A pattern for headings, the cells under them that ask for nothing, and what to say of the others.
Unusable = tuple[tuple[str, re.Pattern[str], str], ...]


@dataclass(frozen=True, eq=False)
class ShopSchema(Schema):
    """One kind of table. Its `name` is its keyword in `Shop`, and `header` is an example.

    A file or a sheet is of this kind if it is `called` so, or has the fields that are required.
    `without` says what holds if there is none, and `in_parts` that there may be several.
    A column that fits no field is an error if it is `refused`, and gets a warning if `doubtful`.
    """

    name: str = ""
    called: str = ""
    header: str = ""
    without: str = ""
    in_parts: bool = False
    refused: Unusable = ()
    doubtful: Unusable = ()
