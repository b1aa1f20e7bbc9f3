"""What the definition of a property holds. The definitions are in `schemas.properties`."""

from dataclasses import dataclass, field

from schemas.bounds import PhysicalBounds
from schemas.conditions import ROOM_K

VOGEL_K = 140.0
"""Pole of a transport property's reduced temperature: below any liquid's data."""


@dataclass(frozen=True, kw_only=True)
class PropertyPrior:
    """Orders of magnitude of ln(value), before any data are seen.

    The slopes are by the reduced temperature x and pressure q of `pipeline.equations.surface`.
    """

    scatter: float
    """Standard deviation between sources."""
    typical_value: float
    """In the property's unit, at room temperature."""
    between_liquid_sd: float
    temperature_slope: float
    pressure_slope: float
    pressure_scale_mpa: float = 200
    activated: bool = False
    """A transport property, which follows the Vogel-Fulcher-Tammann equation."""
    monotonic: bool = True
    """Every liquid's slopes have the signs given here."""

    @property
    def bend_per_k(self) -> float:
        return 1 / (ROOM_K - VOGEL_K) if self.activated else 0.0


@dataclass(frozen=True, kw_only=True)
class PredictionPrior:
    """The physics from which the prediction of an unmeasured liquid starts."""

    baseline: str = "constant"
    """How the value scales with the structure: a key of `analysis.prediction.physics.BASELINES`."""
    high_temperature_limit: float | None = None
    """For a transport property: the typical prefactor of the VFT equation, in its unit."""
    informant: str | None = None
    """Another property whose value, where a liquid has one, may improve the prediction."""


@dataclass(frozen=True, kw_only=True)
class NistNames:
    thermoml_group: str
    thermoml_label: str
    """As exported. Its unit must be the property's own."""
    thermoml_d_line_label: str | None = None
    """Exported in its place for values at the sodium D line, if ThermoML has such a label."""
    synonyms: tuple[str, ...] = ()
    """Other names in ILThermo and ThermoML, without the unit: lower-case regular expressions."""
    at_gas_interface: bool = False
    """It belongs to the liquid and the gas above it, of which a data set may name either."""


@dataclass(frozen=True)
class Lookalike:
    """Another quantity that goes by the property's name, but has another unit."""

    description: str
    units: tuple[str, ...] = ()
    nist_name: str | None = None
    """A regular expression for NIST's label, in lower case."""


@dataclass(frozen=True, kw_only=True)
class Property:
    name: str
    symbol: str
    typeset_symbol: str | None = None
    """For the report, where *x* is italic and _{x} a subscript. By default `symbol` in italics."""
    unit: str
    """As printed for people; Pint reads it too."""
    possible: tuple[float, float]
    """No ionic liquid lies outside this range, so a value there is in another unit."""
    nist: NistNames
    prior: PropertyPrior
    models: tuple[str, ...]
    """Names of the models that are fitted to each data set."""
    bounds: PhysicalBounds = field(default_factory=PhysicalBounds)
    """A fit or a recommended surface that breaks these is unphysical."""
    prediction: PredictionPrior = field(default_factory=PredictionPrior)
    poor_rms_pct: float = 3.0
    """A fit with larger residuals is `poor`: several times the scatter of routine work."""
    spellings: tuple[str, ...] = ()
    """Other names and symbols, on the command line and in headers."""
    header_spellings: tuple[str, ...] = ()
    """In headers only, where the unit confirms them: plurals, clipped words, other languages."""
    reciprocal_spellings: tuple[str, ...] = ()
    """Headers of a quantity that is inversely proportional to it."""
    other_forms: tuple[tuple[int, int], ...] = ()
    """(a, b) for each quantity y in which it is also printed: value = y^a · molar mass^b."""
    lookalikes: tuple[Lookalike, ...] = ()
    depends_on_wavelength: bool = False
    log_axis: bool = False
    """It spans decades, so plots use a logarithmic axis, and plots of its fits 1000 K / T."""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")
