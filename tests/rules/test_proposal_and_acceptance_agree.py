"""Under any guards, what is proposed can be accepted, with just the approvals that it names."""

from hypothesis import example, given, settings
from hypothesis import strategies as st

from macad.pipeline.analysing import analyse_records, read_records
from macad.pipeline.setup_loading import load_setup
from macad.review import PlannerLimits
from macad.settings.loading import load_settings
from rules.site_rules import RANDOM, WORN, guard, site

WHENS = st.sampled_from(
    [
        "{}",
        "{ step = { above = 0.1 } }",
        "{ step = { at_most = 0.3 } }",
        "{ new_interval = { below = 3000 } }",
        '{ reason = ["cost", "no-wear"] }',
        '{ reason = ["wear", "stop", "limit"] }',
        '{ chosen_by = "planner" }',
        '{ chosen_by = ["evidence", "published"] }',
    ]
)
DOINGS = st.builds(
    '{} = ["{}"]\n{}'.format,
    st.sampled_from(["forbid", "approval"]),
    st.sampled_from(["shorten", "extend", "withdraw"]),
    st.sampled_from(["", "cap = 0.15", "waivable = true"]),
)
STATED = st.fixed_dictionaries(
    {"life": st.sampled_from([4800, 100_000])},
    optional={
        "max_interval": st.sampled_from([2000, 3500, 4600]),
        "maker_interval": st.just(4200),
        "stops": st.sampled_from([[800], [2400]]),
    },
)


@settings(max_examples=60)
@example(
    1,
    [('{ reason = "limit" }', 'approval = ["shorten"]')],
    {"max_interval": 2000},
    {"pm_cost": 100, "failure_cost": 200},
    "evidence",
)
@given(
    st.sampled_from([0, 1]),
    st.lists(st.tuples(WHENS, DOINGS), min_size=1, max_size=4),
    STATED,
    st.sampled_from([{}, {"pm_cost": 100, "failure_cost": 200}]),
    st.sampled_from(["evidence", "published"]),
)
def test_a_proposal_passes_the_guards_that_made_it(worn, guards, stated, costs, method):
    text = "".join(guard(*each, name=f"g{n}")["guards"] for n, each in enumerate(guards))
    keys = {"top": f'method = "{method}"', "files": {"guards": text}, **stated, **costs}
    site(WORN if worn else RANDOM, **keys)
    chosen = load_settings()
    analysis = analyse_records(read_records(chosen), load_setup(chosen))
    result = analysis.proposals[0].result()
    assert (result.interval_after or 100_000) <= stated.get("max_interval", 100_000)
    if result.interval_after != result.interval.current:
        objections = PlannerLimits(result, analysis).on(result.interval_after)
        assert objections.refusals == []
        assert set(objections.approvals) == {each.text for each in result.approvals}
