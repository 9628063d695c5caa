"""Declares the tables that say what is to be made: operations, jobs and products."""

from __future__ import annotations

import re
from dataclasses import replace

from ..tables.fields import Field, Holds
from ..tables.unused import ALWAYS, NOTHING
from ..values.vocabulary import ALLOWED, JOB, PROCESSING, PRODUCT, STEP
from .schemas import (
    DELIVERY_FIELD,
    FAMILY_FIELD,
    JOB_FIELD,
    JOB_FIELDS,
    LENGTH_FIELD,
    MACHINE_FIELD,
    PRODUCT_FIELD,
    SETUP,
    TIMED,
    ShopSchema,
)

_PIECE = re.compile(r"(1([.,]0*)?)?")

OPERATIONS = ShopSchema(
    name="operations",
    called="operations operation ops routings routing routes route steps arbeitspläne"
    " arbeitsplan arbeitsgänge vorgänge gammes operaciones rutas operações roteiros operazioni"
    " cicli operacje операции 工程 工序",
    header="job,step,machine,duration",
    fields=(
        *JOB_FIELDS,
        Field(
            SETUP,
            Holds.LENGTHS,
            "Time on the machine before the first piece.",
            synonyms="наладка 段取り 段取時間 准备时间",
            pattern=r"\bset ?up|changeover|^r(u|ue)st|reglage|prepara|attrezzaggio|przezbroj"
            r"|^prep (time|min|h)",
            unless="cost|kosten",
            blank="0",
        ),
        PRODUCT_FIELD,
        JOB_FIELD,
        Field(
            ALLOWED,
            Holds.LABELS,
            "Further machines that may run the step.",
            pattern="^(ausweich|alternativ)(masch|arbeitspl)",
        ),
        MACHINE_FIELD,
        replace(
            LENGTH_FIELD,
            help="The time for each piece.",
            synonyms="te einzelzeit ciclo 작업시간 가공시간",
            pattern=r"^(run|time|min(ute)?s?|h(ou)?rs?|sec(ond)?s?|zeit|temps|tiempo|tempo)"
            r"( \w+)? (per|je|pro|par|por|unitaire|unitario)\b|^(tempo|tiempo) (de )?ciclo"
            r"|^(min(ute)?s?|h(ou)?rs?|sec(ond)?s?) (pcs?|piece|unit|part|ea|stk?|stuck)$",
            unless="actual|^ist",
        ),
        Field(
            STEP,
            Holds.LABELS,
            "Steps run in rising number. Rows of one step are alternatives.",
            synonyms="task order stage ag avo folge reihenfolge étape phase fase paso etapa"
            " secuencia operación operação operazione operacja krok операция шаг 工程"
            " 工順 工序 vornr 공정",
            pattern=r"\b(op|oper|operation|step|seq|sequence|task|stage)\b",
            unless=f"{TIMED}|status|type|count|cost|date",
            first=("seq|folge|order|index|position", "step|schritt"),
            beside=(JOB, PRODUCT),
        ),
        DELIVERY_FIELD,
    ),
    refused=(
        (
            r"\blag\b|(min|max)\w* (wait|delay|queue)|(transfer|transport|move|travel|cooling"
            r"|curing|drying) (time|min|h)|liegezeit|transportzeit|ubergangszeit"
            r"|overlap|no wait|^nowait",
            NOTHING,
            "a time between steps; make it a step on a group with enough machines",
        ),
        (r"tear ?down|abrust", NOTHING, "a time after each step; add it to the setup"),
        (
            r"(requir|need|second|shared)\w* (operator|worker|tool|fixture|mou?ld|skill)"
            r"|(operator|worker|tool|fixture|mou?ld|skill)s? (requir|need)|second\w* resource",
            NOTHING,
            "a second resource, but a step takes only its machine",
        ),
        (r"^(fixed|pinned|locked|frozen)\b", NOTHING, "a fixed place in the plan"),
        (r"^base (qty|quantity)|basismenge", _PIECE, "a time for several pieces; give it for one"),
    ),
    doubtful=(
        (r"^(per|price unit|time basis)$", _PIECE, "times may be for so many pieces"),
        (r"^(pause|pre ?empt\w*|interrupt\w*)$", ALWAYS, "any step may pause between shifts"),
    ),
)
JOBS = ShopSchema(
    name="jobs",
    called="jobs job orders order workorders orderbook demand aufträge auftraege fertigungsaufträge"
    " commandes ordres pedidos órdenes trabajos ordens ordini zlecenia заказы 注文 订单",
    header="job,product,quantity,release,due",
    without="only the operations describe the jobs",
    fields=(*JOB_FIELDS, PRODUCT_FIELD, JOB_FIELD, DELIVERY_FIELD),
    refused=OPERATIONS.refused,
)
# A file that is called "products" may as well hold routings or orders.
PRODUCTS = ShopSchema(
    name="products",
    header="product,family",
    without="no product has a family",
    fields=(FAMILY_FIELD, replace(PRODUCT_FIELD, vague="id name code")),
)
# The columns of the operations that are times of one step, beside its duration.
STEP_TIMES = [
    each
    for each in OPERATIONS.fields
    if each.is_time and each not in JOBS.fields
    if each.name != PROCESSING
]
