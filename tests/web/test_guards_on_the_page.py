"""A proposal's page says beforehand what today's guards would say to accepting it."""

from pathlib import Path

import pytest

from support import write

REFUSED, NEEDED, FURTHER = "no longer be accepted", "This proposal needs one", "Needed past"


@pytest.mark.parametrize(
    ("does", "shown"),
    [
        ('forbid = ["shorten"]', [FURTHER]),
        ("cap = 0.25", []),
        ("cap = 0.05", [REFUSED]),
        ('approval = ["extend"]', [NEEDED]),
    ],
)
def test_a_guard_that_came_after_the_proposal_shows_before_any_pass(anyone, ids, does, shown):
    write("guards.toml", f'[[guard]]\nname = "ours"\n{does}\nsays = "Company policy."')
    write("macad.toml", Path("macad.toml").read_text() + '[rules]\nguards = "guards.toml"\n')
    page = anyone.read(f"/proposals/{ids['Filter']}")
    assert [each for each in (REFUSED, NEEDED, FURTHER) if each in page] == shown
    assert ("Company policy." in page) == bool({REFUSED, NEEDED} & set(shown))


def test_the_page_stands_while_the_rules_are_broken(anyone, ids):
    write("guards.toml", "[[guard")
    write("macad.toml", Path("macad.toml").read_text() + '[rules]\nguards = "guards.toml"\n')
    assert "Interval to assign" in anyone.read(f"/proposals/{ids['Filter']}")
