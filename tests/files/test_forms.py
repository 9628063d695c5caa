"""The sample files in forms/, as they are and as other programs would save them."""

import csv
import gzip
import io

import pytest
from reading import FORMS, jobs, refusal, shop, single

import mpsched

with open(FORMS / "expected.csv", newline="") as stream:
    EXPECTED = list(csv.DictReader(stream))
GOOD = [row for row in EXPECTED if row["value"]]
BAD = [row for row in EXPECTED if not row["value"]]


def file_name(row):
    return row["file"]


def read(row):
    if row["command"] == "flowshop":
        return mpsched.read_flowshop(FORMS / row["file"])
    columns = row["options"].removeprefix("--columns ") or None
    return mpsched.read_single(FORMS / row["file"], columns=columns)


@pytest.mark.once
@pytest.mark.parametrize("row", GOOD, ids=file_name)
def test_sample_has_its_optimum(row, backend):
    problem = read(row)
    common_order = {"permutation": True} if row["command"] == "flowshop" else {}
    result = mpsched.solve(problem, backend=backend, **common_order)
    assert result.jobs == int(row["jobs"])
    assert float(getattr(result, row["key"])) == pytest.approx(float(row["value"]), abs=1e-6)
    assert problem.notes or not row["says"].startswith("note")


@pytest.mark.parametrize("row", BAD, ids=file_name)
def test_bad_sample_is_refused_with_file_and_cause(row):
    place, _, cause = refusal(read, row).partition(row["file"])
    assert place.startswith(str(FORMS)) and row["says"] in cause


def written(rows, delimiter=",", end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
    return text.getvalue()


def numbers_as(spell, rows):
    return [[spell(cell) if cell.isdigit() else cell for cell in row] for row in rows]


def with_header(header, rows):
    return written([header, *rows[1:]])


SAVED = {
    "utf-8 mark": lambda rows: written(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: written(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 without mark": lambda rows: written(rows).encode("utf-16-le"),
    "utf-16 big-endian": lambda rows: written(rows).encode("utf-16-be"),
    "utf-32": lambda rows: written(rows).encode("utf-32"),
    "windows-1252": lambda rows: written(rows, ";").encode("cp1252"),
    "decomposed accents": lambda rows: written(rows).replace("è", "e\u0300"),
    "gzip": lambda rows: gzip.compress(written(rows).encode()),
    "mac line ends": lambda rows: written(rows, end="\r"),
    "doubled returns": lambda rows: written(rows, end="\r\r\n"),
    "no last line end": lambda rows: written(rows).rstrip(),
    "bars": lambda rows: written(rows, "|"),
    "all quoted": lambda rows: written(rows, quoting=csv.QUOTE_ALL),
    "spaces around cells": lambda rows: written(rows).replace(",", " , "),
    "aligned": lambda rows: "".join("".join(f"{c:20}" for c in row) + "\n" for row in rows),
    "markdown": lambda rows: "```\n" + "|---|\n".join(f"| {' | '.join(r)} |\n" for r in rows),
    "declared separator": lambda rows: "sep=;\n" + written(rows, ";"),
    "titles": lambda rows: "Plan for week 11\nExported,2027-03-01 08:00\n\n" + written(rows),
    "comments": lambda rows: "# made by hand, in a hurry\n" + written(rows) + "# end\n",
    "blank rows": lambda rows: written(rows).replace("\n", "\n\n,,,\n  \n"),
    "footer": lambda rows: written(rows) + "\nPrinted by planning\n",
    "totals": lambda rows: written([*rows, ["Total", *["1"] * (len(rows[0]) - 1)]]),
    "margins": lambda rows: written([["", *row, ""] for row in rows], ";"),
    "index column": lambda rows: written([[i - 1 if i else "", *r] for i, r in enumerate(rows)]),
    "remarks": lambda rows: written([[*r, "ok, go" if i else "By"] for i, r in enumerate(rows)]),
    "columns reversed": lambda rows: written([row[::-1] for row in rows]),
    "capitals": lambda rows: with_header([cell.upper() for cell in rows[0]], rows),
    "group names above": lambda rows: written([["", "Times"], *rows]),
    "row of dashes": lambda rows: written([rows[0], ["", *"-" * (len(rows[0]) - 1)], *rows[1:]]),
    "point zero": lambda rows: written(numbers_as("{}.0".format, rows)),
    "decimal commas": lambda rows: written(numbers_as("{},00".format, rows), ";"),
    "quoted decimal commas": lambda rows: written(numbers_as("{},0".format, rows)),
    "exponents": lambda rows: written(numbers_as(lambda cell: f"{int(cell):.2E}", rows)),
    "units in cells": lambda rows: written(numbers_as("{} min".format, rows)),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize(
    "name", ["single-clean", "single-due-dates", "single-clock-times", "flow-clean", "flow-long"]
)
def test_saved_again_it_is_the_same_instance(name, way):
    text = (FORMS / f"{name}.csv").read_text(encoding="utf-8")
    read = single if name.startswith("single") else shop
    clean, again = read(text), read(SAVED[way](list(csv.reader(io.StringIO(text)))))
    assert jobs(again) == jobs(clean)
    assert list(again.job_names) == list(clean.job_names)


@pytest.mark.parametrize("name", ["single-clean.csv", "flow-clean.csv", "flow-long.csv"])
def test_clean_sample_needs_no_guess(name):
    read = single if name.startswith("single") else shop
    assert read((FORMS / name).read_bytes()).notes == []
