from pathlib import Path

import pytest

from macad_adapters.terms.table import Term, Terms
from records_support import found, read, set_aside, triples
from support import refusal, run, run_json, write

TABLE = """term,means,component,positions,position,mode,action
cyl,cylinder,,,,,
bucket,,Bucket,one,,,
bucket cylinder,,Bucket cylinder,named,,,
hose,,Hose,many,,,
L/H,,,,Left,,
rh,,,,Right,,
leaking,,,,,Leak,
c/out,,,,,,replace
reseal,,,,,,repair
grease,,,,,,service
accident,,,,,,ignore
"""
TERMS = Terms(Term(*line.split(",")) for line in TABLE.splitlines()[1:])


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("L/H BUCKET CYL LEAKING", ("Bucket cylinder", "Left", "Leak", "")),
        ("c/out l.h. bucket cylinders", ("Bucket cylinder", "Left", "", "replace")),
        ("RH bucket cyl hose leaking", ("Hose", "", "Leak", "")),
        ("Hoses on bucket cyl: reseal or C/OUT", ("Hose", "", "", "replace")),
        ("Leaking at the RH bucket", ("Bucket", "", "Leak", "")),
        ("LH and RH bucket cyl", ("Bucket cylinder", "", "", "")),
        ("those buckled", ("", "", "", "")),
    ],
)
def test_a_text_is_read(text, reading):
    assert TERMS.read(text) == reading


ORDERS = """asset,event,hours,text
M,install,0,LH bucket cyl
M,pm,50,grease LH bucket cyl
M,failure,100,reseal LH bucket cyl
M,failure,150,accident LH bucket cyl
M,repair,300,c/out LH bucket cyl
M,failure,400,cab door rattles
M,failure,400,hose burst
"""


def test_the_texts_action_says_whether_the_part_was_renewed():
    write("terms.csv", TABLE)
    records, lives = read(ORDERS, 'terms = "terms.csv"')
    assert triples(lives) == [(0, 100, True), (100, 300, True), (0, 100, False)]
    assert set_aside(lives)["no component named"] == [7]
    assert set_aside(lives)["a kind of job that the settings ignore"] == [5]
    assert sorted(row for note in lives.history.corrected for row in note.row) == [3, 4, 6]
    assert "86% of the jobs" in records.warnings[0]
    assert found(lives, component=2)["positions-pooled"].serious
    assert list(found(lives)) == ["failures-unassigned"]


def test_a_column_wins_over_the_text():
    write("terms.csv", TABLE)
    text = "asset,component,event,hours,text\nM,HOSE,pm,0,bucket\nM,,failure,70,hose leaking"
    _, lives = read(text, 'terms = "terms.csv"')
    assert (list(lives.history.component.names), triples(lives)) == (["", "HOSE"], [(0, 70, True)])


def test_the_command_shows_the_coverage_and_what_is_left():
    write("terms.csv", TABLE)
    write("macad.toml", '[source]\nterms = "terms.csv"')
    report = run_json("terms", write("orders.csv", ORDERS))
    assert (report["rows"], report["found"]["component"], report["left"]) == (7, 6, 1)
    assert {each["example"] for each in report["unknown_terms"]} == {"cab door rattles"}
    assert "the component in 86%" in run("terms", "orders.csv").stdout


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("swap,,,,,,replcae", "row 13: unknown action 'replcae'. Did you mean 'replace'"),
        ("Hoses,,Pipe,,,,", "row 13: 'Hoses' is listed before"),
        ("brg,bearing,Bearing,,,,", "means other words"),
        ("fan,,Fan, cooling,one,,,,replace", "row 13"),
        ("fan,,Fan,two,,,", "positions cannot be 'two'"),
    ],
)
def test_a_fault_in_the_table_names_its_row(row, message):
    write("terms.csv", TABLE + row)
    write("macad.toml", '[source]\nterms = "terms.csv"')
    assert message in refusal("analyse", write("orders.csv", ORDERS))


def test_a_draft_holds_the_commonest_parts_and_can_be_read_back():
    texts = ["Replace L/H boom cyl", "RH BOOM CYL LEAKING EX07", "worn teeth on bucket", "=x"]
    rows = [f"M,failure,{n},{texts[n % 4]}" for n in range(1, 40)] + ["M,failure,50,horn"]
    write("orders.csv", "\n".join(["asset,event,hours,text", *rows]))
    assert "drafts a table of terms" in refusal("analyse", "orders.csv")
    assert run("init", "orders.csv").exit_code == 0
    assert Path("terms.csv").read_text() == run("terms", "--draft").stdout
    components = [(c["component"], c["positions"]) for c in run_json("terms")["components"]]
    assert components == [("Boom cylinder", "named"), ("Tooth", "many")]


@pytest.mark.parametrize("saved_as", ["utf-8", "cp1251", "utf-16"])
def test_the_table_may_be_in_unicode_or_in_the_sites_code_page(saved_as):
    Path("terms.csv").write_bytes("term,component\nнасос,Насос\n".encode(saved_as))
    Path("orders.csv").write_bytes("asset,event,hours,text\nM,pm,0,НАСОС\n".encode("cp1251"))
    _, lives = read(None, 'terms = "terms.csv"\nencoding = "cp1251"', "orders.csv")
    assert list(lives.history.component.names) == ["", "Насос"]


@pytest.mark.parametrize(("part", "action"), [("bucket", "introduce"), ("hose", "collect")])
def test_regular_jobs_on_one_of_many_like_parts_are_not_taken_for_wear(part, action):
    jobs = "".join(f"M,failure,{3000 * n + 90 * (n % 5)},c/out {part}\n" for n in range(1, 30))
    write("terms.csv", TABLE)
    write("macad.toml", '[source]\nterms = "terms.csv"\n')
    history = write("history.csv", f"asset,event,hours,text\n{jobs}")
    assert [each["action"] for each in run_json("analyse", history)["components"]] == [action]
