"""The phase transitions, one definition each. Light enough for any command to import.

A transition is one temperature of a liquid, where a property is a function of the temperature.
"""

from dataclasses import dataclass, field

from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES, Property, find_property, words
from schemas.property_definition import PredictionPrior

MELTING = "melting_temperature"
GLASS = "glass_temperature"
DECOMPOSITION = "decomposition_temperature"


@dataclass(frozen=True, kw_only=True)
class Transition:
    name: str
    symbol: str
    possible: tuple[float, float]
    """No salt that is studied as an ionic liquid lies outside this range."""
    scatter: float
    """Typical relative distance of a source from the true value, before any data are seen."""
    spellings: tuple[str, ...]
    """Other names and symbols, on the command line and in headers."""
    nist_names: tuple[str, ...] = ()
    """Names in ILThermo and ThermoML, without the unit, in lower case."""
    unit: str = "K"
    prediction: PredictionPrior = field(default_factory=PredictionPrior)

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")


# With no vapour pressure to speak of, the triple point is the transition at atmospheric pressure.
_PHASE_BOUNDARY = (
    "triple point temperature",
    "equilibrium temperature",
    "solid-liquid equilibrium temperature",
)

_DEFINITIONS = (
    Transition(
        name=MELTING,
        symbol="Tm",
        possible=(150, 900),
        scatter=0.005,
        spellings=(
            *("melting point", "normal melting temperature", "normal melting point", "melting"),
            *("fusion temperature", "temperature of fusion", "tm", "tfus", "tmelt", "mp", "m.p."),
        ),
        nist_names=("normal melting temperature", *_PHASE_BOUNDARY),
    ),
    Transition(
        name=GLASS,
        symbol="Tg",
        possible=(110, 500),
        scatter=0.01,
        prediction=PredictionPrior(informant="viscosity"),
        spellings=(
            *("glass transition temperature", "glass transition", "glass transition point"),
            *("tg", "tglass"),
        ),
        nist_names=("glass transition temperature", *_PHASE_BOUNDARY),
    ),
    Transition(
        name=DECOMPOSITION,
        symbol="Td",
        possible=(290, 1000),
        scatter=0.025,
        spellings=(
            *("thermal decomposition temperature", "decomposition onset temperature"),
            *("decomposition point", "decomposition", "degradation temperature"),
            *("td", "tdec", "tdecomp"),
        ),
        nist_names=("decomposition temperature",),
    ),
)

TRANSITIONS = {definition.name: definition for definition in _DEFINITIONS}


def quantities() -> dict[str, Property | Transition]:
    """All that a file may report on a pure liquid, by name."""
    return {**PROPERTIES, **TRANSITIONS}


def find_quantity(text: str) -> str:
    """As `find_property`, and `Tm` and `melting point` are `melting_temperature`."""
    for each in TRANSITIONS.values():
        if words(text) in map(words, (each.name, *each.spellings)):
            return each.name
    try:
        return find_property(text)
    except IonbaseError as error:
        raise IonbaseError(f"{error} The transitions are {', '.join(TRANSITIONS)}.") from error
