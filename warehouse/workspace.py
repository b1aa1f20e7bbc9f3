"""Where things lie in a workspace."""

from dataclasses import dataclass
from pathlib import Path

from schemas.errors import IonbaseError


@dataclass(frozen=True)
class Workspace:
    root: Path

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def corrections(self) -> Path:
        return self.root / "corrections.csv"

    @property
    def structures(self) -> Path:
        return self.root / "structures.csv"

    @property
    def database(self) -> Path:
        return self.root / "ionbase.duckdb"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def private(self) -> Path:
        """Caches, staging and Prefect's state. Safe to delete between runs."""
        return self.root / ".ionbase"

    @property
    def cache(self) -> Path:
        return self.private / "cache"

    def refuse_unusable_path(self) -> None:
        """Raise if no warehouse can be written here."""
        if self.root.is_file():
            raise IonbaseError(f"{self.root} is a file; a workspace is a folder.")
        # DuckDB takes what follows a ? for a URL's query, and writes its log outside the folder.
        if "?" in str(self.root.resolve()).removeprefix("\\\\?\\"):
            raise IonbaseError(
                f"DuckDB cannot write to a path with a question mark, such as {self.root}. "
                "Rename the folder, or choose another with --workspace."
            )
