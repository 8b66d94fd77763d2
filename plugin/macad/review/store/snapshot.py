"""What is kept of an analysis, so that a proposal can be explained years later."""

import json
import zlib
from dataclasses import asdict
from typing import Any

from macad import __version__
from macad.case.setup import SiteSetup
from macad.history.events import Event
from macad.history.lives import Lives
from macad.io.small_files import read_text
from macad.pipeline.setup_loading import fault_tree_files
from macad.proposal.proposal import Proposal
from macad.review.watch.new_advice import Recommendation
from macad_rules.files import packaged

Json = dict[str, Any]
_ZONE_RANKS = {None: -1, "acceptable": 0, "undesirable": 1, "unacceptable": 2}
_PUBLIC = {"method", "configuration", "as_of", "currency", "criteria", "rules"}


def site_files(setup: SiteSetup) -> dict[str, str]:
    """The text of the rules, the classes and the fault trees."""
    settings = setup.settings
    classes = settings.rules.significance
    files = {
        "rules": setup.rules.text,
        "significance": (
            read_text(settings.folder / classes) if classes else packaged("significance.toml")
        ),
    }
    for path in fault_tree_files(settings):
        name = path.relative_to(settings.folder) if path.is_relative_to(settings.folder) else path
        files[f"tree {name.as_posix()}"] = path.read_bytes().decode(errors="replace")
    return files


def headline(result: Json) -> Json:
    """The columns that a component and a proposal share."""
    return {
        "component": result["component"],
        "action": result["action"],
        "unit": result["unit"],
        **result["interval"],
        "zone": result["zone"],
        "zone_rank": _ZONE_RANKS[result["zone"]],
        "risk_index": result["risk_index"] or 0.0,
        "confidence": result["confidence"]["level"],
        "result": result,
    }


def component_row(proposal: Proposal, result: Json) -> Json:
    worst, failures = proposal.worst, result["modes"][0]["failures"]
    return {
        **headline(result),
        "si": (worst.mode if worst else proposal.case.whole).significance.greatest,
        "elff": worst and worst.elff,
        "failures": failures,
        "zones": result["effects"]["before"]["zones"],
        "assumed": result["assumed"],
    }


def tasks_of(proposal: Proposal) -> list[Json]:
    """Each task, with `length`: one of its units in the history's."""
    case = proposal.case
    return [
        {
            **asdict(task),
            "choices": list(task.choices),
            "unit": task.unit or case.unit,
            "length": task.unit_length(case.unit, case.hours_per_year),
        }
        for task in sorted(case.tasks, key=lambda task: task.id)
    ]


def proposal_row(
    proposal: Proposal, result: Json, setup: SiteSetup, lives: Lives, code: int
) -> Json:
    case, settings = proposal.case, setup.settings
    return {
        **headline(result),
        "summary": result["summary"],
        "position": Recommendation.of(result)._asdict(),
        "effects": result["effects"],
        "tasks": tasks_of(proposal),
        "prediction": _prediction(proposal, result),
        "rule_version": setup.rules.version,
        # Named keys only: [source], [store] and [web] can hold secrets.
        "settings": {
            **settings.model_dump(mode="json", include=_PUBLIC, exclude_none=True),
            "records_begin": settings.source.records_begin and str(settings.source.records_begin),
            "component": case.stated.model_dump(mode="json", exclude_none=True),
            "limits": [
                {key: getattr(each, key) for key in ("name", "upper", "lower", "years")}
                for each in case.criteria
            ],
            "release": __version__,
        },
        "lives": _packed_lives(lives, code),
    }


def _prediction(proposal: Proposal, result: Json) -> Json:
    case, lead = proposal.case, proposal.advice.lead
    whole = case.whole.estimate
    life = lead.model.life if lead else None
    return {
        "mode": result["governing_mode"],
        "model": life and {"shape": life.shape, "scale": life.scale, "t0": life.t0},
        "whole_model": result["modes"][0]["model"],
        "failures": whole.failures,
        "exposure": whole.exposure,
        "positions": case.positions,
        "per_year": case.per_year,
        "life": case.life,
        "renewed": case.renewed,
        "failures_a_year": {
            side: result["effects"][side]["failures"] for side in ("before", "after")
        },
    }


def _packed_lives(lives: Lives, code: int) -> bytes:
    rows, history = lives.rows_of(code), lives.history
    ended_by = [str(Event(event)) for event in lives.ended_by[rows].tolist()]
    columns = {
        **{
            name: [getattr(history, name).names[each] for each in getattr(lives, name)[rows]]
            for name in ("asset", "position", "mode")
        },
        **{name: getattr(lives, name)[rows].tolist() for name in ("born", "entry", "time")},
        "ended_by": ["in place" if event == "reading" else event for event in ended_by],
    }
    return zlib.compress(json.dumps(columns, separators=(",", ":")).encode())


def unpacked_lives(packed: bytes) -> list[Json]:
    columns = json.loads(zlib.decompress(packed))
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
