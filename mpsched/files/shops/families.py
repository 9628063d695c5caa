"""The family of each job, on which its changeovers depend."""

from __future__ import annotations

from ...model.errors import quoted
from ..tables.table import Table
from ..values.cell_text import is_error
from ..values.vocabulary import PRODUCT
from .job_schemas import FAMILY
from .known_names import KnownNames, listed, misspelled, name_key
from .order_book import COMPARED_JOBS, OrderBook


def families_of(orders: OrderBook, catalogue: Table | None) -> list[str]:
    """Each job's family, or else its product's, or else its product, or else its name."""
    families = orders.names
    if products := orders.columns.get(PRODUCT):
        families = [text or name for text, name in zip(products.labels(PRODUCT), families)]
    if catalogue:
        families = _looked_up(families, catalogue)
    if not (table := orders.columns.get(FAMILY)):
        return families
    table.columns[FAMILY].refuse_errors(table.grid)
    return [own or other for own, other in zip(_spelled_alike(table), families)]


def _spelled_alike(table: Table) -> list[str]:
    texts, seen = table.labels(FAMILY), dict[str, str]()
    for text in dict.fromkeys(texts):
        if (twin := seen.setdefault(name_key(text), text)) != text:
            table.grid.note(f"the family {quoted(text)} is taken as {quoted(twin)}")
    return [seen[name_key(text)] for text in texts]


def _looked_up(products: list[str], catalogue: Table) -> list[str]:
    """The family that the products table gives each product."""
    known = KnownNames("product", products, "the jobs")
    found: dict[str, str] = {}
    unused = {}
    for row, (text, family) in enumerate(zip(catalogue.labels(PRODUCT), _spelled_alike(catalogue))):
        if (product := known.find(text, catalogue, row)) is None:
            unused[text] = row
        elif is_error(catalogue.columns[FAMILY].texts[row]):
            catalogue.columns[FAMILY].taken([row]).refuse_errors(catalogue.grid)
        elif found.setdefault(product, family) != family:
            raise catalogue.error(row, f"the product {quoted(text)} has two families")
    lacking = [product for product in known.names if product not in found]
    for product in lacking[:COMPARED_JOBS]:
        if near := misspelled(product, unused):
            raise known.unknown(near, catalogue, unused[near])
    if lacking:
        catalogue.grid.warn(
            f"it gives no family for {listed(lacking)}, which is then its own; add a row for it"
        )
    return [found.get(product) or product for product in products]
