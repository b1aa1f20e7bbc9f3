"""The measures in which the composition of a binary mixture is printed."""

MOLE_FRACTION = "mole fraction"
MASS_FRACTION = "mass fraction"
MOLE_RATIO = "mole ratio"
MASS_RATIO = "mass ratio"
MOLALITY = "molality"
MOLES_PER_MASS = "moles per mass of solution"
MOLARITY = "molarity"
MASS_CONCENTRATION = "mass concentration"

MEASURE_UNITS = {
    MOLE_FRACTION: "1",
    MASS_FRACTION: "1",
    MOLE_RATIO: "1",
    MASS_RATIO: "1",
    MOLALITY: "mol/kg",
    MOLES_PER_MASS: "mol/kg",
    MOLARITY: "mol/dm^3",
    MASS_CONCENTRATION: "kg/m^3",
}
"""A ratio and a molality count one component per amount of the other."""

WATER = "water"
"""The label of that solvent."""
WATER_STEP = 0.001
"""The mass fraction of water whose effect `water_sensitivities` gives."""

POSSIBLE_IN_MIXTURES = {"density": (450, 3500), "viscosity": (5e-5, 1e13)}
"""Where a hot solvent lies outside the range that is possible for an ionic liquid."""
