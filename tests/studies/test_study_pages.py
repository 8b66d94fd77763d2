"""The studies' pages and fragments: charts, nothing that a strict policy forbids, names as text."""

import re
from pathlib import Path

from macad.demo.build import build_demo
from macad.hosts import with_source
from macad.pipeline.analysing import lives_of, read_records
from macad.reports import studies
from macad.settings.model import Settings
from support import HEADINGS, refusal, run, simulate, write, write_history

NAME = '<script>alert("$x$")</script>'


def lives_in(path):
    settings = with_source(Settings(), path)
    return lives_of(read_records(settings), settings)


def test_fragments_keep_names_as_text_and_need_no_inline_style():
    rows = simulate(2, 1000, 900, positions=4, component=NAME) + simulate(2, 900, 900, positions=1)
    rows = [(*row, 1 + number % 7) for number, row in enumerate(rows)]
    lives, settings = lives_in(write_history(rows, headings=(*HEADINGS, "downtime"))), Settings()
    for fragment in (
        studies.survey_fragment(lives, settings),
        studies.study_fragment(lives, NAME, settings),
        studies.repairs_fragment(lives, None, settings),
    ):
        assert "<svg" in fragment
        assert "&lt;script&gt;" in fragment
        assert not re.search(r"<script|<style| style=", fragment)


def test_there_is_no_fragment_without_records():
    lives = lives_in(write_history(simulate(2, 1e9, 900, positions=1)))
    for name in ("Pump", "Absent"):
        assert studies.study_fragment(lives, name, Settings()) is None
        assert studies.repairs_fragment(lives, name, Settings()) is None


def test_the_demo_has_both_engine_studies():
    build_demo(Path("demo"))
    study, repairs = (p.read_text() for p in studies.write_demo_studies(Path("demo"), Settings()))
    assert (study.count("<svg"), repairs.count("<svg")) == (4, 2)
    assert "β 1.552, η 981.7" in study
    assert "96.61" in repairs


def test_out_writes_a_page_or_says_why_not():
    history = write_history(simulate(2, 1000, 900, positions=2))
    assert "survey.html" in run("survey", history, "--out", "out").stdout
    assert "<svg" in Path("out/survey.html").read_text()
    write("file", "")
    assert "cannot be written" in refusal("survey", history, "--out", "file/out")
