"""A shop's files as grids, each under the name that says which table it is."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from ...model.errors import quoted
from ..grids.grid import SAMPLE_CELLS, Grid
from ..grids.load import EmptyFileError, read_grids
from ..grids.workbook import read_workbook
from ..text.source import Source
from .limits import MAX_PAIRS, require_pairs
from .machine_schemas import SETUPS
from .recognise import kind_by_name

TABLE_FILE = re.compile(
    r"[^.~].*\.(csv|tsv|txt|dat|tab|json|fjs|xls[xm]?|ods)(\.gz)?", re.IGNORECASE
)
# Files that hold tables, whatever they are called ...
_OTHER_TABLES = re.compile(
    r"[^.~].*\.(xlsb|xlt[xm]?|fods|numbers|gsheet|parquet|pq|feather|arrow|avro|orc|jsonl|ndjson"
    r"|dbf|psv|(csv|tsv|json)\.(zip|bz2|xz|zst))",
    re.IGNORECASE,
)
# ... and those that do so if they are called like one, as folders may be too.
_OTHER_FILES = re.compile(
    r"[^.~][^.]*(\.(xml|ya?ml|toml|pdf|docx?|zip|7z|gz|pkl|pickle|db|sqlite3?|mdb|accdb|ics))?",
    re.IGNORECASE,
)


class Unread(Source):
    """What seems to be a table in a folder, but has a format that cannot be read."""


def file_stem(path: str) -> str:
    return re.sub(r"(\.[A-Za-z]{2,4}){1,2}$", "", os.path.basename(path))


def unread_tables(folder: str | os.PathLike[str]) -> list[Unread]:
    """One that was saved again in a format that can be read is not missed."""
    names = sorted(os.listdir(folder))
    files = [name for name in names if os.path.isfile(os.path.join(folder, name))]
    read = {name.partition(".")[0].lower() for name in files if TABLE_FILE.fullmatch(name)}
    return [
        Unread(os.path.join(folder, name), b"")
        for name in names
        if (stem := name.partition(".")[0]).lower() not in read
        if _OTHER_TABLES.fullmatch(name) or (_OTHER_FILES.fullmatch(name) and kind_by_name(stem)[1])
    ]


def titled_grids(sources: Sequence[Source], encoding: str | None) -> list[Grid]:
    """A grid has its sheet's name, or else its file's. One without rows stands for a lost table."""
    grids: list[Grid] = []
    for source in sources:
        if isinstance(source, Unread):
            name = os.path.basename(source.name)
            cause = f"is in {quoted(name)}, which is no CSV or .xlsx file and cannot be read"
            grids.append(Grid(source.name, [], title=name.partition(".")[0], caveat=cause))
            continue
        filled, empty = _grids_in(source, encoding)
        if not filled and len(sources) == 1:
            raise EmptyFileError(f"{source.name}: the file is empty")
        own = filled or empty or [Grid(source.name, [])]
        if len(own) == 1 and sources[1:] and not kind_by_name(own[0].title)[1]:
            own[0].title = file_stem(source.name)
        grids += own + (empty if filled else [])
    return grids


def _grids_in(source: Source, encoding: str | None) -> tuple[list[Grid], list[Grid]]:
    """Those with rows, and the empty or hidden sheets that are called like a table."""
    if source.data.startswith(b"PK\x03\x04"):
        sheets = read_workbook(source.data, source.name)
        # A hidden sheet, which has a caveat, counts only under just a table's name.
        empty = ((sheet, *kind_by_name(sheet.title)) for sheet in sheets if not sheet.rows)
        named = [sheet for sheet, kind, exact in empty if exact or (kind and not sheet.caveat)]
        return [sheet for sheet in sheets if sheet.rows], named
    _refuse_many_changeovers(source)
    try:
        return read_grids(source, encoding), []
    except EmptyFileError:
        return [], []


def _refuse_many_changeovers(source: Source) -> None:
    """Lines and separators show that a file has too many, long before it is parsed."""
    data = source.data
    is_text = not data.startswith((b"\x1f\x8b", b"[", b"{"))
    if len(data) > MAX_PAIRS and is_text and kind_by_name(file_stem(source.name)) == (SETUPS, True):
        lines = max(1, data.count(b"\n") - data.count(b"\n\n") - data.count(b"\n\r\n") - 1)
        # Beside tabs or semicolons, commas are decimal marks.
        width = next(filter(None, (data.count(mark) // lines for mark in (b"\t", b";", b","))), 0)
        is_matrix = width > SAMPLE_CELLS
        require_pairs(Grid(source.name, []), lines * (width - 1 if is_matrix else 1))
