"""The family of each job, on which its changeovers depend."""

from __future__ import annotations

from ...model.errors import quoted
from ..tables.table import Table
from ..values.cell_text import is_error
from ..values.vocabulary import PRODUCT
from .known_names import KnownNames, listed, name_key
from .order_book import COMPARED_JOBS, OrderBook
from .schemas import FAMILY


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
    seen: dict[str, str] = {}
    for text in dict.fromkeys(table.labels(FAMILY)):
        if (twin := seen.setdefault(name_key(text), text)) != text:
            table.grid.note(f"the family {quoted(text)} is taken as {quoted(twin)}")
    return [seen[name_key(text)] or other for text, other in zip(table.labels(FAMILY), families)]


def _looked_up(products: list[str], catalogue: Table) -> list[str]:
    """The family that the products table gives each product."""
    known = KnownNames("product", products, "the jobs")
    found: dict[str, str] = {}
    spellings: dict[str, str] = {}
    unused = {}
    for row, (text, family) in enumerate(zip(*map(catalogue.labels, (PRODUCT, FAMILY)))):
        twin = spellings.setdefault(name_key(family), family)
        if twin != family:
            catalogue.grid.note(f"the family {quoted(family)} is taken as {quoted(twin)}")
        if (product := known.find(text, catalogue, row)) is None:
            unused[text] = row
        elif is_error(catalogue.columns[FAMILY].texts[row]):
            catalogue.columns[FAMILY].taken([row]).refuse_errors(catalogue.grid)
        elif found.setdefault(product, twin) != twin:
            raise catalogue.error(row, f"the product {quoted(text)} has two families")
    lacking = [product for product in known.names if product not in found]
    for product in lacking[:COMPARED_JOBS]:
        if near := KnownNames("product", unused, "").misspelled(product):
            raise known.unknown(near, catalogue, unused[near])
    if lacking:
        catalogue.grid.warn(
            f"it gives no family for {listed(lacking)}, which is then its own; add a row for it"
        )
    return [found.get(product) or product for product in products]
