"""Shorthands for the tests of the instance readers."""

import io
from decimal import Decimal
from operator import itemgetter
from pathlib import Path

import pytest

from mpsched import InputError, read_flowshop, read_shop, read_single
from mpsched.files.read import Source

FORMS = Path(__file__).parent / "files" / "forms"


def source(content):
    return Source("in.csv", content if isinstance(content, bytes) else content.encode())


def single(content, **options):
    return read_single(source(content), **options)


def shop(content, **options):
    return read_flowshop(source(content), **options)


def jobs(problem):
    """A row for each job in the file's units: r, p and q or d, or the time on each machine."""
    columns = [[int(tick) for tick in column] for column in problem.ticks]
    if problem.latest_due is not None:
        columns[2] = [problem.latest_due - tail for tail in columns[2]]
    return [[problem.scale.number(tick) for tick in row] for row in zip(*columns)]


def exact(text):
    """Rows of exact numbers, written as "0 1.5 2 / 3 4 5"."""
    return [[Decimal(word) for word in row.split()] for row in text.split("/")]


def notes(problem):
    return "\n".join(problem.notes)


def refusal(read, content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return str(caught.value)


def workbook(prepare=None, **sheets):
    """An .xlsx file with these rows on these sheets. `prepare` may change the book first."""
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    if prepare:
        prepare(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def general(content=None, **settings):
    """A shop from one file, or from one for each keyword that ends in _csv."""
    names = [key for key in settings if key.endswith("_csv")]
    files = [Source(f"{key[:-4]}.csv", settings.pop(key).encode()) for key in names]
    return read_shop(*([] if content is None else [source(content)]), *files, **settings)


def routes(problem):
    """Each job's steps that take time, written as "Saw 3 > Mill 2|Drill 4"."""
    view, steps = problem.view(), {}
    for name, machine in sorted(zip(problem.machine_names, view.machines), key=itemgetter(0)):
        for job, step, time in zip(machine.job, machine.step, machine.time):
            if time:
                way = f"{name} {problem.scale.number(int(time))}"
                steps.setdefault(job, {}).setdefault(step, []).append(way)
    return {
        name: " > ".join("|".join(ways) for _, ways in sorted(steps.get(job, {}).items()))
        for job, name in enumerate(problem.job_names)
    }
