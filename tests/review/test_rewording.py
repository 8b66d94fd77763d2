"""A site's own words for what is said of a stored proposal."""

from pathlib import Path

from sqlalchemy import select

from macad.review import Review
from macad.review.store.tables import proposals
from review.plant import decide, one_pass
from support import run, run_json, write


def reword(text, file="review"):
    Path("own/wording").mkdir(parents=True, exist_ok=True)
    write(f"own/wording/{file}.toml", text)
    settings = Path("macad.toml").read_text().removeprefix('templates = "own"\n')
    write("macad.toml", f'templates = "own"\n{settings}')


def test_instructions_and_verdicts_are_in_the_sites_words(plant):
    reword('set-interval = "Neu: {interval}."')
    reword('no-service = "Noch nichts."', "follow_up")
    assert decide("accept")["changes"][0]["instruction"].startswith("Neu: ")
    assert run_json("cycles")["components"][0]["text"] == "Noch nichts."


def test_a_lapse_is_stored_in_the_same_words_whatever_the_site_shows(plant):
    plant.sql("UPDATE job SET every = 500")
    plant.configure(mandatory=True)
    reword('superseded-lapsed = "Erledigt."')
    assert one_pass().superseded == [1]
    with Review.open() as review, review.store.reading() as connection:
        stored = connection.scalar(select(proposals.c.message).where(proposals.c.id == 1))
        shown = review.proposal(1)
    assert stored == "The evidence no longer calls for a change."
    assert shown.message == shown.log[-1].why == "Erledigt."


def test_a_broken_wording_file_stops_a_pass_but_not_reading(plant):
    reword('set-intervall = "Neu."')
    assert "no sentence is named" in run("run").stderr
    assert run_json("proposals", "list")["total"] == 1
