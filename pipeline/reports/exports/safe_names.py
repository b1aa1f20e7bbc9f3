"""Source keys as file names and citation keys."""

import hashlib
import re

_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def safe_name(key: str) -> str:
    """The key itself where that is safe; else its plain part and a digest, so that no two meet."""
    plain = "-".join(re.findall(r"[a-z0-9_]+", key.lower()))[:80]
    if key and plain == key and not _RESERVED_ON_WINDOWS.fullmatch(key):
        return key
    return f"{plain}-{hashlib.sha256(key.encode()).hexdigest()[:8]}".lstrip("-")
