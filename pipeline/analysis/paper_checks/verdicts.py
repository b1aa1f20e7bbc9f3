"""The `verdict` of a printed figure. It is always computed: a declared erratum needs evidence."""

import math
from decimal import Decimal
from typing import Any

from pipeline.analysis.paper_checks.calculations import Options, calculate
from pipeline.analysis.paper_checks.paper import CheckCase, Paper, PrintedFigure
from pipeline.analysis.paper_checks.refits import RefittedParameter

_DESCRIPTIVE = {"table", "label", "unit", "note", "if_it_differs"}
_NOT_OPTIONS = _DESCRIPTIVE | {"scale", "last_digits", "tolerance", "because"}

_STANDARD_ERRORS = 2
"""A refitted parameter within about its 95 % interval of the printed one does not contradict it."""


def check_figure(paper: Paper, figure: PrintedFigure) -> dict[str, Any]:
    """The columns of `paper_checks` that a calculation decides."""
    check = paper.checks[figure.check]
    printed, tolerance = float(figure.printed), _tolerance(figure.printed, check)
    case = CheckCase(paper, figure.liquid, figure.temperature, figure.pressure, figure.parameter)
    options = {key: check[key] for key in check.keys() - _NOT_OPTIONS}
    if figure.parameter:
        options["property"] = figure.parameter.property
    scale = check.get("scale", 1)
    result = calculate(case, options) if "calculation" in check else math.nan
    computed = float(result) / scale

    def verified(erratum: Options) -> bool:
        if abs(erratum.get("should_read", math.inf) - computed) <= tolerance:
            return True
        if mistake := erratum.get("reproduced_with"):
            repeated = calculate(case, mistake if "calculation" in mistake else options | mistake)
            return abs(printed - repeated / scale) <= tolerance
        return "misfit_ratio" in erratum and _misfit_ratio(case) >= erratum["misfit_ratio"]

    row = {"printed": printed, "tolerance": tolerance, "tolerance_reason": check.get("because")}
    if not math.isfinite(computed):
        note = check.get("note", "The method gives no value for this liquid.")
        return row | {"verdict": "not_checkable", "note": note}
    row |= {"computed": computed, "note": check.get("note")}
    erratum = paper.errata[figure.erratum] if figure.erratum else None
    if abs(printed - computed) <= tolerance:
        if erratum:
            row["note"] = f"Declared an erratum ({figure.erratum}), but it reproduces."
        return row | {"verdict": "reproduced"}
    if erratum and verified(erratum):
        return row | {"verdict": "erratum", "erratum": figure.erratum, "note": erratum["note"]}
    if erratum:
        note = f"Declared an erratum ({figure.erratum}), but that does not account for it."
        return row | {"verdict": "not_reproduced", "note": note}
    if isinstance(result, RefittedParameter):
        spread = _STANDARD_ERRORS * result.standard_error / abs(scale)
        if abs(printed - computed) <= spread:
            note = f"The points fix it only to ± {spread:.2g} (two standard errors)."
            return row | {"verdict": "not_checkable", "note": note}
    return row | {
        "verdict": "not_reproduced",
        "note": check.get("if_it_differs", "The cause is open."),
    }


def _tolerance(printed: str, check: Options) -> float:
    """One unit of the last digit, as papers both round and truncate, unless the check sets one."""
    if ("tolerance" in check) != ("because" in check) or check.get("last_digits", 1) > 1:
        raise ValueError("a tolerance above one last digit takes `tolerance` and `because`")
    last_digit = float(Decimal(1).scaleb(int(Decimal(printed).as_tuple().exponent)))
    return check.get("tolerance", check.get("last_digits", 1) * last_digit)


def _misfit_ratio(case: CheckCase) -> float:
    """The mean deviation with the printed parameters, over that of the least-squares fit."""
    if case.parameter is None:
        raise ValueError("`misfit_ratio` is evidence about a row of parameters.csv")
    misfit = {"calculation": "deviations", "summary": "mean_absolute"}
    misfit |= {"model": case.parameter.model, "property": case.parameter.property}
    return calculate(case, misfit) / calculate(case, {**misfit, "refitted": True})
