"""A fault tree's figures, for the terminal."""

from typing import TYPE_CHECKING

from macad.cli.output import print_table, say
from macad.risk.fault_trees.figures import FaultTreeFigures, by_importance
from macad.risk.fault_trees.model import HOURS_A_YEAR, FaultTree
from macad.wording.figures import counted, figure, span

if TYPE_CHECKING:
    from macad.risk.fault_trees.simulation import Estimate, Simulation

_MOST_ROWS = 20


def print_fault_tree(tree: FaultTree, figures: FaultTreeFigures) -> None:
    mission = span(figures.mission_time, "hours")
    say(tree.title or tree.labels.get(tree.top) or tree.top, "bold")
    say(f"Probability at {mission}: {figures.probability:.6g}")
    if (frequency := figures.frequency) is not None:
        say(f"Frequency: {frequency:.4g} an hour, or {frequency * HOURS_A_YEAR:.3g} in 8760 h")
        say(f"Top events expected in the mission: {figures.expected_events:.4g}")
    if figures.cut_sets is not None:
        if frequency is None:
            say(f"No frequency: {figures.no_frequency}.")
        _print_cut_sets(figures)
        _print_importance(figures)
    if figures.simulation:
        _print_simulation(figures.simulation)


def _number(value: float | None) -> str:
    return "–" if value is None else f"{value:.4g}"


def _print_cut_sets(figures: FaultTreeFigures) -> None:
    count, listed = figures.cut_set_count or 0, figures.cut_sets or []
    say()
    part = f"; the {len(listed)} likeliest" if 0 < len(listed) < count else ""
    say(counted(count, "minimal cut set") + part, "bold")
    rows = [
        [
            ", ".join(events) or "(no failure is needed)",
            _number(each.probability),
            _number(each.frequency),
        ]
        for events, each in zip(listed, figures.cut_set_figures or [], strict=True)
    ]
    if rows:
        width = 2 if figures.frequency is None else 3
        print_table(
            ["Events", "Probability", "Frequency an hour"][:width], [row[:width] for row in rows]
        )


def _print_importance(figures: FaultTreeFigures) -> None:
    if not (ranked := by_importance(figures.importance or {})):
        return
    bound = "" if figures.fussell_vesely_exact else " ≤"
    headings = ["Event", "Probability", "Criticality", f"Fussell–Vesely{bound}", "Birnbaum"]
    headings += ["Structural", "Share of frequency"]
    if ranked[0][1].frequency_share is None:
        headings.pop()
    say()
    part = f": the first {_MOST_ROWS} of {len(ranked)} events" if len(ranked) > _MOST_ROWS else ""
    say(f"Importance{part}", "bold")
    rows = [
        [
            name,
            *map(_number, (each.probability, each.criticality, each.fussell_vesely)),
            *map(_number, (each.birnbaum, each.structural, each.frequency_share)),
        ]
        for name, each in ranked[:_MOST_ROWS]
    ]
    print_table(headings, [row[: len(headings)] for row in rows])


def _estimate(each: "Estimate") -> str:
    return f"{figure(each.value, 4)} ± {figure(each.standard_error, 2)}"


def _print_simulation(simulation: "Simulation") -> None:
    say()
    missions = counted(simulation.missions, "mission")
    say(f"Simulation of {missions}, seed {simulation.seed} (± one standard error)", "bold")
    if simulation.time_to_first_event is None:
        bound = figure(1 - 0.05 ** (1 / simulation.missions), 2)
        say(f"No mission had the top event: its chance is under {bound}, with 95% confidence.")
        return
    say(f"Top events a mission: {_estimate(simulation.events)}")
    say(f"Mean time to the first: {_estimate(simulation.time_to_first_event)} h")
    say()
    rows = [[str(each.events), _estimate(each)] for each in simulation.distribution]
    if len(rows) > _MOST_ROWS:
        rest = sum(each.value for each in simulation.distribution[_MOST_ROWS:])
        rows[_MOST_ROWS:] = [["more", figure(rest, 4)]]
    print_table(["Top events", "Share of missions"], rows)
    say()
    rows = [[span(e.hours, "hours"), _estimate(e)] for e in simulation.reliability[4::4]]
    print_table(["Time", "Reliability"], rows)
