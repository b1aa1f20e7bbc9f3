"""Every model that ionbase fits. A new one is listed here, and named in a `Property`'s `models`."""

from pipeline.analysis.fits.catalog import acoustic, compression, isobars
from pipeline.analysis.fits.model import Model
from schemas.properties import PROPERTIES

MODELS = (
    isobars.LINEAR,
    isobars.QUADRATIC,
    isobars.LOG_LINEAR,
    isobars.VFT_VISCOSITY,
    isobars.VFT_CONDUCTIVITY,
    isobars.ARRHENIUS_VISCOSITY,
    isobars.ARRHENIUS_CONDUCTIVITY,
    compression.TAIT,
    compression.TAIT_TOME,
    compression.TAIT_ISOTHERM,
    compression.TAIT_AZEVEDO,
    compression.SANCHEZ_LACOMBE,
    compression.CELL,
    acoustic.PADE,
)


def models_for(property_name: str) -> list[Model]:
    """The models that the property's definition names, in the order of `MODELS`."""
    definition = PROPERTIES[property_name]
    trend = 1 if definition.prior.temperature_slope > 0 else -1
    if unknown := set(definition.models) - {model.name for model in MODELS}:
        raise KeyError(f"{property_name} names models that do not exist: {sorted(unknown)}")
    return [
        model
        for model in MODELS
        if model.name in definition.models and model.temperature_trend in (None, trend)
    ]


def model_named(name: str, property_name: str) -> Model:
    return {model.name: model for model in models_for(property_name)}[name]
