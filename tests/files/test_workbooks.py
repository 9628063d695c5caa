"""What a workbook holds besides its values: formulas, hidden and merged cells, and an epoch."""

import io
import zipfile
from datetime import datetime

import pytest
from reading import exact, jobs, notes, refusal, shop, single, workbook

MATRIX = [["job", "Cut", "Weld"], ["A", 5, 6], ["B", 7, 8]]


def with_stored_value(content, value, recalculate):
    """As a program that stores a value with each formula would have saved it."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            for empty in (b"<v></v>", b"<v />", b"<v/>"):
                data = data.replace(empty, b"<v>%d</v>" % value)
            new.writestr(name, data if recalculate else data.replace(b'fullCalcOnLoad="1"', b""))
    return changed.getvalue()


@pytest.mark.parametrize(
    "read, rows",
    [
        (single, [["job", "r", "p"], ["A", 0, 5], ["B", "=B2+4", 3]]),
        (single, [["job", "start", "p"], ["A", "=1", 5], ["B", "=2", 3]]),
        (single, [["job", "p"], [1, 5], ["=A2+1", 3]]),
        (single, [["r", "p"], [0, 5], ["=A2", "=B2"]]),
        (shop, [["job", "Cut", "Weld"], ["A", 5, "=B2*2"], ["B", 7, "=B3*2"]]),
        (shop, [[5, "=A1"], [7, "=A2"]]),
        (shop, [["job", "machine", "time"], ["A", "X", 1], ["=A2", "Y", 2]]),
    ],
)
def test_formulas_that_were_never_calculated_are_refused(read, rows):
    content = workbook(Plan=rows)
    for saved in (content, with_stored_value(content, 0, recalculate=True)):
        message = refusal(read, saved)
        assert "formula" in message and "save" in message


@pytest.mark.parametrize("value, recalculate", [(0, False), (4, True)])
def test_a_calculated_formula_is_its_value(value, recalculate):
    content = workbook(Plan=[["r", "p"], ["=B2-1", 5]])
    assert jobs(single(with_stored_value(content, value, recalculate))) == [[value, 5, 0]]


def test_an_uncalculated_total_does_no_harm():
    rows = [[*MATRIX[0], "Total"], ["A", 5, 6, "=1"], ["B", 7, 8, "=1"], ["Total", "=1", "=1"]]
    assert jobs(shop(workbook(Plan=rows))) == [[5, 6], [7, 8]]


def test_hidden_rows_and_columns_are_used_with_a_note():
    def hide(book):
        book["Plan"].row_dimensions[3].hidden = True
        book["Plan"].row_dimensions[9].hidden = True
        book["Plan"].column_dimensions.group("B", "C", hidden=True)

    problem = shop(workbook(hide, Plan=MATRIX))
    assert jobs(problem) == [[5, 6], [7, 8]]
    assert "row 3 is hidden" in notes(problem) and "columns B, C are hidden" in notes(problem)


@pytest.mark.parametrize(
    "rows, areas, expected",
    [
        (MATRIX, "C2:C3", "5 6 / 7 6"),
        (MATRIX, "B2:C2", "5 5 / 7 8"),
        ([["Week 9"], *MATRIX], "A1:C1", "5 6 / 7 8"),
        ([["job", "Times"], [None, "Cut", "Weld"], *MATRIX[1:]], "A1:A2 B1:C1", "5 6 / 7 8"),
        ([MATRIX[0], [], *MATRIX[1:]], "A1:A2 B1:B2 C1:C2", "5 6 / 7 8"),
        ([[a, b, None, c] for a, b, c in MATRIX], "B1:C1 B2:C2 B3:C3", "5 6 / 7 8"),
    ],
)
def test_a_merged_cell_counts_for_each_that_it_covers(rows, areas, expected):
    def merge(book):
        for area in areas.split():
            book["Plan"].merge_cells(area)

    assert jobs(shop(workbook(merge, Plan=rows))) == exact(expected)


@pytest.mark.parametrize("release", [datetime(2027, 3, 15), 44999])
def test_the_1904_date_system(release):
    def count_from_1904(book):
        book.epoch = datetime(1904, 1, 1)

    content = workbook(count_from_1904, Plan=[["Release date", "Hours"], [release, 2]])
    assert single(content).scale.moment(0) == "2027-03-15 00:00:00"


@pytest.mark.parametrize("shown", ["0.0%", '#,##0.00 "€"', "[$$-409]0"])
def test_percentages_and_prices_are_known_by_their_format(shown):
    def restyle(book):
        for cell in book["Plan"]["D"]:
            cell.number_format = shown

    rows = [[*row, extra] for row, extra in zip(MATRIX, ["Q3", 0.5, 0.25])]
    assert jobs(shop(workbook(restyle, Plan=rows))) == [[5, 6], [7, 8]]


def test_a_long_number_keeps_every_digit():
    assert jobs(single(workbook(Plan=[["p"], [123456789012345.5]]))) == exact(
        "0 123456789012345.5 0"
    )


def test_a_sheet_that_is_no_instance_needs_no_choice():
    problem = shop(workbook(Rates=[["Machine", "Cost"], ["Cut", 40], ["Weld", 55]], Plan=MATRIX))
    assert jobs(problem) == [[5, 6], [7, 8]] and "sheet 'Rates' is ignored" in notes(problem)


def test_due_dates_on_a_sheet_of_their_own():
    content = workbook(
        Work=[["job", "p"], ["A", 5], ["B", 7]], Dates=[["job", "due"], ["B", 9], ["A", 6]]
    )
    assert jobs(single(content)) == [[0, 5, 6], [0, 7, 9]]
