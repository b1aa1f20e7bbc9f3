"""A column that is not read may be the pressure, a composition or the measured values."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import filterfalse, islice

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.frequency import depends_on_frequency
from pipeline.ingest.tables.columns.column import Column, ColumnPlan, ValueColumn
from pipeline.ingest.tables.columns.inferred_roles import may_name_compounds
from pipeline.ingest.tables.columns.measured import is_called_measured
from pipeline.ingest.tables.doubt.samples import mostly_differ
from pipeline.ingest.tables.doubt.texts import extended_name, second_substance
from pipeline.ingest.tables.headers.composition import describes_mixture, is_solvent_or_additive
from pipeline.ingest.tables.headers.labels import MAX_LABEL_CHARACTERS
from pipeline.ingest.tables.headers.measures import UNKNOWN, PropertyUnit, property_unit
from pipeline.ingest.tables.headers.vocabulary import MEASURED, STATES
from pipeline.ingest.tables.notation import normalize, state_scale
from pipeline.ingest.tables.numbers import NumberError, read_number
from pipeline.ingest.tables.points.repeated_cells import filled_cells
from pipeline.ingest.tables.rows import is_number
from schemas.conditions import ATMOSPHERIC_MPA
from schemas.wording import shortened

_FEWEST_STEPS = 2  # A single step shows no trend.
_FEWEST_DESCRIPTORS = 5  # So many unknown columns of numbers describe the liquid or the instrument.
_MAX_TEXTS = 200  # Each word of a cell costs a lookup.
_MAX_MOLARITY = 30  # below any molar mass in g/mol
_IDENTITIES = ("liquid", "smiles", "cas", "cation", "anion", "cation_smiles", "anion_smiles")
_SAY_OR_IGNORE = "say with --column what it holds, or to ignore it"
_OF_RECORDS = re.compile(
    r"(?i)\b((?-i:\w*[a-z]I[Dd])|(set|uu|mol|il|c)?id|no|nr|number|index|idx|entry|row|point|record"
    r"|code|set|fold|split|file\w*|url|date|time\w*|year|operator|user|analyst|lab|journal|title"
    r"|supplier|vendor|unnamed)\b"
)
# What instruments and programs print beside a value, and what describes a liquid.
_OF_VALUES = re.compile(
    r"(?i)[Δ∆δ±]|^[αβπω]\W*$|\b(delta\w*|dev\w*|a*[ar]+s?d|cv|rms\w*|ma[ep]+|r\^?2|err\w*|score"
    r"|weight|ln|[xa]?log\w*|torque|stress|shear|strain|rh|humidity|yield|loss|drift|brix|sg"
    r"|gravity|factor|constant|coeff\w*|period|fluidity|kinematic|alpha|beta|acentric|free"
    r"|(?-i:[ZVTPp] ?c)|crit\w*|modulus|bulk|k ?[st]|p ?i|internal|charge|dipole|homo|lumo"
    r"|ionicity|walden|ph)\b"
)
_PRESSURE_UNIT = re.compile(r"(?:(?<![a-z])|(?<=^p))([kMG]?Pa|[mk]?bar|psi|atm)[ag]?\W*$")
_AMOUNT_UNIT = re.compile(
    r"(?i)%|\b(pct|percent|wt|vol|phr|eq|equiv|m?g ?/ ?(m?l|kg))\W*$|[(\[]m?mol[)\]]"
)
_FRACTION_HEADER = re.compile(r"^[xwycmbXWφϕχ](?![a-z]{3})|\b[A-Z]{2,5}\b|(?i:share|part|portion)")
_OTHER_UNIT = re.compile(r"[/(\[] ?[^\W\d]|°| (s|min|m?g|m?[lL]|[nmc]m|e?V|K|ppm)$")


def doubtful_columns(
    columns: list[Column], plan: ColumnPlan, states_temperature: bool
) -> Iterator[tuple[Column, str]]:
    """The columns without whose meaning the table's values cannot be taken, and why.

    `states_temperature` is whether a title or a header gives the temperature.
    """
    unknown = [column for column, cause in plan.unread if cause.reason == UNKNOWN]
    are_descriptors = sum(bool(_numbers(column)) for column in unknown) >= _FEWEST_DESCRIPTORS
    has_temperature = states_temperature or "temperature" in plan.roles
    pairs = _rows_at_one_state(plan) if unknown and has_temperature else []
    for column, cause in plan.unread:
        reason = _doubt_about_layout(column, cause, columns, plan)
        if not reason and cause.reason == UNKNOWN:
            sign = _sign_of_state(column, plan)
            if not plan.components:
                sign = (
                    sign
                    or _substance_in_cells(column, columns)
                    or _sign_in_values(column, pairs, plan)
                    or (None if are_descriptors else _sign_of_amount(column, plan))
                )
            reason = sign and f"{sign}; {_SAY_OR_IGNORE}"
        if reason:
            yield column, reason
    for column in () if plan.components else (*plan.roles.values(), *plan.remarks):
        if not column.is_declared and (sign := _sign_in_description(column, columns, plan)):
            yield column, f"{sign}; {_SAY_OR_IGNORE}"


def _doubt_about_layout(
    unread: Column, cause: RejectedInput, columns: list[Column], plan: ColumnPlan
) -> str | None:
    starts_grid = unread is columns[0] and not plan.roles.keys() & {*_IDENTITIES, *STATES}
    is_axis = not (unread.role or unread.counts_rows()) and any(map(is_number, unread.sample()))
    if starts_grid and is_axis:
        return (
            "nothing says what the numbers at the start of the rows are; "
            "head them 'p / MPa' or 'T / K'"
        )
    is_rival = unread.role is None and MEASURED.fullmatch(unread.title.removeprefix("y_"))
    if is_rival and not any(is_called_measured(values.column) for values in plan.values):
        return (
            "this column is called measured, so the other may be a model's; "
            "say with --column what it holds"
        )
    if cause.reason != UNKNOWN and _is_rival_temperature(unread, plan):
        return (
            "it is unclear which temperature belongs to which values; say so with --column, "
            "as in 'viscosity temperature / °C', or ignore one"
        )
    return None


def _is_rival_temperature(unread: Column, plan: ColumnPlan) -> bool:
    """`T DMA` and `T Lovis` over several quantities, if their numbers are more than 1 apart."""
    read = plan.roles.get("temperature")
    if not (read and read.rest and unread.role == "temperature" and len(plan.values) > 1):
        return False
    pairs = (pair for pair in zip(read.cells, unread.cells, strict=True) if all(pair))
    with suppress(NumberError):
        return any(abs(_number(first) - _number(second)) > 1 for first, second in pairs)
    return False


def _sign_of_state(unknown: Column, plan: ColumnPlan) -> str | None:
    """A unit of pressure or of frequency, where the table has no column for that."""
    words = _words(unknown)
    unit = None if "pressure" in plan.roles else _PRESSURE_UNIT.search(words)
    if unit and not _OF_VALUES.search(re.sub("[Δ∆δ]|(?i:delta)", "", words)):
        scale, _ = state_scale("pressure", unit[1]) or (1.0, 0.0)
        if max(_numbers(unknown), default=0) * scale > ATMOSPHERIC_MPA[1]:
            return "this column may be the pressure"
    if "frequency" not in plan.roles and re.search(r"(?i)\b[kmg]?hz\b", words):
        held = filter(None, map(_property_unit, plan.values))
        if any(depends_on_frequency(found.property) for found in held):
            return "this column may be the frequency"
    return None


def _sign_of_amount(unknown: Column, plan: ColumnPlan) -> str | None:
    """Fractions, percentages, molarities, or any numbers under the name of a substance."""
    words, numbers = _words(unknown), _numbers(unknown)
    if not any(numbers) or min(numbers) < 0 or _is_harmless(unknown):
        return None
    # A composition stays the same while the state changes, or changes while the state stays.
    if _is_function_of(unknown, _IDENTITIES, plan) or (
        _is_function_of(unknown, (*_IDENTITIES, *STATES), plan)
        and len(set(unknown.cells)) > len(unknown.cells) / 2
    ):
        return None
    are_fractions = max(numbers) <= 1 and not all(number.is_integer() for number in numbers)
    # One number throughout, such as a score or a setting, is no sign unless its header is.
    may_be_fraction = len(set(numbers)) > 1 or _FRACTION_HEADER.search(words)
    is_amount = (
        (are_fractions and may_be_fraction and not _OTHER_UNIT.search(words))
        or _AMOUNT_UNIT.search(words)
        or any(cell.endswith("%") for cell in unknown.sample())
        or (words in ("M", "m", "mM") and max(numbers) < _MAX_MOLARITY)
        or ("liquid" in unknown.attributes and max(numbers) > 1)  # 1 may count a group
        or second_substance(unknown.title)
    )
    is_doubtful = is_amount and unknown.title not in _rdkit_descriptors()
    return "this column may be a composition" if is_doubtful else None


def _substance_in_cells(column: Column, columns: list[Column]) -> str | None:
    """A cell that is known to speak of a mixture, or names a solvent's sample, is no doubt."""
    is_record = column.role is None and _OF_RECORDS.search(_words(column))
    if is_record or all(map(is_number, column.sample())) or may_name_compounds(column, columns):
        return None
    for cell in islice(dict.fromkeys(filterfalse(is_number, column.cells)), _MAX_TEXTS):
        is_solvent = column.role == "sample" and is_solvent_or_additive(cell)
        sign = second_substance(cell)
        if sign and not (is_solvent or describes_mixture(cell.replace("_", " "))):
            return f"{shortened(sign)!r} may be part of a mixture"
    return None


def _sign_in_description(column: Column, columns: list[Column], plan: ColumnPlan) -> str | None:
    """Beside a structure, nothing else checks the liquid's name."""
    if column.role == "liquid" and plan.roles.keys() & {"smiles", "cation_smiles"}:
        name = next(filter(None, map(extended_name, dict.fromkeys(column.cells))), None)
        return name and f"{name!r} may be a mixture"
    is_free_text = column.role in ("note", "sample", "kind") and "dataset" not in plan.roles
    return _substance_in_cells(column, columns) if is_free_text else None


def _sign_in_values(unknown: Column, pairs: list[tuple[int, int]], plan: ColumnPlan) -> str | None:
    """The values at one state follow the column, or differ with it more than replicates do."""
    if _OF_RECORDS.search(_words(unknown)) or unknown.counts_rows():
        return None
    pairs = [(a, b) for a, b in pairs if unknown.cells[a] != unknown.cells[b]]
    may_be_state = "pressure" not in plan.roles or max(_numbers(unknown), default=2) <= 1
    for values in plan.values if pairs else ():
        found = None if _is_harmless(unknown) else _property_unit(values)
        if (may_be_state and _follows(values.column, unknown, pairs)) or (
            found and mostly_differ(_number_pairs(values.column, pairs), found)
        ):
            return "the values at one temperature change with a column that ionbase does not know"
    return None


def _rows_at_one_state(plan: ColumnPlan) -> list[tuple[int, int]]:
    """Each row with the last one before it that agrees with it in all that is understood."""
    cells = filled_cells(plan).values()
    rows = zip(*cells, strict=True) if cells else [()] * len(plan.values[0].column.cells)
    previous: dict[tuple[str, ...], int] = {}
    pairs = []
    for row, state in enumerate(rows):
        if state in previous:
            pairs.append((previous[state], row))
        previous[state] = row
    return pairs


def _follows(values: Column, unknown: Column, pairs: list[tuple[int, int]]) -> bool:
    """Whether the values are monotonic in a column that does more than number the runs."""
    steps = []
    for pair in pairs:
        with suppress(NumberError):
            x0, x1, y0, y1 = (_number(c.cells[row]) for c in (unknown, values) for row in pair)
            steps.append((x1 - x0, y1 - y0))
    is_monotonic = all(x * y > 0 for x, y in steps) or all(x * y < 0 for x, y in steps)
    return len(steps) >= _FEWEST_STEPS and is_monotonic and any(x != 1 for x, _ in steps)


def _is_function_of(unknown: Column, roles: Sequence[str], plan: ColumnPlan) -> bool:
    """Whether it has one value for each liquid or state, and not the same for all."""
    known = [cells for role, cells in filled_cells(plan).items() if role in roles]
    rows = {row for row in zip(unknown.cells, *known, strict=True) if row[0]}
    return len({row[1:] for row in rows}) == len(rows) and len({row[0] for row in rows}) > 1


def _is_harmless(unknown: Column) -> bool:
    words = _words(unknown)
    return bool(_OF_RECORDS.search(words) or _OF_VALUES.search(words))


@cache
def _rdkit_descriptors() -> frozenset[str]:
    from rdkit.Chem import Descriptors  # slow to import, and seldom needed

    return frozenset(name for name, _ in Descriptors.descList)


def _property_unit(values: ValueColumn) -> PropertyUnit | None:
    with suppress(RejectedInput):  # Its quantity or its unit comes with each row.
        return property_unit(values.term)
    return None


def _words(column: Column) -> str:
    return normalize(column.title[:MAX_LABEL_CHARACTERS]).replace("_", " ")


def _numbers(column: Column) -> list[float]:
    """Those among its first few different cells."""
    numbers = []
    for cell in column.sample():
        with suppress(NumberError):
            numbers.append(_number(cell.rstrip("% ")))
    return numbers


def _number_pairs(column: Column, pairs: list[tuple[int, int]]) -> Iterator[tuple[float, float]]:
    for before, after in pairs:
        with suppress(NumberError):
            yield _number(column.cells[before]), _number(column.cells[after])


def _number(cell: str) -> float:
    # Thousands may be misread, but keep their order.
    return read_number(cell.replace(",", "."), ".")
