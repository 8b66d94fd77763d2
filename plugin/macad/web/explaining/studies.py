"""The engineer's studies as parts of pages. Each is drawn once for each state of the records."""

from collections.abc import Callable

from markupsafe import Markup

from macad.pipeline.analysing import analyse_records
from macad.reports import studies
from macad.reports.hazards import render_hazards
from macad.web.site import Site

FLEET_STUDIES = ("survey", "repairs", "fault-trees")
COMPONENT_STUDIES = ("study", "repairs", "follow-up")


def of_fleet(site: Site, kind: str) -> Markup | None:
    setup, version = site.setup(), site.fleet()

    def trees() -> Markup:
        hazards = getattr(setup, "hazard_trees", None)
        if hazards is None:
            return Markup()
        linked = [link.component for tree in hazards.values() for link in tree.links.values()]
        analysis = analyse_records(site.whole_host().records, setup, only=linked)
        return render_hazards(analysis, site.templates)

    draw: dict[str, Callable[[], Markup | None]] = {
        "survey": lambda: studies.survey_fragment(site.whole_host().lives, setup.settings),
        "repairs": lambda: studies.repairs_fragment(site.whole_host().lives, None, setup.settings),
        "fault-trees": trees,
    }
    return site.drawings.get(("fleet", kind), version, draw[kind])


def of_component(site: Site, kind: str, name: str) -> Markup | None:
    def draw() -> Markup | None:
        if kind == "follow-up" and not site.review.cycles(name):
            return None
        lives, settings = site.examine(name).analysis.lives, site.setup().settings
        if kind == "follow-up":
            return studies.cycles_fragment(site.review.follow_up(name, lives), settings)
        fragment = studies.study_fragment if kind == "study" else studies.repairs_fragment
        return fragment(lives, name, settings)

    return site.drawings.get((kind, name), site.review.versions.of_component(name), draw)
