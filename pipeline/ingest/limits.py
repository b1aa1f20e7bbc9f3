"""How much input is read. Anything past a limit is refused whole, before it is parsed."""

from dataclasses import dataclass

from schemas.errors import IonbaseError

MIB = 2**20
MAX_FILE_BYTES = 256 * MIB
"""A file is held in memory while it is parsed. An archive on disk is not, and may be larger."""
MAX_UNPACKED_BYTES = 6144 * MIB
"""Stops a decompression bomb. NIST's ThermoML archive unpacks to 3,900 MiB of XML and JSON."""
MAX_OTHER_BYTES = 1024 * MIB
"""For the members that are not XML or JSON. Nearly all of a table ends up in memory."""
MAX_MEMBERS = 200_000
"""A member takes time even when it is empty. The ThermoML archive has about 24,000."""
MAX_NESTING = 4
"""Allows a compressed file in a tar in a zip, and stops an archive that contains itself."""


class LimitError(IonbaseError):
    """The input is past a stated limit."""


def check_file_size(size: int) -> None:
    """The limit holds for a file on disk and for each member of an archive."""
    if not 0 <= size <= MAX_FILE_BYTES:
        raise LimitError(
            f"past the limit of {MAX_FILE_BYTES // MIB} MiB for one file or member; split it"
        )


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise LimitError(
            f"past the limit of {MAX_UNPACKED_BYTES // MIB} MiB unpacked; split the archive"
        )


def check_members(count: int) -> None:
    if count > MAX_MEMBERS:
        raise LimitError(f"past the limit of {MAX_MEMBERS:,} members; split the archive")


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise LimitError(f"past the limit of {MAX_NESTING} nested archives; unpack it first")


@dataclass
class UnpackBudget:
    """The members and bytes declared so far by an archive and the archives inside it."""

    members: int = 0
    unpacked_bytes: int = 0
    other_bytes: int = 0

    def add(self, name: str, size: int) -> None:
        self.members += 1
        self.unpacked_bytes += size
        check_file_size(size)
        check_members(self.members)
        check_unpacked_size(self.unpacked_bytes)
        if not name.lower().endswith((".xml", ".json")):
            self.other_bytes += size
        if self.other_bytes > MAX_OTHER_BYTES:
            raise LimitError(
                f"past the limit of {MAX_OTHER_BYTES // MIB} MiB unpacked for files other than XML "
                "and JSON; split the archive"
            )
