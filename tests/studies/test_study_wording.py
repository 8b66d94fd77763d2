"""The studies' sentences: each is used, and a site can reword it."""

import re
from pathlib import Path

import macad
from macad.io.wording_files import shipped_sentences
from support import run, run_json, write


def test_the_code_says_every_sentence_and_no_other():
    source = "".join(p.read_text("utf-8") for p in Path(macad.__file__).parent.rglob("*.py"))
    said = set(re.findall(r"""["'](studies\.[a-z-]+)["']""", source))
    assert said == {name for name in shipped_sentences() if name.startswith("studies.")}


def test_a_site_rewords_a_study():
    Path("mine/wording").mkdir(parents=True)
    write("macad.toml", 'templates = "mine"')
    write(
        "mine/wording/studies.toml",
        'none-preferred = "Only {failures}."\nreading-the-fits = "Ask the engineer."',
    )
    write("lives.csv", "time\n100\n250\n")
    assert run_json("study", "lives.csv")["summary"] == "Only 2 failures."
    assert "Ask the engineer." in run("study", "lives.csv").stdout
