"""Where the table is in a grid: its header, its dates and its first row."""

from dataclasses import dataclass

from varsub_edu.data.prices.dates import is_date
from varsub_edu.data.prices.grid import HEAD, Grid, Refusal, on_lines, quoted
from varsub_edu.data.prices.numbers import is_number
from varsub_edu.data.prices.words import FIELDS, meaning, plain

Row = list[str]
LEVEL_NAMES = ("price", "attributes", "field", "ticker", "tickers", "symbol", "symbols")


@dataclass(frozen=True)
class Layout:
    """A table's header and the rows below it."""

    date: int  # the column of dates
    headings: Row  # all empty if there is no header
    assets: Row | None  # the second level of a header such as yfinance's
    line: int  # of the header
    body: Grid


def find(grid: Grid, notes: list[str]) -> Layout:
    """Find the table below any title rows."""
    rows = grid.cells[:HEAD].tolist()
    if not rows:
        raise Refusal("the file is empty. Download or save it again.")
    place = _under_date_heading(rows) or _first_dated_row(rows)
    if place is None:
        if "date" in map(meaning, grid.cells[-1, :50]):
            raise Refusal("there is nothing below the header. Download it again.", grid.lines[-1])
        raise Refusal(
            "no column of dates beside a column of prices was found. The file starts with "
            f"{quoted(' '.join(rows[0]).strip())}. Download it again, or save it with such "
            "columns, and with full dates like 2024-03-04.",
            grid.lines[0],
        )
    start, date = place
    top, headings, assets = _header(rows[:start], date) if start else (0, [""] * len(rows[0]), None)
    if top:
        notes.append(f"skipped {on_lines(grid.lines[:top])}, above the table.")
    return Layout(date, headings, assets, grid.lines[max(start - 1, 0)], grid[start:])


def _under_date_heading(rows: list[Row]) -> tuple[int, int] | None:
    """Return the row and column below the last heading like "Date" before the dates begin."""
    found = None
    for number, row in enumerate(rows):
        if found and is_date(row[found[1]], counts=True) and any(map(is_number, row)):
            return found
        columns = [
            column
            for column, cell in enumerate(row[:50])
            if meaning(cell) == "date"
            and any(is_date(below[column], counts=True) for below in rows[number + 1 :])
        ]
        if columns and not any(is_date(cell) for cell in row[:2]):  # not "Date:,2024-03-04"
            found = number + 1, columns[0]
    return found


def _first_dated_row(rows: list[Row]) -> tuple[int, int] | None:
    """Return the row and column where dates begin, when their heading is unknown or absent."""
    for number, row in enumerate(rows):
        for column, cell in enumerate(row[:50]):
            if is_date(cell) and any(map(is_number, row[:column] + row[column + 1 :])):
                # Days without a price, and mistyped dates, are part of the table too.
                while number and _is_data(rows[number - 1], column):
                    number -= 1
                return number, column
    return None


def _is_data(row: Row, date: int) -> bool:
    return is_date(row[date]) or (row[date][:1].isdigit() and any(map(is_number, row)))


def _header(rows: list[Row], date: int) -> tuple[int, Row, Row | None]:
    """Return the header's first row, its headings and, if it has two levels, its assets."""
    last = len(rows) - 1
    if not _labels(rows[last], date) and meaning(rows[last][date]) != "date":
        return last + 1, [""] * len(rows[last]), None  # a title, with no header below it
    sparse = 2 * len(_labels(rows[last], date)) < len(_labels(rows[last - 1], date))
    if sparse and (not _labels(rows[last], date) or (last > 1 and _is_level(rows[last - 2], date))):
        last -= 1  # pandas gives "Date" a row of its own
    lower = rows[last]
    if last and _is_level(rows[last - 1], date):
        upper, label = [], ""
        for place, (cell, below) in enumerate(zip(rows[last - 1], lower, strict=True)):
            label = "" if place == date else cell or label  # a merged cell is written once
            upper.append(label if below else cell)
        fields, assets = sorted((lower, upper), key=lambda row: -_field_share(row, date))
        if _field_share(fields, date) > 0.5:
            return last - 1, fields, assets
    return last, lower, None


def _labels(row: Row, date: int) -> Row:
    return [cell for place, cell in enumerate(row) if cell and place != date]


def _is_level(row: Row, date: int) -> bool:
    """Tell the upper row of a header from a title."""
    if row[date]:
        return plain(row[date]) in LEVEL_NAMES
    return len(_labels(row, date)) > 1


def _field_share(row: Row, date: int) -> float:
    labels = _labels(row, date)
    return sum(meaning(label) in FIELDS for label in labels) / max(len(labels), 1)
