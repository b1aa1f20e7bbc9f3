"""The measured properties, one definition each. Light enough for any command to import.

The readers, fits, consensus, exports and report take all that they know of a property from here.
"""

import re

from schemas.bounds import (
    COMPRESSIBILITY_BOUND,
    EXPANSIVITY_BOUND,
    Bound,
    PhysicalBounds,
    pressure_coefficient,
    temperature_coefficient,
)
from schemas.errors import IonbaseError
from schemas.property_definition import (
    Lookalike,
    NistNames,
    PredictionPrior,
    Property,
    PropertyPrior,
)

_TRANSPORT = "TransportProp"
_REFRACTION_TENSION_SOUND = "RefractionSurfaceTensionSoundSpeed"

_DEFINITIONS = (
    Property(
        name="density",
        symbol="ρ",
        unit="kg/m³",
        possible=(600, 3500),
        bounds=PhysicalBounds(
            # From long-chain phosphonium salts when hot, to polyhalides and halometallates.
            value=Bound("density", 750, 3000, "kg/m³"),
            temperature_slope=EXPANSIVITY_BOUND,
            pressure_slope=COMPRESSIBILITY_BOUND,
        ),
        spellings=("rho", "d", "mass density"),
        header_spellings=(
            *("densities", "dens", "specific density"),
            *("dichte", "densité", "densidad", "密度"),
        ),
        reciprocal_spellings=("molar volume", "specific volume", "vm", "v m", "v"),
        other_forms=((-1, 0), (-1, 1), (1, 1)),  # specific volume, molar volume, molar density
        nist=NistNames(
            thermoml_group="VolumetricProp",
            thermoml_label="Mass density, kg/m3",
            synonyms=("((specific|molar|amount) )?density", "(specific|molar) volume"),
        ),
        prior=PropertyPrior(
            scatter=0.001,
            typical_value=1200,
            between_liquid_sd=0.15,
            temperature_slope=-0.06,
            pressure_slope=0.09,
        ),
        prediction=PredictionPrior(baseline="van_der_waals_density"),
        models=(
            *("linear", "quadratic", "log_linear"),
            *("tait", "tait_tome", "tait_isotherm", "tait_azevedo", "sanchez_lacombe", "cell"),
        ),
        poor_rms_pct=0.3,
    ),
    Property(
        name="viscosity",
        symbol="η",
        unit="Pa·s",
        possible=(5e-4, 1e13),
        bounds=PhysicalBounds(
            # The upper end is that of a fragile liquid at its glass transition.
            temperature_slope=Bound("activation energy", 7, 700, "kJ/mol"),
            pressure_slope=pressure_coefficient(1, 100),
        ),
        spellings=("eta", "μ", "mu", "dynamic viscosity", "shear viscosity"),
        header_spellings=(
            *("viscosities", "visc"),
            *("viskosität", "viscosité", "viscosidad", "黏度", "粘度"),
        ),
        lookalikes=(
            Lookalike(
                "a kinematic viscosity, not a dynamic one",
                ("mm²/s", "m²/s", "cm²/s", "cSt", "St"),
                "kinematic viscosity",
            ),
        ),
        nist=NistNames(
            thermoml_group=_TRANSPORT,
            thermoml_label="Viscosity, Pa*s",
            synonyms=("dynamic viscosity",),
        ),
        prior=PropertyPrior(
            scatter=0.05,
            typical_value=0.15,
            between_liquid_sd=1.5,
            temperature_slope=-5,
            pressure_slope=12,
            pressure_scale_mpa=1000,
            activated=True,
        ),
        prediction=PredictionPrior(high_temperature_limit=1.5e-4, informant="conductivity"),
        models=("vft", "arrhenius"),
        poor_rms_pct=10.0,
        log_axis=True,
    ),
    Property(
        name="conductivity",
        symbol="σ",
        unit="S/m",
        possible=(1e-14, 150),
        bounds=PhysicalBounds(
            temperature_slope=Bound("activation energy", 4, 700, "kJ/mol", sign=-1),
            pressure_slope=pressure_coefficient(-100, -0.5),
        ),
        spellings=("sigma", "κ", "kappa", "electrical conductivity", "ionic conductivity"),
        header_spellings=(
            *("conductivities", "cond", "specific conductivity", "specific conductance", "k", "χ"),
            *("electric conductivity", "electrolytic conductivity"),
            *("leitfähigkeit", "conductividad", "电导率"),
        ),
        lookalikes=(Lookalike("a molar conductivity", ("S·cm²/mol", "S·m²/mol", "mS·cm²/mol")),),
        nist=NistNames(thermoml_group=_TRANSPORT, thermoml_label="Electrical conductivity, S/m"),
        prior=PropertyPrior(
            scatter=0.05,
            typical_value=0.2,
            between_liquid_sd=1.5,
            temperature_slope=4.5,
            pressure_slope=-10,
            pressure_scale_mpa=1000,
            activated=True,
        ),
        prediction=PredictionPrior(high_temperature_limit=200.0, informant="viscosity"),
        models=("vft", "arrhenius"),
        poor_rms_pct=10.0,
        log_axis=True,
    ),
    Property(
        name="speed_of_sound",
        symbol="u",
        unit="m/s",
        possible=(500, 4000),
        bounds=PhysicalBounds(
            value=Bound("speed of sound", 800, 3000, "m/s"),
            temperature_slope=temperature_coefficient(-6e-3, -4e-4),
            pressure_slope=pressure_coefficient(0.2, 8),
        ),
        spellings=("c", "w", "sound velocity"),
        header_spellings=(
            *("speeds of sound", "sound speed", "velocity of sound", "ultrasonic velocity", "v"),
        ),
        nist=NistNames(
            thermoml_group=_REFRACTION_TENSION_SOUND, thermoml_label="Speed of sound, m/s"
        ),
        prior=PropertyPrior(
            scatter=0.002,
            typical_value=1500,
            between_liquid_sd=0.15,
            temperature_slope=-0.17,
            pressure_slope=0.25,
            pressure_scale_mpa=150,
        ),
        prediction=PredictionPrior(baseline="newton_laplace"),
        models=("linear", "quadratic", "pade"),
        poor_rms_pct=0.5,
    ),
    Property(
        name="heat_capacity",
        symbol="Cp",
        typeset_symbol="*C*_{p}",
        unit="J/(mol·K)",
        possible=(50, 6000),
        bounds=PhysicalBounds(
            # From salts of heavy atoms to small protic ones.
            value=Bound("specific heat capacity", 0.7, 3.3, "J/(g·K)"),
            per_mass=True,
            temperature_slope=temperature_coefficient(-1e-3, 6e-3),
            pressure_slope=pressure_coefficient(-1, 1),
        ),
        spellings=("specific heat",),
        header_spellings=(
            *("heat capacities", "specific heat capacity", "molar heat capacity"),
            *("c", "c p", "cp,m", "cpm", "c p,m", "cp m"),
        ),
        other_forms=((1, 1),),  # per mass
        lookalikes=(
            Lookalike(
                "a heat capacity at constant volume", nist_name="heat capacity at constant volume"
            ),
            Lookalike(
                "a heat capacity per volume",
                ("J/(cm³·K)", "J/(K·cm³)", "J/(m³·K)"),
                "heat capacity .*per (unit )?volume",
            ),
        ),
        nist=NistNames(
            thermoml_group="HeatCapacityAndDerivedProp",
            thermoml_label="Molar heat capacity at constant pressure, J/K/mol",
            # With no vapour pressure to speak of, the value along the saturation line is Cp.
            synonyms=(
                "(molar |specific )?heat capacity at (constant|(vapou?r )?saturation) pressure",
            ),
        ),
        prior=PropertyPrior(
            scatter=0.02,
            typical_value=500,
            between_liquid_sd=0.4,
            temperature_slope=0.12,
            pressure_slope=0,
            monotonic=False,
        ),
        prediction=PredictionPrior(baseline="van_der_waals_volume"),
        models=("linear", "quadratic"),
    ),
    Property(
        name="refractive_index",
        symbol="n",
        unit="1",
        possible=(1.2, 2.2),
        bounds=PhysicalBounds(
            value=Bound("refractive index", 1.3, 2.1, "1"),
            # The bounds on the density's slopes, through the Lorentz-Lorenz equation.
            temperature_slope=temperature_coefficient(-5.5e-4, -6e-5),
            pressure_slope=pressure_coefficient(0.015, 0.75),
        ),
        spellings=("nD", "index of refraction"),
        header_spellings=(
            *("refractive indices", "refraction index", "ri", "n d", "brechungsindex", "折射率"),
        ),
        nist=NistNames(
            thermoml_group=_REFRACTION_TENSION_SOUND,
            thermoml_label="Refractive index (other wavelength)",
            thermoml_d_line_label="Refractive index (Na D-line)",
            synonyms=(r"refractive index( \(na d-line\))?",),
        ),
        prior=PropertyPrior(
            scatter=0.0005,
            typical_value=1.46,
            between_liquid_sd=0.04,
            temperature_slope=-0.02,
            pressure_slope=0.03,
        ),
        prediction=PredictionPrior(baseline="molar_refraction"),
        models=("linear",),
        poor_rms_pct=0.1,
        depends_on_wavelength=True,
    ),
    Property(
        name="surface_tension",
        symbol="γ",
        unit="N/m",
        possible=(0.008, 0.12),
        bounds=PhysicalBounds(
            value=Bound("surface tension", 0.015, 0.09, "N/m"),
            temperature_slope=temperature_coefficient(-6e-3, -2e-4),
        ),
        spellings=("gamma", "σ", "sigma"),
        header_spellings=("surface tensions", "oberflächenspannung", "表面张力"),
        nist=NistNames(
            thermoml_group=_REFRACTION_TENSION_SOUND,
            thermoml_label="Surface tension liquid-gas, N/m",
            synonyms=("surface tension",),
            at_gas_interface=True,
        ),
        prior=PropertyPrior(
            scatter=0.03,
            typical_value=0.038,
            between_liquid_sd=0.25,
            temperature_slope=-0.16,
            pressure_slope=0,
        ),
        prediction=PredictionPrior(baseline="parachor"),
        models=("linear",),
    ),
    Property(
        name="thermal_conductivity",
        symbol="λ",
        unit="W/(m·K)",
        possible=(0.04, 1.0),
        bounds=PhysicalBounds(
            value=Bound("thermal conductivity", 0.07, 0.4, "W/(m·K)"),
            temperature_slope=temperature_coefficient(-3e-3, 2e-3),
            pressure_slope=pressure_coefficient(0, 6),
        ),
        spellings=("lambda", "k", "κ"),
        header_spellings=("thermal conductivities", "conductivity"),
        nist=NistNames(thermoml_group=_TRANSPORT, thermoml_label="Thermal conductivity, W/m/K"),
        prior=PropertyPrior(
            scatter=0.04,
            typical_value=0.16,
            between_liquid_sd=0.25,
            temperature_slope=-0.03,
            pressure_slope=0.25,
            monotonic=False,
        ),
        models=("linear",),
    ),
)

PROPERTIES = {definition.name: definition for definition in _DEFINITIONS}


def find_property(text: str) -> str:
    """`Speed of sound`, `speed-of-sound` and `sound velocity` are all `speed_of_sound`."""
    found = [
        each.name
        for each in PROPERTIES.values()
        if words(text) in map(words, (each.name, each.symbol, *each.spellings))
    ]
    if len(found) != 1:
        raise IonbaseError(
            f"{text!r} names no single property. Choose from {', '.join(found or PROPERTIES)}."
        )
    return found[0]


def words(text: str) -> list[str]:
    return re.split(r"[\s_-]+", text.strip().lower())
