"""The series and rejections of one file, and what the user's flags add to them."""

from dataclasses import replace

from pipeline.chemistry.cas import stated_cas
from pipeline.ingest.collector import Collector, RejectedInput
from pipeline.ingest.parsed import ColumnReading, Options, Parsed
from pipeline.ingest.tables.doubt.samples import unexplained_samples
from pipeline.ingest.tables.doubt.texts import SAY_IF_PURE, extended_name
from pipeline.ingest.tables.headers.captions import inchikey_of, is_other_substance
from pipeline.ingest.tables.headers.composition import is_solvent_or_additive
from pipeline.ingest.tables.headers.measures import PropertyUnit
from pipeline.ingest.tables.parsed_series import ParsedSeries
from schemas.transitions import TRANSITIONS
from schemas.wording import shortened

_REFERENCE = ("source_key", "citation", "doi")


class ParseResult:
    """Accumulates the series and rejections of a file while its sheets are read."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.sheet: str | None = None
        self.series: list[ParsedSeries] = []
        self._columns: dict[tuple[str | None, int, str], ColumnReading] = {}
        self._rejections: dict[tuple[str | None, str, str | None, bool], list[int | None]] = {}
        self._of_transitions: set[tuple[object, ...]] = set()

    def reject(
        self,
        cause: RejectedInput,
        row: int | None = None,
        n_points: int | None = None,
        *,
        of_transition: bool = False,
    ) -> None:
        """Rejections of one sheet with the same cause and content become one, at the first row."""
        key = (self.sheet, cause.reason, cause.content, cause.fault)
        if of_transition:
            self._of_transitions.add(key)
        entry = self._rejections.setdefault(key, [row, None])
        if n_points is not None:
            entry[1] = (entry[1] or 0) + n_points

    def describe(self, column: ColumnReading) -> None:
        """A column that several sections share is listed once: as read, if any of them reads it."""
        key = (self.sheet, column.number, column.header)
        if key not in self._columns or (column.is_read and not self._columns[key].is_read):
            self._columns[key] = column._replace(file=self.file, table_name=self.sheet)

    @property
    def has_fault(self) -> bool:
        return any(fault for *_, fault in self._rejections)

    def parsed(self, options: Options) -> Parsed:
        has_properties = any(
            series.points and series.shared["property"] not in TRANSITIONS for series in self.series
        )
        if has_properties:
            self._drop_impossible_transitions()
        self.series = [series for series in self.series if series.points]
        self._name_liquids(options.liquid)
        self._drop_unexplained_samples()
        self._name_sources(options.source)
        collector = Collector()
        for series in self.series:
            collector.add({**series.shared, "file": self.file}, series.points)
        for key, (row, n_points) in self._rejections.items():
            sheet, reason, content, fault = key
            # Beside properties a transition is an aside, and no reason to refuse them.
            is_aside = has_properties and key in self._of_transitions
            cause = RejectedInput(reason, content, fault=fault and not is_aside)
            collector.reject(cause, self.file, sheet, file_row=row, n_points=n_points)
        return replace(collector.parsed(), columns=tuple(self._columns.values()))

    def _drop_impossible_transitions(self) -> None:
        for series in self.series:
            if (name := series.shared["property"]) not in TRANSITIONS:
                continue
            cause = RejectedInput(f"not read: no possible {TRANSITIONS[name].label}", series.header)
            self.sheet = series.shared["table_name"]
            for point in series.points.copy():
                if not PropertyUnit(name, point.printed_unit).is_possible(
                    [float(point.printed_value)]
                ):
                    self.reject(cause, point.file_row, 1)
                    series.points.remove(point)

    def _drop_unexplained_samples(self) -> None:
        for series in list(unexplained_samples(self.series)):
            reason = (
                f"the values of {shortened(series.label)!r} differ from the others at the same "
                f"state by more than those of one pure liquid do; {SAY_IF_PURE}"
            )
            self._reject_series(RejectedInput(reason, series.header, fault=True), [series], True)
            series.points = []
        self.series = [series for series in self.series if series.points]

    def _reject_series(
        self, cause: RejectedInput, series: list[ParsedSeries], count_points: bool
    ) -> None:
        for each in series:
            self.sheet = each.shared["table_name"]
            self.reject(cause, each.points[0].file_row, len(each.points) if count_points else None)

    def _name_liquids(self, flag: str | None) -> None:
        """`--liquid` names the rows that name no liquid. It never overrules a known name."""
        self._name_by_cas(has_flag=flag is not None)
        unnamed = [series for series in self.series if _name(series) is None]
        names = {name for series in self.series if (name := _name(series))}
        refused: list[ParsedSeries] = []
        if flag is None:
            refused = unnamed
            remedy = "give it with --liquid, or in a column headed 'liquid'"
            self._reject_series(
                RejectedInput(f"no liquid is named; {remedy}", fault=True), refused, True
            )
        elif not unnamed and not any(_are_same(name, flag) for name in names):
            name = min(names, default="")
            is_known = inchikey_of(name) or is_solvent_or_additive(name) or is_other_substance(name)
            if len(names) == 1 and not is_known and not extended_name(name):
                self._reject_series(
                    RejectedInput(f"read as {flag!r}, as --liquid says", name),
                    self.series[:1],
                    False,
                )
                unnamed = self.series
            else:
                refused = self.series
                reason = f"--liquid says {flag!r}, but the file names other liquids; drop --liquid"
                self._reject_series(
                    RejectedInput(reason, ", ".join(sorted(names)), fault=True), refused, True
                )
        for series in unnamed:
            series.shared["liquid_name"] = flag
        for series in self.series:
            shared = series.shared
            named_by_flag = flag is not None and _are_same(shared["liquid_name"] or "", flag)
            shared["declared_salt"] = (
                named_by_flag or bool(shared["smiles"]) or shared["declared_salt"]
            )
        dropped = set(map(id, refused))
        self.series = [series for series in self.series if id(series) not in dropped]

    def _name_by_cas(self, has_flag: bool) -> None:
        """A CAS number stands in for a missing name. `--liquid` can explain only one number."""
        unnamed = [s.shared for s in self.series if _name(s) is None and s.shared.get("cas")]
        if not has_flag or len({shared["cas"] for shared in unnamed}) > 1:
            for shared in unnamed:
                shared["liquid_name"] = stated_cas(shared["cas"]) or shared["cas"]

    def _name_sources(self, flag: str | None) -> None:
        """`--source` is the key of the rows that cite nothing, or of a file's only reference."""
        if flag is None:
            return
        cited = [tuple(map(series.shared.get, _REFERENCE)) for series in self.series]
        only = len(set(cited)) == 1 and cited[0][0] is None
        for series, reference in zip(self.series, cited, strict=True):
            if only or not any(reference):
                series.shared["source_key"] = flag
        if all(series.shared.get("source_key") != flag for series in self.series):
            reason = f"--source {flag} is not used, since every row names its own source"
            self._reject_series(RejectedInput(reason), self.series[:1], False)


def _name(series: ParsedSeries) -> str | None:
    return series.shared["smiles"] or series.shared["liquid_name"]


def _are_same(name: str, other: str) -> bool:
    return name.casefold() == other.casefold() or inchikey_of(name) == (inchikey_of(other) or "")
