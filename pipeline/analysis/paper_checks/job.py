"""The tables of what the papers print."""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipeline.analysis.jobs import job
from pipeline.analysis.paper_checks.paper import Paper, PrintedParameter
from pipeline.analysis.paper_checks.reading import read_printed
from pipeline.analysis.paper_checks.verdicts import check_figure
from raw import RAW
from schemas.base import Tables
from schemas.errors import IonbaseError
from schemas.printed import PaperChecks, PrintedParameters


@job(PrintedParameters, PaperChecks)
def paper_checks(*, root: Path = RAW) -> Tables:
    """Every printed figure against its recomputed value. It reads raw/ and no table."""
    papers = read_printed(root).values()
    return {
        "printed_parameters": PrintedParameters.from_rows(
            row for paper in papers for row in _parameter_rows(paper)
        ),
        "paper_checks": PaperChecks.from_rows(
            row for paper in papers for row in _check_rows(paper)
        ),
    }


def _parameter_rows(paper: Paper) -> Iterator[dict[str, Any]]:
    names = ("temperature_min_k", "temperature_max_k", "pressure_min_mpa", "pressure_max_mpa")
    for parameter in (one for group in paper.parameters.values() for one in group):
        limits = zip(names, (*parameter.temperatures, *parameter.pressures), strict=True)
        yield {
            "source": paper.key,
            "table_name": parameter.table,
            "liquid": parameter.liquid and parameter.liquid.liquid,
            "property": parameter.property,
            "model": parameter.model,
            "parameter": parameter.name,
            "value": float(f"{parameter.value():.12g}"),
            "unit": parameter.unit,
            "printed_value": parameter.printed,
            "correction": parameter.correction or None,
            **{name: limit for name, limit in limits if math.isfinite(limit)},
        }


def _defaults(parameter: PrintedParameter | None) -> dict[str, str]:
    """The default table, label and unit of a check."""
    if parameter is None:
        return {"unit": "1"}
    factor = "" if parameter.factor == 1 else f"{parameter.factor:g} "
    label = f"{parameter.name} of {parameter.model}"
    return {"table": parameter.table, "label": label, "unit": factor + parameter.unit}


def _check_rows(paper: Paper) -> Iterator[dict[str, Any]]:
    seen: Counter[str] = Counter()
    for figure in paper.figures:
        seen[figure.check] += 1
        try:
            check = _defaults(figure.parameter) | paper.checks[figure.check]
            yield {
                "check_id": f"{paper.key}/{figure.check}/{seen[figure.check]}",
                "source": paper.key,
                "table_name": check["table"],
                "quantity": check["label"],
                "unit": check["unit"],
                "liquid": figure.liquid and figure.liquid.liquid,
                "temperature_k": figure.temperature,
                "pressure_mpa": figure.pressure,
                **check_figure(paper, figure),
            }
        except (KeyError, TypeError, ValueError) as error:
            cause = f"nothing is declared as {error}" if isinstance(error, KeyError) else error
            place = f"raw/{paper.key}/checks.toml, {figure.check}, figure {figure.printed}"
            raise IonbaseError(f"{place}: {cause}") from error
