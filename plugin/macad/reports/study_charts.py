"""The charts of a life study and of repair times, drawn from their results."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from macad.common.arrays import Floats
from macad.common.results import Result
from macad.reports.drawing import BLUE, INK, MUTED, ORANGE, plain_ticks, short, svg
from macad.studies.life_study import TITLES, LifeStudy, fitted_of
from macad.studies.repairs import RepairStudy
from macad.wording.figures import figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PALE = "#c9dbec"
_LINES: dict[str, dict[str, Any]] = {
    "weibull": {"color": BLUE},
    "weibull3": {"color": "#6b4fa0", "linestyle": "-."},
    "lognormal": {"color": ORANGE, "linestyle": "--"},
    "normal": {"color": "#1d6b38", "linestyle": (0, (5, 1))},
    "exponential": {"color": MUTED, "linestyle": ":"},
}
_PAPER_SHARES = np.array([1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999])
_MOST_BARS = 10


def chart(draw: Callable[["Axes"], None], label: str, height: float = 3.5) -> Markup:
    """One set of axes, with the legend above it."""

    def with_legend(figure: "Figure") -> None:
        axes = figure.subplots()
        draw(axes)
        if axes.get_legend_handles_labels()[0] and not axes.get_legend():
            figure.legend(loc="outside upper center", ncols=3)

    return svg(with_legend, label, (5.4, height))


def columns(rows: Sequence[Result], *names: str) -> list[Floats]:
    """An array for each field named, with NaN for None."""
    return [np.array([getattr(row, name) for row in rows], float) for name in names]


def _hazards(
    result: LifeStudy | RepairStudy, ages: Floats, only: Sequence[str | None] = ()
) -> Iterator[tuple[dict[str, Any], Floats]]:
    """The style and the cumulative hazard of each fit that exists and adds something."""
    start = result.watched_from if isinstance(result, LifeStudy) else 0.0
    for name, fit in result.distributions.items():
        if fit.parameters and fit.parameters.get("t0") != 0 and name in (only or [name]):
            title = "Weibull with t0" if name == "weibull3" else TITLES[name].capitalize()
            style = {**_LINES[name], "label": title, "linewidth": 1.3}
            fitted = fitted_of(name, fit.parameters)
            # Where every part entered late, the records speak only of those that got so far.
            unseen = fitted.hazard_before(np.array([start]))
            yield style, np.maximum(fitted.hazard(ages) - unseen, 0.0)[0]


def _age(result: LifeStudy) -> str:
    return f"Age, {result.unit}" if result.unit else "Age"


def _in_percent(axes: "Axes", label: str) -> None:
    axes.set_ylabel(label)
    axes.yaxis.set_major_formatter(lambda value, _: f"{figure(100 * value)}%")
    plain_ticks(axes.xaxis)


def reliability_chart(result: LifeStudy) -> Markup | None:
    if not result.kaplan_meier:
        return None
    age, *curves = columns(result.kaplan_meier, "age", "reliability", "lower", "upper")
    ages = np.linspace(0, age[-1] * 1.08, 90)

    def draw(axes: "Axes") -> None:
        x, (steps, lower, upper) = np.append(0, age), (np.append(1, each) for each in curves)
        if result.found_at_inspection:
            axes.vlines(x, lower, upper, color=PALE, linewidth=4)
            axes.plot(x, steps, "o", color=INK, markersize=3, label="At inspections")
        else:
            axes.fill_between(x, lower, upper, step="post", color=PALE, alpha=0.6, linewidth=0)
            axes.step(x, steps, where="post", color=INK, linewidth=1.1, label="Kaplan–Meier")
        for style, hazard in _hazards(result, ages):
            axes.plot(ages, np.exp(-hazard), **style)
        depth = min(1.25 * (1 - np.nanmin([steps, lower])), 1.0)
        axes.set(xlabel=_age(result), xlim=(0, ages[-1]), ylim=(1 - depth, 1 + depth / 50))
        _in_percent(axes, "Parts still working, with 90% bounds")

    return chart(draw, f"Reliability of {result.name}")


def weibull_paper(result: LifeStudy) -> Markup | None:
    if len(result.kaplan_meier) < 2:
        return None
    age, reliability = columns(result.kaplan_meier, "age", "reliability")
    if not result.found_at_inspection and len(age) == result.failures:
        # A point stands for the middle of its step.
        reliability = (reliability + np.append(1, reliability[:-1])) / 2
    drawn = (reliability > 0) & (reliability < 1)
    if not drawn.any():
        return None
    ages, seen = np.geomspace(age[0] / 1.5, age[-1] * 1.5, 60), -np.log(reliability[drawn])

    def draw(axes: "Axes") -> None:
        axes.plot(age[drawn], seen, "o", color=INK, markersize=2.5, label="Observed")
        for style, hazard in _hazards(result, ages, ("weibull", "weibull3", result.best)):
            axes.plot(ages, hazard.clip(1e-12, 1e12), **style)
        if line := result.graphical:
            log_hazard = line.shape * np.log(ages / line.scale)
            style = {"color": MUTED, "linestyle": "--", "linewidth": 1, "label": "Graphical"}
            axes.plot(ages, np.exp(log_hazard.clip(-30, 30)), **style)
        axes.set(xscale="log", yscale="log", xlabel=_age(result))
        axes.set_yticks(-np.log1p(-_PAPER_SHARES), [f"{figure(100 * s)}%" for s in _PAPER_SHARES])
        axes.set_yticks([], minor=True)
        axes.set(xlim=ages[[0, -1]], ylim=(seen[0] / 3, seen[-1] * 3))
        axes.set_ylabel("Parts failed, on Weibull paper")
        plain_ticks(axes.xaxis, ages[0], ages[-1])

    return chart(draw, f"Weibull plot of {result.name}")


def class_chart(result: LifeStudy, key: str) -> Markup | None:
    """`key` is density or hazard. The fits are worked out over the same width as the classes."""
    if len(result.classes) < 2:
        return None
    start, end, height = columns(result.classes, "start", "end", key)
    edges = np.append(start, end[-1])

    def draw(axes: "Axes") -> None:
        bars = np.nan_to_num(height)
        axes.bar(start, bars, end - start, align="edge", color=PALE, ec="white", label="Observed")
        for style, hazard in _hazards(result, edges, ("weibull", result.best)):
            failing = -np.expm1(-np.diff(hazard)) * (
                np.exp(-hazard[:-1]) if key == "density" else 1
            )
            axes.plot((start + end) / 2, failing / (end - start), marker=".", **style)
        whose = "of all parts" if key == "density" else "of those still working"
        axes.set(xlabel=_age(result), ylabel=f"Failure {key}, {whose}", xlim=(0, end[-1]))
        plain_ticks(axes.xaxis)
        plain_ticks(axes.yaxis)

    return chart(draw, f"Failure {key} of {result.name}")


def maintainability_chart(result: RepairStudy) -> Markup:
    time, share = columns(result.maintainability, "time", "share")
    hours = np.linspace(0, time[-1] * 1.1, 90)

    def draw(axes: "Axes") -> None:
        axes.plot(time, share, "o", color=INK, markersize=3, label="On record")
        for style, hazard in _hazards(result, hours):
            axes.plot(hours, -np.expm1(-hazard), **style)
        axes.set(xlabel="Time allowed, hours", xlim=(0, hours[-1]), ylim=(0, 1.02))
        _in_percent(axes, "Repairs done")

    return chart(draw, f"Maintainability of {result.name}")


def bar_chart(bars: Sequence[tuple[str, float]], axis: str, label: str) -> Markup | None:
    if len(bars) < 2:
        return None
    names, values = zip(*bars[:_MOST_BARS], strict=True)

    def draw(axes: "Axes") -> None:
        drawn = axes.barh(range(len(names)), values, 0.65, color=BLUE)
        axes.bar_label(drawn, [figure(value) for value in values], padding=3, fontsize=8)
        axes.set_yticks(range(len(names)), [short(name, 24) for name in names], color=INK)
        axes.set(xlabel=axis, xlim=(0, max(values) * 1.18 or 1), ylim=(len(names) - 0.5, -0.5))
        axes.grid(axis="y", visible=False)
        axes.locator_params(axis="x", nbins=4)
        plain_ticks(axes.xaxis)

    return chart(draw, label, 0.9 + 0.26 * len(names))
