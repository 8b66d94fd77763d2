import csv
import gzip
import io
import os
import threading
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from macad.errors import InputError
from macad.settings.source import SourceSettings
from macad.tables.numbers import numbers
from macad.tables.table import REMARK, REPEATED_HEADING, SHIFTED, TOTALS, tidy
from macad_adapters.formats import decoding
from macad_adapters.formats.any_file import read_file
from support import refusal, run, run_json, write

ROWS = [
    ["Ship", "Part", "Job", "Meter", "Cause"],
    ["007", "Kühler", "install", "0", ""],
    ["007", "Kühler", "failure", "1250", "leak"],
    ["Total", "Pump", "pm", "3000", ""],
    ["008", "Pump", "failure", "4100", "seal"],
]
CLEAN = "".join(",".join(row) + "\n" for row in ROWS)


def read(content, **settings):
    Path("file").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_file(Path("file"), SourceSettings(**settings))


def cells(table):
    rows = ([tidy(column.cell(row)) for column in table.columns] for row in range(len(table)))
    return [table.headings, *rows]


def skipped(table):
    return {reason: rows.tolist() for reason, rows in table.skipped}


SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    **{name: CLEAN.encode(name) for name in ("utf-16-le", "utf-16-be", "utf-32-le")},
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n,,,,\n \n")},
    **{repr(mark): CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ,\xa0")},
    "declared": "sep=~\n" + CLEAN.replace(",", "~"),
    "titles": "Jobs, all ships, 2024\nPrinted:;2024-03-31\n\n" + CLEAN.replace(",", ";"),
    "full title": "Ship:,Aurora,Printed by:,chief,today\n" + CLEAN,
    "ruled": CLEAN.replace("Cause\n", "Cause\n-----\n"),
    "trimmed": CLEAN.replace(",\n", "\n"),
    "spare separators": CLEAN.replace("\n", ",,\n").replace("Cause,,", "Cause"),
    "web page": "<html><table><tr><td>Jobs</td></tr></table><TABLE>"
    + "".join("<tr>" + "".join(f"<td><b>{c}</b>&nbsp;" for c in row) for row in ROWS)
    .replace("ü", "&uuml;")
    .replace("<td><b>007", "<td rowspan=2><b>007", 1)
    .replace("<td><b>007</b>&nbsp;", ""),
    "whole lines quoted": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "padded": CLEAN.rstrip("\n") + "\x1a\0\0",
    "quoted": "".join(", ".join(f'"{cell}"' for cell in row) + "\n" for row in ROWS),
}


@pytest.mark.parametrize("way", SAVED)
def test_each_way_of_saving_gives_the_clean_table(way):
    table = read(SAVED[way])
    assert (cells(table), skipped(table)) == (ROWS, {})
    assert bool(table.notes) == (way == "cp1252")


@given(
    st.lists(st.lists(st.text('ab,"\né ', max_size=70), min_size=2, max_size=2), max_size=30),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from([40, 300, 10_000]),
)
def test_what_the_csv_module_writes_is_read_back_across_blocks(texts, quoting, block):
    rows = [["id", "text", "mode"], *([str(index), *row] for index, row in enumerate(texts))]
    csv.writer(buffer := io.StringIO(), quoting=quoting).writerows(rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "BLOCK", block)
        table = read(buffer.getvalue())
    assert cells(table) == [[tidy(cell) for cell in row] for row in rows]


def test_rows_that_are_no_records_are_counted_by_the_numbers_a_user_sees():
    lines = ["Jobs", "", *CLEAN.splitlines(), "Jobs", "SHIP,Part,Job,Meter,Cause"]
    lines += ["009,Pump,failure,5000,worn, badly", "009,Pump,pm,6000,", "Total,,,14350,"]
    table = read("\n".join([*lines, "Printed by the chief engineer"]))
    assert table.row_numbers.tolist() == [4, 5, 6, 7, 11]
    assert skipped(table) == {REPEATED_HEADING: [9], SHIFTED: [10], TOTALS: [12], REMARK: [13]}


def test_a_row_of_units_is_a_remark():
    assert skipped(read(CLEAN.replace("Cause\n", "Cause\n,,,[h],\n"))) == {REMARK: [2]}


def test_a_thousands_mark_that_spills_into_an_empty_column_is_a_shift():
    assert skipped(read(CLEAN + "009,Pump,pm,6,000,\n")) == {SHIFTED: [6]}


def test_a_long_file_of_distinct_cells():
    lines = [f"WO-{n:06},{n}.5,P{n % 7}" for n in range(6000)]
    lines[3000:3000] = ["id,hours,asset", ",,"]
    table = read("\n".join(["id,hours,asset", *lines, "Total,9,"]))
    assert numbers(table, table.columns[1]).tolist() == [n + 0.5 for n in range(6000)]
    assert list(table.columns[0].texts().names) == ["", *(f"WO-{n:06}" for n in range(6000))]
    assert skipped(table) == {REPEATED_HEADING: [3002], TOTALS: [6004]}


@pytest.mark.parametrize("cell", ['3" hose', '"big leak', '"O" ring'])
def test_a_stray_quote_costs_no_row(cell):
    table = read(CLEAN.replace("leak", cell))
    assert (len(table), skipped(table)) == (4, {})
    assert cells(table)[2][4].replace('"', "") == cell.replace('"', "")


@pytest.mark.parametrize(
    ("word", "page"), [("Насос", "cp1251"), ("Łożysko", "cp1250"), ("Kühler", "cp850")]
)
def test_a_code_page_that_is_not_sure_needs_the_setting(word, page):
    content = CLEAN.replace("Kühler", word).encode(page)
    with pytest.raises(InputError, match=f'encoding = "{page}" gives {word}'):
        read(content)
    assert cells(read(content, encoding=page))[1][1] == word


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n,,\n", "is empty"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"PAR1\x15\x04", "Parquet"),
        (gzip.compress(CLEAN.encode(), mtime=0), "Unpack it"),
        (bytes(range(256)) * 9, "not text"),
        (CLEAN.encode() + "9,Süd,pm,1,".encode("cp1252"), "line 6.*other lines are"),
        (b"<html><p>Please sign in</p></html>", "no table"),
        (b'[{"time": 1}]', "JSON"),
        (b"PK\x03\x04 cut short", "damaged"),
        (CLEAN + "Part,Ship,Job,Meter,Cause\n", "row 6: a second heading"),
        (CLEAN.replace("leak", '"').replace("seal", '"'), "row 3.*unmatched quote"),
        ("time,event\n1,5,1\n2,5,0\n3,5,1\n", "do not fit the 2 headings"),
        ("a," * 600 + "\n" + "1," * 600, "500 columns"),
    ],
    ids=lambda value: value[:14] if isinstance(value, str) else "bytes",
)
def test_what_cannot_be_read_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_folder_a_missing_file_and_a_huge_one_are_refused():
    assert "is a folder" in refusal("fit", ".")
    assert "No such file" in refusal("fit", "absent.csv")
    os.truncate(write("huge.csv", "time\n1\n"), 4_000_000_001)
    assert "limit of 4 GB" in refusal("fit", "huge.csv")
    Path("huge.csv").unlink()


def test_a_pipe_is_read():
    os.mkfifo("pipe")
    writer = threading.Thread(target=Path("pipe").write_bytes, args=[CLEAN.encode("cp1252")])
    writer.start()
    assert cells(read_file(Path("pipe"), SourceSettings())) == ROWS
    writer.join()


def test_one_column_with_decimal_commas_a_title_and_a_total():
    clean = run_json("fit", write("clean.csv", "time\n12.5\n30\n41.25\n"))
    saved = write("saved.csv", "Pumps, all ships\ntime\n12,5\n30\n41,25\nTotal: 83,75\n")
    assert run_json("fit", saved) == clean
    assert "row 6: left out as a totals row" in run("fit", saved).stderr


def test_a_table_of_lives_refuses_what_would_change_the_fit():
    assert "row 3" in refusal("fit", write("a.csv", "time,event\n5,1\n6,5,1\n7,0\n9,1\n"))
    assert "row 3" in refusal("fit", write("na.csv", "time\n5\nn/a\n7\n9\n"))
    assert "'censored'" in refusal("fit", write("b.csv", "time,censored\n5,1\n7,0\n9,0\n"))
    assert "sum of those above" in run("fit", write("c.csv", "time\n5\n7\n9\n21\n")).stderr
