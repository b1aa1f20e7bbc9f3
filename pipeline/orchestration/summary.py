"""What a run did, in words: for the terminal, and for Prefect's artifact."""

import re
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from schemas.wording import count, printable
from warehouse.workspace import Workspace

_TOTALS = {
    "measurements": "measurement",
    "datasets": "data set",
    "liquids": "liquid",
    "sources": "source",
    "fits": "fit",
}
_OTHER_VALUES = {
    "mixture_measurements": "mixture point",
    "phase_transitions": "transition temperature",
    "compiled_values": "compiled value",
}
"""`runs` counts only the pure liquids' points, so these are told apart."""
COUNTED = (*_TOTALS, *_OTHER_VALUES)

_ROWS_ON_SCREEN = 3
_ROWS_IN_ARTIFACT = 50
_LINE_LENGTH = 156
"""Two lines of a narrow terminal."""
_SECTIONS = {
    "added": ("Added", ["source", "liquid", "property", "n_points"]),
    "removed": ("Removed", ["source", "liquid", "property", "n_points"]),
    "rejected": ("Newly rejected", ["file", "n_points", "reason"]),
    "moved": (
        "Recommended values that moved",
        ["liquid", "property", "temperature_k", "pressure_mpa", "old", "new", "change_pct"],
    ),
}


@dataclass(frozen=True)
class Summary:
    row: dict[str, Any]
    """The run's row of `runs`."""
    counts: dict[str, int]
    changes: pl.DataFrame
    rejections: pl.DataFrame
    counts_before: dict[str, int] = field(default_factory=dict)

    def headline(self) -> str:
        row = self.row
        outcome = "nothing changed"
        if row["rebuilt"]:
            outcome = (
                f"{count(row['n_added'], 'point')} added, {row['n_removed']:,} removed, "
                f"{count(row['n_moved'], 'recommended value')} moved"
            )
        others = [
            f"{count(abs(n), noun)} {'more' if n > 0 else 'fewer'}"
            for name, noun in _OTHER_VALUES.items()
            if (n := self.counts[name] - self.counts_before.get(name, self.counts[name]))
        ]
        also = f" Also {', '.join(others)}." if others else ""
        return f"Run {row['run_id']} succeeded: {outcome}.{also}"

    def text(self, workspace: Workspace) -> str:
        """A dozen lines at most, however large the run."""
        lines = [self.headline(), self._totals()]
        lines += [
            f"  Moved: {printable(m['liquid'])} {m['property']}, {m['change_pct']:+.3g} % "
            f"at {m['temperature_k']:g} K, {m['pressure_mpa']:.4g} MPa"
            for m in self._largest("moved").head(_ROWS_ON_SCREEN - 1).iter_rows(named=True)
        ]
        lines += self._warnings()
        lines += [
            f"Warehouse: {workspace.database}",
            f"Report and Parquet files: {workspace.reports / 'index.html'}",
        ]
        return "\n".join(lines)

    def markdown(self) -> str:
        parts = [f"# {self.headline()}", self._totals()]
        parts += [_escaped(line.strip()) for line in self._warnings()]
        for change, (title, columns) in _SECTIONS.items():
            rows = self._largest(change)
            if rows.is_empty():
                continue
            lines = [columns, ["---"] * len(columns)]
            lines += [
                list(map(_cell, row)) for row in rows[:_ROWS_IN_ARTIFACT, columns].iter_rows()
            ]
            parts += [f"## {title}", "\n".join(f"| {' | '.join(line)} |" for line in lines)]
            if rows.height > _ROWS_IN_ARTIFACT:
                parts.append(f"The largest of {rows.height:,}; `run_changes` has them all.")
        return "\n\n".join(parts)

    def _totals(self) -> str:
        totals = ", ".join(count(self.counts[name], noun) for name, noun in _TOTALS.items())
        others = [
            count(n, noun) for name, noun in _OTHER_VALUES.items() if (n := self.counts[name])
        ]
        return f"{totals}." + f"\nBesides these: {', '.join(others)}." * bool(others)

    def _largest(self, change: str) -> pl.DataFrame:
        size = pl.coalesce(pl.col("change_pct").abs(), "n_points")
        return self.changes.filter(change=change).sort(size, descending=True, maintain_order=True)

    def _warnings(self) -> list[str]:
        lines = [_shortened(self.row["message"])] if self.row["message"] else []
        if self.rejections.is_empty():
            return lines
        faults = self.rejections.filter("fault")
        lines.append(
            f"Not taken: {count(faults.height, 'fault')}, "
            f"{self.rejections.height - faults.height:,} outside the scope; see `rejections`."
        )
        # What is new comes first, then files that were lost whole.
        new = self.changes.filter(change="rejected")["file"].implode()
        partial = pl.col("file_row").is_not_null() | pl.col("n_points").is_not_null()
        first = faults.sort(~pl.col("file").is_in(new), partial, maintain_order=True)
        for fault in first.unique("file", keep="first", maintain_order=True)[
            :_ROWS_ON_SCREEN
        ].to_dicts():
            row = f", row {fault['file_row']}" if fault["file_row"] else ""
            lines.append("  " + _shortened(f"{fault['file']}{row}: {fault['reason']}"))
        return lines


def failure_markdown(message: str) -> str:
    return f"# The run failed\n\n{_escaped(message)}"


def _shortened(text: str) -> str:
    text = printable(text)
    return text if len(text) <= _LINE_LENGTH else text[: _LINE_LENGTH - 3] + "..."


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value is None else _escaped(str(value))


def _escaped(text: str) -> str:
    """Users' text must not become a link, an image or HTML. Brackets alone are harmless."""
    return re.sub(r"[\\`*<>|&#~]|(?<=\])[(:]", r"\\\g<0>", printable(text))
