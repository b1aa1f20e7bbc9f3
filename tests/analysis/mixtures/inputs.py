"""Made-up mixtures of [C4mim][NTf2], whose true values are known."""

import numpy as np

IL, M_IL = "[C4mim][NTf2]", 419.37
MOLAR_MASS = {"ethanol": 46.069, "water": 18.015}
EXCESS_VOLUME = (-2.0, 1.2, -0.8)
"""Redlich-Kister parameters with ethanol, in cm³/mol."""
WATER_VOLUME, DILUTE_VOLUME = 19.0, 285.0
"""Partial molar volumes: of water in the salt, and of the salt in much water."""
FRACTIONS = (0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
KELVINS = (298.15, 308.15, 318.15)
HEADER = "source,liquid,mixed_with,mole_fraction,T / K,property,value,unit"


def salt_density(t):
    return 1437.0 - 0.94 * (t - 298.15)


def density(x, t):
    """With ethanol, in kg/m³."""
    ethanol = 785.1 - 0.865 * (t - 298.15)
    ideal = 1000 * (x * M_IL / salt_density(t) + (1 - x) * MOLAR_MASS["ethanol"] / ethanol)
    excess = x * (1 - x) * np.polyval(EXCESS_VOLUME[::-1], 2 * x - 1)
    return 1000 * (x * M_IL + (1 - x) * MOLAR_MASS["ethanol"]) / (ideal + excess)


def viscosity(x, t):
    """With ethanol, in Pa·s."""
    return 1.08e-3 * np.exp(3.85 * x + x * (1 - x) * (3.5 - 2 * x) - 0.02 * (1 + x) * (t - 298.15))


def conductivity(x, t):
    """With ethanol, in S/m: it peaks near x = 0.15."""
    return (0.4 * x + 38 * x * np.exp(-4.5 * np.sqrt(x)) * (1 - x)) * np.exp(0.02 * (t - 298.15))


def wet_density(x):
    """With water at 298.15 K, on either side of the miscibility gap."""
    salt, water = 1000 * M_IL / salt_density(298.15), 1000 * MOLAR_MASS["water"] / 997.045
    volume = x * salt + (1 - x) * WATER_VOLUME if x > 0.5 else x * DILUTE_VOLUME + (1 - x) * water
    return 1000 * (x * M_IL + (1 - x) * MOLAR_MASS["water"]) / volume


def ethanol_rows(source, factor=1.0, fractions=FRACTIONS):
    return [
        f"{source},{IL},ethanol,{x},{t},density,{factor * density(x, t):.3f},kg/m3"
        for x in fractions
        for t in KELVINS
    ]


def mixture_table():
    rows = [*ethanol_rows("one"), *ethanol_rows("two", 1.0002, FRACTIONS[1:-1])]
    rows += ethanol_rows("off", 1.01, (0.15, 0.35, 0.55, 0.75))
    for name, truth, unit in (
        ("viscosity", viscosity, "Pa s"),
        ("conductivity", conductivity, "S/m"),
    ):
        rows += [
            f"one,{IL},ethanol,{x},{t},{name},{truth(x, t):.5g},{unit}"
            for x in FRACTIONS
            for t in KELVINS
        ]
    for source, fractions in (("wet", (1, 0.95, 0.9, 0.85, 0.8)), ("dilute", (1e-4, 2e-4, 3e-4))):
        rows += [
            f"{source},{IL},water,{x},298.15,density,{wet_density(x):.4f},kg/m3" for x in fractions
        ]
    return "\n".join([HEADER, *rows])
