import csv
import struct
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

from macad.errors import InputError
from macad.settings.source import SourceSettings
from macad.tables.dates import parse_dates
from macad.tables.table import TOTALS
from macad_adapters.formats.any_file import read_file, sheet_names
from support import CASES, refusal, run, run_json

LIVES = [["time", "event"], [120.5, 1], [340, 0], [410, 1], [95, 1]]
ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><office:body><office:spreadsheet>'
    '<table:table table:name="Lives">{}</table:table></office:spreadsheet></office:body>'
    "</office:document-content>"
)


def xlsx(name="book.xlsx", corner=(0, 0), **sheets):
    with xlsxwriter.Workbook(name, {"default_date_format": "dd/mm/yyyy"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for index, row in enumerate(rows):
                sheet.write_row(corner[0] + index, corner[1], row)
    return Path(name)


def ods(rows, tail=""):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile("book.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS.format(body + tail))
    return Path("book.ods")


def repeated(attributes):
    return (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        f'table:number-columns-repeated="1000" {attributes}/></table:table-row>'
    )


def test_every_kind_of_workbook_gives_the_fit_of_the_text_file():
    with Path("lives.csv").open("w", newline="") as file:
        csv.writer(file).writerows(LIVES)
    clean = run_json("fit", "lives.csv")
    assert run_json("fit", xlsx("misnamed.csv", Lives=LIVES)) == clean
    assert run_json("fit", ods(LIVES, repeated(""))) == clean
    assert run_json("fit", Path(__file__).with_name("lives.xls")) == clean


def test_a_history_in_a_workbook_gives_the_same_proposals():
    with (CASES / "injector-history.csv").open(newline="") as file:
        headings, *rows = csv.reader(file)
    rows = [[*row[:4], float(row[4]), *row[5:]] for row in rows]
    book = xlsx(corner=(2, 1), Cover=[["Fleet report"]], Jobs=[["All jobs"], [], headings, *rows])
    clean = run_json("analyse", CASES / "injector-history.csv")
    assert run_json("analyse", book)["components"] == clean["components"]


def test_rows_keep_their_numbers_and_dates_their_value():
    rows = [["Jobs"], ["asset", "date", "cost"], ["007", datetime(1970, 1, 3, 12), 5], []]
    rows += [["008", "1970-01-05", 6], ["Total", None, 11]]
    table = read_file(xlsx(corner=(3, 2), Jobs=rows), SourceSettings())
    assert table.row_numbers.tolist() == [6, 8]
    assert [(reason, list(numbers)) for reason, numbers in table.skipped] == [(TOTALS, [9])]
    assert table.find("asset").texts().names == ["", "007", "008"]
    assert parse_dates(table, table.find("date"))[0].tolist() == [2.5, 4]


def test_a_cell_merged_down_belongs_to_each_row():
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("B2", ["group", "time"])
        sheet.merge_range("B3:B5", "Pumps")
        sheet.write_column("C3", [5, 7, 9, 30])
    fits = run_json("fit", "book.xlsx")["fits"]
    assert [(fit["group"], fit["failures"]) for fit in fits] == [(None, 1), ("Pumps", 3)]


def test_a_failed_formula_is_not_a_silent_blank():
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["time", 5, 7, 9])
        sheet.write_column("B1", ["count", 2, 2])
        sheet.write_formula("B4", "=1/0", None, "#DIV/0!")
    assert "formulas that failed" in run("fit", "book.xlsx").stderr


def test_a_task_list_is_not_taken_for_the_history():
    tasks = [["id", "asset", "component", "interval", "text"], [1, "M1", "Pump", 500, "Renew"]]
    jobs = [["Machine", "Part", "Job type", "Running hours"], ["M1", "Pump", "install", 0]]
    assert read_file(xlsx(Plan=tasks, Jobs=jobs), SourceSettings()).headings == jobs[0]


def test_sheets_are_listed_chosen_and_never_dropped_in_silence():
    book = xlsx(Notes=[["Made by", "the office"]], Old=LIVES, New=LIVES[:3])
    assert sheet_names(book) == ["Notes", "Old", "New"]
    assert "'Old', 'New' have the same headings" in refusal("fit", book)
    assert len(read_file(book, SourceSettings(), "new")) == 2
    with pytest.raises(InputError, match="Did you mean 'Old'"):
        read_file(book, SourceSettings(), "Olde")
    table = read_file(xlsx(Notes=[["Made by", "the office"]], Old=LIVES), SourceSettings())
    assert "from 'Old', not 'Notes'" in table.notes[0]


@pytest.mark.parametrize(("stated", "message"), [(3_000_000_000, "3.0 GB"), (10, "damaged")])
def test_a_workbook_that_unpacks_to_gigabytes_is_refused_and_cannot_understate(stated, message):
    content = bytearray((book := xlsx(Lives=LIVES)).read_bytes())
    entry = content.rindex(b"xl/worksheets/sheet1.xml") - 46
    struct.pack_into("<I", content, entry + 24, stated)
    book.write_bytes(content)
    assert message in refusal("fit", book)


def test_a_small_workbook_that_spans_billions_of_cells_is_refused():
    with xlsxwriter.Workbook("far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "time")
        sheet.write("XFD1048576", 1)
    assert "25,000,000 cells" in refusal("fit", "far.xlsx")
    filled = repeated('office:value-type="float" office:value="1"')
    assert "25,000,000 cells" in refusal("fit", ods(LIVES, filled))


def test_other_archives_and_broken_workbooks_are_named():
    with zipfile.ZipFile("export.zip", "w") as archive:
        archive.writestr("lives.csv", "time\n1\n")
    assert "Unpack it" in refusal("fit", "export.zip")
    assert "is empty" in refusal("fit", xlsx(Lives=[]))
    for book in (xlsx(Lives=LIVES), Path(__file__).with_name("lives.xls")):
        Path("cut").write_bytes(book.read_bytes()[:1500])
        assert "damaged" in refusal("fit", "cut")
