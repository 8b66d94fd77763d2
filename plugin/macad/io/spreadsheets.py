"""Tables for a spreadsheet, as CSV or XLSX, in which no text can become a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from macad.errors import InputError

KINDS = ("csv", "xlsx")
_ROWS_A_SHEET = 1_048_575
_WIDEST = 60
# Also after a separator inside the text: with other regional settings it starts a new cell.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def spreadsheet(kind: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """The file's content. Numbers stay numbers, and None is an empty cell."""
    if kind not in KINDS:
        raise InputError(f"A table cannot be written as {kind!r}. Use csv or xlsx.")
    return (_csv if kind == "csv" else _xlsx)(headings, rows)


def _csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    def cell(value: object) -> object:
        if isinstance(value, float) and value.is_integer():
            return int(value)
        return _FORMULA.sub(r"\1'", value) if isinstance(value, str) else value

    text = io.StringIO()
    csv.writer(text).writerows([cell(value) for value in row] for row in (headings, *rows))
    # Without the byte order mark, Excel reads UTF-8 in the local code page.
    return text.getvalue().encode("utf-8-sig")


def _xlsx(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    from xlsxwriter import Workbook

    content, table = io.BytesIO(), list(rows)
    with Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for start in range(0, max(len(table), 1), _ROWS_A_SHEET):
            sheet, part = book.add_worksheet(), table[start : start + _ROWS_A_SHEET]
            for column, heading in enumerate(headings):
                sheet.write_string(0, column, heading, bold)
                width = max(len(str(row[column])) for row in (headings, *part[:1000]))
                sheet.set_column(column, column, min(width + 3, _WIDEST))
            for number, row in enumerate(part, start=1):
                for column, value in enumerate(row):
                    if isinstance(value, int | float):
                        sheet.write_number(number, column, value)
                    elif value is not None:
                        sheet.write_string(number, column, str(value))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(part), len(headings) - 1)
    return content.getvalue()
