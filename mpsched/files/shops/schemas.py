"""What a shop's tables are declared with: `ShopSchema`, and the fields that several have."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ..layouts.job_fields import DUE_FIELD, RELEASE_FIELD, WEIGHT_FIELD
from ..tables.fields import Field, Holds, Schema
from ..values.vocabulary import (
    DELIVERY,
    JOB,
    MACHINE,
    PLACE_WORDS,
    PROCESSING,
    PRODUCT,
    QUANTITY,
    STEP,
    TOTAL_TIME,
)

FAMILY, SETUP, GROUP, COUNT = "family", "setup", "group", "count"
BEFORE, AFTER, PREDECESSOR, SUCCESSOR = "from", "to", "predecessor", "successor"
DAYS, HOURS, WORKING, DATE, START, END = "days", "hours", "working", "date", "start", "end"

# Parts of patterns for headings.
TIMED = "time|zeit|dauer|temps|tiempo|tempo|duration|min$|minutes|hours|hrs"
REMARK = "descr|text|bezeichnung|status|libelle"

PRODUCT_FIELD = Field(
    PRODUCT,
    Holds.LABELS,
    "What is made. Its jobs may share one routing.",
    synonyms="product products part partnumber item sku material article model recipe jobtype"
    " producttype parttype routing artikel produkt teil sachnummer materialnummer artikelnummer"
    " teilenummer produit référence producto artículo pieza produto peça prodotto articolo wyrób"
    " изделие продукт 製品 品目 品番 产品 matnr 제품",
    unless="^routing$",
)
JOB_FIELD = Field(
    JOB,
    Holds.LABELS,
    "The name of an order.",
    synonyms="of nof noof ofnumber mo fa ordre numéroof ordem commessa 注文 製番 工单 aufnr",
    unless=r"\b(line|type|item|position)\b|^(process|activity)$",
    first=(
        r"\b(job|work ?order|wo|mo|of)\b|^(prod|manuf|mfg|shop|fertigung)",
        r"^(?!sales|customer|purchase|kunden).*(orde[rnm]|ordre|auftrag)|\b(lot|batch)\b",
        r"^(?!task|(id|name)$)",
    ),
)
FAMILY_FIELD = Field(
    FAMILY,
    Holds.LABELS,
    "What changeovers depend on. By default, the product.",
    pattern=r"famil|famiglia|rodzina|rust(gruppe|klasse)"
    r"|(set ?up|changeover) (group|class|type|code|key|category)",
    unless="machine",
)
_QUANTITY = Field(
    QUANTITY,
    Holds.NUMBERS,
    "The number of pieces.",
    synonyms="stückzahl losgröße losgroesse auftragsmenge sollmenge amount ordersize 수량",
    pattern=r"^(no|number|num) of (parts|pieces|units|items)$",
    vague="volume",
    unless=r"\b(base|scrap(ped)?|rejected|done|completed?|confirmed|delivered|shipped|produced|min"
    r"|max|unit|per)\b|basis",
    first=("open|remaining|rest|offen",),
)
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
# In the other tables, a group will do for a machine.
PLACE_FIELD = replace(MACHINE_FIELD, stand_ins=(), vague=f"{PLACE_WORDS} group gruppe groupe grupo")
_PREDECESSOR = Field(
    PREDECESSOR,
    Holds.LABELS,
    "The step before. It may only repeat the order of the steps.",
    pattern=r"predec|preced|^preds?\b|depend|prerequis|vorg(a|ae)nger|anteced|^after\b"
    r"|^prev(ious)? (op|step|task|job|order)",
)
_SUCCESSOR = Field(
    SUCCESSOR,
    Holds.LABELS,
    "The step after. It may only repeat the order of the steps.",
    pattern=r"succes+[oe]|nachfolger|^next (op|step|task|job|order)|^parent|^feeds",
)
LENGTH_FIELD = Field(
    PROCESSING, Holds.LENGTHS, "The time taken.", stand_ins=(TOTAL_TIME,), blank="0"
)
START_FIELD = Field(
    START,
    Holds.MOMENTS,
    "When it begins.",
    blank="0",
    signed=True,
    synonyms="с начало 開始 开始",
    pattern=r"\b(start|begin|anfang|debut|inicio|inizio|from|opens?\b|von|desde)|beginn|^(od|de)$",
)
END_FIELD = Field(
    END,
    Holds.MOMENTS,
    "When it is over.",
    blank="0",
    signed=True,
    synonyms="по до конец 終了 结束",
    pattern=r"\b(ende?s?|finish|stop|until|till|to|closes?|bis|fin|fine|fim|hasta)\b|ende$"
    r"|^(do|a|end ?(time|date))$",
)
_WEIGHT = replace(
    WEIGHT_FIELD,
    pattern=WEIGHT_FIELD.pattern + r"|^(tardiness|tardy|lateness|late|delay) (penalty|cost)",
    first=("weight",),
)
DELIVERY_FIELD = Field(DELIVERY, Holds.LENGTHS, "Time after the job, in the makespan.", blank="0")
JOB_FIELDS = (_PREDECESSOR, _SUCCESSOR, FAMILY_FIELD, _WEIGHT, _QUANTITY, RELEASE_FIELD, DUE_FIELD)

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
