"""The scripts of warehouse/sql, with the constants of `schemas` filled in. Light to import."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from string import Template

from schemas import conditions as standard_conditions
from schemas import shared_constants
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES, words
from schemas.transitions import find_quantity, quantities
from warehouse.connection import literal

_SCRIPTS = Path(__file__).parent / "sql"
_LOOKUP = ("32_evaluations", "35_names", "38_states", "40_surfaces")


def views_and_macros() -> list[str]:
    """The numbered scripts, in the order in which they run."""
    return _render(script.stem for script in sorted(_SCRIPTS.glob("[0-9]*.sql")))


def lookup_scripts() -> list[str]:
    """Those that `answers_query` needs."""
    return _render(_LOOKUP)


def answers_query() -> str:
    """The body of `recommended`. Run on its own, it is planned in half the time."""
    return _render(["answers"])[0]


def evaluation_views() -> str:
    """The script that puts a workspace's results and the reference evaluation's side by side."""
    return _render(["32_evaluations"])[0]


def surface_macros() -> str:
    """The script that defines the macros on one surface. They need no table."""
    return _render(["40_surfaces"])[0]


def _render(names: Iterable[str]) -> list[str]:
    """The scripts with each `${NAME}` replaced by a literal, so that any client can run them."""
    literals = _literals()

    def render(name: str) -> str:
        return Template((_SCRIPTS / f"{name}.sql").read_text("utf-8")).substitute(literals)

    literals["ANSWERS"] = render("answers")
    return list(map(render, names))


def constants() -> dict[str, float]:
    """The numbers that the scripts may name."""
    numbers = vars(standard_conditions) | vars(shared_constants)
    numbers["ATMOSPHERIC_MIN_MPA"], numbers["ATMOSPHERIC_MAX_MPA"] = numbers["ATMOSPHERIC_MPA"]
    return {name: value for name, value in numbers.items() if isinstance(value, int | float)}


def _literals() -> dict[str, str]:
    literals = {name: repr(value).removesuffix(".0") for name, value in constants().items()}
    literals["POSSIBLE_RANGES"] = " ".join(
        f"WHEN {literal(name)} THEN [{each.possible[0]!r}::DOUBLE, {each.possible[1]!r}::DOUBLE]"
        for name, each in PROPERTIES.items()
    )
    literals["PROPERTY_NAMES"] = ", ".join(map(literal, quantities()))
    literals["PROPERTY_LIST"] = literal(", ".join(quantities()))
    literals["PROPERTY_SPELLINGS"] = " ".join(
        f"WHEN {literal(spelling)} THEN {literal(name)}" for spelling, name in _spellings().items()
    )
    literals["PROPERTY_UNITS"] = " ".join(
        f"WHEN {literal(name)} THEN {literal('' if each.unit == '1' else ' ' + each.unit)}"
        for name, each in quantities().items()
    )
    return literals


def _spellings() -> dict[str, str]:
    """The properties by each spelling that names only one, with `_` between its words."""
    found = {}
    for each in quantities().values():
        for spelling in (each.name, each.symbol, *each.spellings):
            with suppress(IonbaseError):
                found["_".join(words(spelling))] = find_quantity(spelling)
    return found
