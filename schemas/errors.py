"""The failure that a user can act on, and any failure in words."""

import errno


class IonbaseError(Exception):
    """Its message says where, why and what to do. The command prints it without a traceback."""


def plain_message(error: BaseException) -> str:
    if isinstance(error, IonbaseError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        return f"{place}{error.strerror}." + " Make room, and try again." * full
    if isinstance(error, MemoryError):
        return "There is not enough memory."
    if not isinstance(error, Exception):
        return "Interrupted."
    return f"{type(error).__name__}: {error}".strip()
