"""`macad terms`: what an adapter's table of terms finds in the jobs' texts."""

from macad.common.results import Result


class ComponentCoverage(Result):
    """`positions` says how the table of terms tells its positions apart."""

    component: str
    rows: int
    with_position: int
    positions: str


class UnknownTerm(Result):
    term: str
    rows: int
    example: str


class TermsCoverage(Result):
    """`found` counts the rows by what was read in them; `left`, those without a component."""

    rows: int
    found: dict[str, int]
    left: int
    components: list[ComponentCoverage]
    unknown_terms: list[UnknownTerm]
