"""Declares the tables that say what is to be made: operations, jobs and products."""

from __future__ import annotations

import re
from dataclasses import replace

from ..layouts.job_fields import DUE_FIELD, RELEASE_FIELD, WEIGHT_FIELD
from ..tables.fields import Field, Holds
from ..tables.unused import ALWAYS, NOTHING
from ..values.vocabulary import ALLOWED, DELIVERY, JOB, MACHINE, PROCESSING, PRODUCT, QUANTITY, STEP
from .schemas import LENGTH_FIELD, MACHINE_FIELD, TIMED, ShopSchema

FAMILY, SETUP, PREDECESSOR, SUCCESSOR = "family", "setup", "predecessor", "successor"
LAG = "lag"

_PIECE = re.compile(r"(1([.,]0*)?)?")
_PRODUCT = Field(
    PRODUCT,
    Holds.LABELS,
    "What is made. Its jobs may share one routing.",
    synonyms="product products part partnumber item sku material article model recipe jobtype"
    " producttype parttype routing artikel produkt teil sachnummer materialnummer artikelnummer"
    " teilenummer produit référence producto artículo pieza produto peça prodotto articolo wyrób"
    " изделие продукт 製品 品目 品番 产品 matnr 제품",
    unless="^routing$",
)
_JOB = Field(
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
_FAMILY = Field(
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
_WEIGHT = replace(
    WEIGHT_FIELD,
    pattern=WEIGHT_FIELD.pattern + r"|^(tardiness|tardy|lateness|late|delay) (penalty|cost)",
    first=("weight",),
)
_DELIVERY = Field(DELIVERY, Holds.LENGTHS, "Time after the job, in the makespan.", blank="0")
_OF_THE_JOB = (_PREDECESSOR, _SUCCESSOR, _FAMILY, _WEIGHT, _QUANTITY, RELEASE_FIELD, DUE_FIELD)

OPERATIONS = ShopSchema(
    name="operations",
    called="operations operation ops routings routing routes route steps arbeitspläne"
    " arbeitsplan arbeitsgänge vorgänge gammes operaciones rutas operações roteiros operazioni"
    " cicli operacje операции 工程 工序",
    header="job,step,machine,duration",
    fields=(
        *_OF_THE_JOB,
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
        _PRODUCT,
        _JOB,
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
        Field(
            LAG,
            Holds.LENGTHS,
            "Clock time that passes after the step, with the machine free.",
            synonyms="lag lags timelag lagafter lagh laghrs laghours lagmin lagminutes lagdays",
            pattern=r"^(time )?lag( time)?( in)? "
            r"(s|h|(sec(ond)?|min(ute)?|h(ou)?r|day|week)s?)$",
            unless=r"max|before|\bper\b",
            blank="0",
            # In a list of jobs for one machine, "lag" is a delivery time, as it is to `single`.
            beside=(MACHINE, ALLOWED, STEP),
        ),
        _DELIVERY,
    ),
    refused=(
        (
            r"max\w* (wait|delay|queue|(time )?lag)|lag max|overlap|no wait|^nowait",
            NOTHING,
            "an overlap of steps or a limit on the wait between them",
        ),
        (
            r"\blag\b|min\w* (wait|delay|queue)|(transfer|transport|move|travel|cooling"
            r"|curing|drying) (time|min|h)|liegezeit|transportzeit|ubergangszeit",
            NOTHING,
            "a time between steps; if it passes after the step, call it 'lag' in the operations",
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
        (
            r"\b(wait\w*|queue|delay|cooling|curing|drying|(subcontract|outside|outsourc)\w*"
            r" (processing )?(lead|time|days|weeks|h)\w*)\b(?!.*\b(cost|code|reason|id|no)\b)",
            re.compile(r"\D*|0+([.,:]0+)*\D*"),
            "it holds times; call it 'lag' if they pass after the step",
        ),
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
    fields=(*_OF_THE_JOB, _PRODUCT, _JOB, _DELIVERY),
    refused=OPERATIONS.refused,
)
# A file that is called "products" may as well hold routings or orders.
PRODUCTS = ShopSchema(
    name="products",
    header="product,family",
    without="no product has a family",
    fields=(_FAMILY, replace(_PRODUCT, vague="id name code")),
)
# The columns of the operations that are times of one step, beside its duration.
_OF_THE_STEP = [each for each in OPERATIONS.fields if each not in JOBS.fields]
STEP_TIMES = [each for each in _OF_THE_STEP if each.is_time and each.name != PROCESSING]
