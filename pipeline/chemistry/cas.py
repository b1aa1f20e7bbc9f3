"""CAS Registry Numbers. They encode no structure, so only a file that states one can explain it."""

import re

CAS_NUMBER = r"(?i)^(?:CAS(?:[ -]?(?:RN|No\.?|number))?[ :#]*)?\[?0*(\d{2,7}-\d\d-\d)\]?$"
"""A whole text that is a CAS number; Python and Polars both read the pattern."""
_DIGITS = re.compile(r"0*(\d{2,7})(\d\d)(\d)")


def written_cas(text: str) -> str | None:
    """The number in a text such as `CAS 174899-83-3`, whatever its check digit."""
    match = re.match(CAS_NUMBER, text.strip(), re.ASCII)
    return match[1] if match else None


def check_digit(number: str) -> int:
    digits = number.replace("-", "")[:-1]
    return sum(place * int(digit) for place, digit in enumerate(reversed(digits), 1)) % 10


def stated_cas(text: str | None) -> str | None:
    """The valid number of a CAS field, which ThermoML writes without hyphens."""
    match = _DIGITS.fullmatch((text or "").strip())
    number = "-".join(match.groups()) if match else written_cas(text or "")
    return number if number and check_digit(number) == int(number[-1]) else None


def unknown_cas_reason(number: str) -> str:
    if check_digit(number) != int(number[-1]):
        return "written like a CAS number, but its check digit is wrong: look for a typing error"
    return (
        "a CAS number that no loaded file states for an ionic liquid: give the liquid's name or "
        "SMILES, or list the number in structures.csv"
    )


def conflict_reason(labels: list[str]) -> str:
    return f"ambiguous: the loaded files state its CAS number for {' and for '.join(labels)}"
