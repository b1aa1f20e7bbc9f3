"""The error by which an estimation method declines a liquid."""

from schemas.errors import IonbaseError


class NoEstimate(IonbaseError):
    """The method does not cover the liquid; the message says why."""
