"""Published methods that need only a liquid's structure. Their parameters are in raw/methods/."""

from schemas.errors import IonbaseError


class NoEstimate(IonbaseError):
    """The method does not cover the liquid; the message says why."""
