"""Source keys as file names and citation keys."""

import hashlib
import re

_MAX_STEM_CHARACTERS = 80  # well within any file system's limit
_DIGEST_CHARACTERS = 8  # 32 bits, to separate the few keys that share a stem
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def safe_name(key: str) -> str:
    """The key itself if it is safe; else its safe characters and a digest against collisions."""
    plain = "-".join(re.findall(r"[a-z0-9_]+", key.lower()))[:_MAX_STEM_CHARACTERS]
    if key and plain == key and not _RESERVED_ON_WINDOWS.fullmatch(key):
        return key
    return f"{plain}-{hashlib.sha256(key.encode()).hexdigest()[:_DIGEST_CHARACTERS]}".lstrip("-")
