"""The header cells over one column, and how a name joins the unit below it."""

from dataclasses import dataclass, field, replace

from pipeline.ingest.tables.headers.labels import Label, read_label
from pipeline.ingest.tables.headers.terms import Term
from pipeline.ingest.tables.headers.vocabulary import QUANTITIES, STATES
from pipeline.ingest.tables.rows import Row, is_number


@dataclass
class ColumnHeader:
    """The header cells of one column, by header row."""

    own: dict[int, str]
    spanning: dict[int, str] = field(default_factory=dict)
    """Cells further left that cover it too. A plain table has none."""

    def numbers(self) -> dict[int, str]:
        return {at: cell for at, cell in (self.spanning | self.own).items() if is_number(cell)}

    def labels(self) -> list[tuple[Label, bool]]:
        """Top to bottom, each with whether it is the column's own; a unit joins its quantity."""
        cells = sorted((self.spanning | self.own).items())
        found: list[tuple[Label, bool]] = []
        for at, cell in cells:
            if is_number(cell):
                continue
            bare = [
                i for i, (label, _) in enumerate(found) if label.terms and not label.terms[0].unit
            ]
            label = read_label(cell)
            if bare and (label.is_unit or _may_be_unit(label)):
                name = found[bare[-1]][0]
                found[bare[-1]] = _with_unit_cell(name, cell), True
            elif label.is_unit and found and not any(above.terms for above, _ in found):
                found[-1] = read_label(f"{found[-1][0].text} ({cell})"), True
            else:
                found.append((label, at in self.own))
        return found


def column_headers(head: list[Row], data: list[Row]) -> list[ColumnHeader]:
    return [
        ColumnHeader({at: cell for at, row in enumerate(head) if (cell := row.at(index))})
        for index in range(max(len(row.cells) for row in head + data))
    ]


def inherit_from_above(term: Term, above: Term) -> Term | None:
    """`ρ` or `value` under `Density (g/cm³)`, with the name and the unit that it lacks."""
    unnamed = term.name == "value"
    shared = set(QUANTITIES.get(term.name, ())) & set(QUANTITIES.get(above.name, ()))
    same = term.role == above.role and (unnamed or shared or term.role in STATES)
    both_scaled = all(each.power or each.ambiguous_power for each in (term, above))
    if not same or both_scaled or (term.unit and (above.unit or not unnamed)):
        return None
    return replace(
        term,
        name=above.name if unnamed else term.name,
        unit=term.unit or above.unit,
        power=term.power + above.power,
        ambiguous_power=term.ambiguous_power + above.ambiguous_power,
        divided=term.divided or above.divided,
    )


def _may_be_unit(label: Label) -> bool:
    """Alone these are symbols or plain words; under a name they are its unit."""
    text = label.text.strip("/()[] ")
    return text.lower() in ("cp", "c", "ppm", "wt%", "wt %") or text == "P"


def _with_unit_cell(name: Label, cell: str) -> Label:
    text = cell.removeprefix("/").strip()
    joined = read_label(f"{name.text} {text if text[:1] in '([' else f'({text})'}")
    if len(name.terms) > 1:  # `ρ at T` over `kg/m³`
        term = read_label(f"{name.terms[0].name} ({text})").terms[0]
        return replace(
            name, terms=(replace(term, power=term.power + name.terms[0].power), *name.terms[1:])
        )
    return joined
