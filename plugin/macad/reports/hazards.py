"""Fault trees for the report and the pages: each drawn, with its figures."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from markupsafe import Markup

from macad.case.fault_tree_setup import FaultTreeSetup
from macad.common.results import Result
from macad.errors import InputError
from macad.proposal.analysis import Analysis
from macad.reports.drawing import BLUE, ORANGE, short, svg
from macad.reports.templates import Templates

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from macad.case.setup import SiteSetup
    from macad.reports.fault_tree_layout import Layout
    from macad.risk.fault_trees.figures import FaultTreeFigures, Importance
    from macad.risk.fault_trees.model import FaultTree
    from macad.settings.model import Settings

MOST_CHARTED, MOST_CUT_SETS = 12, 10
# A page must not wait long for the cut sets of a hazard.
_PAGE_SECONDS = 20.0


class FaultTreeView(Result):
    """What the templates draw one fault tree from."""

    tree: "FaultTree"
    layout: "Layout"
    figures: "FaultTreeFigures | None"
    chart: Markup | None
    most_cut_sets: int


def render_hazards(subject: "SiteSetup | Analysis", templates: Templates) -> Markup:
    """An HTML fragment, empty where the site has no tree. Only an Analysis knows the records."""
    analysis = subject if isinstance(subject, Analysis) else None
    setup = analysis.setup if analysis else subject
    if not isinstance(setup, FaultTreeSetup):
        return Markup()
    criteria = [
        {
            "criterion": criterion,
            "shares": setup.shares[criterion.name],
            **vars(_view(_with_shares(tree, setup, criterion.name), None)),
        }
        for criterion in setup.criteria
        if (tree := setup.criteria_trees.get(criterion.name))
    ]
    results = {each.result.name: each for each in (analysis.hazards if analysis else ())}
    hazards = []
    for name, stated in setup.hazard_trees.items():
        result = results.get(name)
        tree = result.tree if result else stated
        view = _view(tree, _figures(tree))
        hazards.append({"name": name, "result": result and result.result, **vars(view)})
    differing = [
        (each.case.component, each.by_configuration.text)
        for each in (analysis.proposals if analysis else ())
        if each.by_configuration
    ]
    values = {"criteria": criteria, "hazards": hazards, "differing": differing}
    return Markup(templates.render("trees/hazards.html", **values))


def write_fault_tree_page(
    tree: "FaultTree", figures: "FaultTreeFigures", settings: "Settings", folder: Path
) -> Path:
    page = Templates(settings).render("trees/page.html", view=_view(tree, figures))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "tree.html").write_text(page, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. Name another.") from None
    return folder / "tree.html"


def _with_shares(tree: "FaultTree", setup: FaultTreeSetup, name: str) -> "FaultTree":
    shares = setup.shares[name].items()
    used = {event: replace(tree.unknowns[event], share=each.share) for event, each in shares}
    return replace(tree, events={**tree.events, **used})


def _figures(tree: "FaultTree") -> "FaultTreeFigures | None":
    from macad.risk.fault_trees.figures import exact_figures
    from macad.risk.fault_trees.limits import Budget, TooLarge
    from macad.risk.fault_trees.model import HOURS_A_YEAR

    hours = tree.tolerated.hours if tree.tolerated else HOURS_A_YEAR
    try:
        budget = Budget(tree.place, _PAGE_SECONDS)
        return None if tree.links else exact_figures(tree, hours, budget, listed=MOST_CUT_SETS)
    except TooLarge:
        return None


def _view(tree: "FaultTree", figures: "FaultTreeFigures | None") -> FaultTreeView:
    from macad.reports.fault_tree_layout import lay_out

    return FaultTreeView(
        tree=tree,
        layout=lay_out(tree),
        figures=figures,
        chart=_importance(tree, figures.importance) if figures and figures.importance else None,
        most_cut_sets=MOST_CUT_SETS,
    )


def _importance(tree: "FaultTree", importance: "dict[str, Importance]") -> Markup:
    from macad.risk.fault_trees.figures import by_importance

    ranked = by_importance(importance)[:MOST_CHARTED]
    criticality = [each.criticality for _, each in ranked]
    series = [(criticality, "Criticality: share of the probability", BLUE)]
    if shares := [each.frequency_share for _, each in ranked if each.frequency_share is not None]:
        series.append((shares, "Share of top events that it sets off", ORANGE))

    def draw(chart: "Figure") -> None:
        axes, height = chart.add_subplot(), 0.8 / len(series)
        for index, (values, label, colour) in enumerate(series):
            rows = [row - 0.4 + height * (index + 0.5) for row in range(len(ranked))]
            bars = axes.barh(rows, values, height * 0.9, color=colour, label=label)
            axes.bar_label(bars, [f"{v:.2g}" if v else "" for v in values], padding=2, fontsize=7)
        names = [short(f"{name} {tree.labels.get(name, '')}".strip(), 32) for name, _ in ranked]
        axes.set_yticks(range(len(ranked)), names)
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        axes.margins(x=0.12, y=0.02)
        chart.legend(loc="outside lower center")

    size = (5.4, 1.1 + 0.27 * len(ranked))
    return svg(draw, "The events that matter most to the top event", size)
