"""One column at a time: its name, its unit and its power of ten."""

import pytest

IL = "[C4mim][NTf2]"


def one(read, header, cell, temperature="T / K", at="298.15"):
    return read(f"{temperature}\t{header}\n{at}\t{cell}\n", liquid=IL)


def cases(name, value, headers):
    return [(header, cell, name, value) for cell, some in headers.items() for header in some]


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    cases(
        "density",
        1437.0,
        {
            "1437.0": [
                *("ρ/(kg·m⁻³)", "ρ / kg m-3", "rho [kg/m^3]", "Density (kg/m3)", "d/kg.m-3"),
                *("density_kg_m3", "DENSITY, KG/M3", "Density in kg/m³", "ρexp/kg•m−3", "ρ/kgm-3"),
                *("Density, ρ (kg m^-3)", "Density (ρ) [kg/m3]", "Measured density (g/L)"),
                *("&rho; / kg m<sup>-3</sup>", r"$\rho$ / $\mathrm{kg \cdot m^{-3}}$"),
                *("ρᵃ / (kg·m⁻³)", "Density of the sample (kg/m3)", "10³ρ/(g·cm⁻³)"),
                *("Dichte [kg/m³]", "ρ（kg/m³）", "density (kg per m3)"),
                *("ρ×10³ (g/cm³)", "ρ (kg m**-3)", "ρ / kg m ⁻³"),
            ],
            "1.4370": [
                *("ρ/g·cm⁻³", "Density (g/cc)", "density g/mL", "ρ (g/cm-3)", "ρ/(kg/dm3)"),
                *("10⁻³ρ/(kg·m⁻³)", "10^-3 rho / kg m-3", "10-3ρ/kg m-3", "ρ/(10³ kg·m⁻³)"),
                *("ρ×10⁻³ (kg/m³)", "ρ×10³ (kg/m³)", "ρ (×10³ kg/m³)", "ρ·10⁻³/kg·m⁻³"),
                *("ρ / 1000 kg/m3", "Density [g/cm³]", "ρ/10³ kg m⁻³"),
            ],
        },
    )
    + cases("density", 1250.0, {"0.8": ["v/(cm³·g⁻¹)", "Specific volume (mL/g)"]})
    + cases(
        "viscosity",
        0.0505,
        {
            "50.5": [
                *("η/(mPa·s)", "Viscosity (cP)", "viscosity_mPa_s", "Dyn. viscosity [mPas]"),
                *("μ / mPa.s", "10³η/(Pa·s)", "η/(10⁻³ Pa·s)", "η·10³/(Pa·s)", "1000 η / Pa s"),
                *("VISCOSITY (MPA·S)", "eta (centipoise)", "Viscosity (CP)", "viscosity, cp"),
                *(
                    "η (10⁻³ Pa·s)",
                    "η [10^-3 Pa s]",
                    "Viscosity..mPa.s.",
                    "ViscosityCP",
                    "黏度/(mPa·s)",
                ),
                *("103η/Pa s", "Visc. (mPa-s)", "η / mN s m-2"),
            ],
            "0.505": ["η / P", "Viscosity (poise)", "η/(0.1 Pa·s)"],
        },
    )
    + cases(
        "conductivity",
        0.39,
        {
            "3.9": ["σ/(mS·cm⁻¹)", "κ / mS cm-1", "Conductivity (ms/cm)", "10³σ/(S/cm)"],
            "0.39": ["sigma [S/m]", "κ/Sm-1", "conductivity_S_m", "k (S/m)"],
            "3900": ["Cond. (µS/cm)", "Ionic conductivity (uS/cm)"],
        },
    )
    + cases("surface_tension", 0.0328, {"32.8": ["σ/(mN·m⁻¹)", "γ (dyn/cm)", "γ / mJ m-2"]})
    + cases(
        "thermal_conductivity",
        0.127,
        {"0.127": ["κ/(W·m⁻¹·K⁻¹)", "k (W/mK)", "λ / W/(m K)", "Thermal conductivity [W/m/K]"]},
    )
    + cases("speed_of_sound", 1227.5, {"1227.5": ["u/(m·s⁻¹)", "c / ms-1", "Sound velocity (m/s)"]})
    + cases(
        "heat_capacity",
        566.5,
        {"566.5": ["Cp/(J·K⁻¹·mol⁻¹)", "Cp,m (J/mol K)", "C_p / J (mol K)-1", "cp [J/(mol·°C)]"]},
    )
    + cases("heat_capacity", 1350.0, {"1.35": ["cp (J/g·K)", "Specific heat (kJ/kgK)"]})
    + cases(
        "refractive_index", 1.427, {"1.4270": ["nD", "n", "n_D", "RI", "Refractive index (-)"]}
    ),
)
def test_header(read, header, cell, name, value):
    assert one(read, header, cell).points() == [(IL, name, 298.15, None, value)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((each, "298.15") for each in ("T [K]", "temperature_k", "Temp. (kelvin)", "K", "T,K")),
        *((each, "25") for each in ("t/°C", "T (℃)", "Temp (deg C)", "temp_c", "θ / ºC", "T(oC)")),
        ("Temperature °F", "77"),
        ("Cell Temperature [°C]", "25.000"),
        ("Temperature", "25 °C"),
        ("(T ± 0.01)/K", "298.15"),
    ],
)
def test_temperature(read, header, cell):
    assert one(read, "nD", "1.4270", header, cell).column("temperature_k") == [298.15]


@pytest.mark.parametrize(
    ("header", "cell", "mpa"),
    [
        ("P (bar)", "100", 10),
        ("p/kPa", "101.325", 0.101325),
        ("pressure_mpa", "10", 10),
        ("Pressure [atm]", "2", 0.20265),
        ("p / psi", "1000", 6.894757293),
        ("p (psig)", "0", 0.101325),
        ("p / bar(g)", "1", 0.201325),
        ("Gauge pressure (bar)", "1", 0.201325),
        ("p (bar, gauge)", "1", 0.201325),
        ("10⁻⁵p/Pa", "100", 10),
        ("p/(10⁵ Pa)", "100", 10),
        ("Corrected pressure (MPa)", "10", 10),
    ],
)
def test_pressure(read, header, cell, mpa):
    assert one(read, f"{header}\tnD", f"{cell}\t1.4270").column("pressure_mpa") == [mpa]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("density", "has no unit"),
        ("η", "has no unit"),
        ("σ", "has no unit"),
        ("Viscosity (MPa·s)", "no unit of viscosity"),
        ("Viscosity (mPa/s)", "no unit of viscosity"),
        ("ρ / (cm³/g)", "no unit of density"),
        ("Density (furlongs)", "no unit of density"),
        ("η×10⁻³ (mPa·s)", "power of ten"),
        ("η (×10³ Pa·s)", "power of ten"),
        ("η·10⁻³/(Pa·s)", "power of ten"),
    ],
)
def test_unclear_unit_is_a_fault(read, header, cause):
    result = one(read, header, "500.5")
    assert result.readings.is_empty()
    assert cause in result.faults[0]["reason"]
    assert result.faults[0]["content"] == header


@pytest.mark.parametrize("header", ["p", "Pressure", "p / mPa", "p / (kgf/cm²)"])
def test_unclear_pressure_is_never_taken_for_atmospheric(read, header):
    result = one(read, f"{header}\tnD", "10\t1.4270")
    assert result.readings.is_empty()
    assert "unit" in result.faults[0]["reason"]


@pytest.mark.parametrize(
    "header",
    [
        *("ν / (mm²/s)", "Viscosity (cSt)", "Kinematic viscosity (mm2/s)", "ln η", "1/η"),
        *("ρcalc/(kg·m⁻³)", "η fit (cP)", "ρ lit. / (kg/m3)", "Δρ/(kg·m⁻³)", "100(δρ/ρ)"),
        *(
            "Vm/(cm³·mol⁻¹)",
            "Λ/(S·cm²·mol⁻¹)",
            "κ/MPa⁻¹",
            "1000/T",
            "t/s",
            "Tm / K",
            "N",
            "η0 / cP",
        ),
        *("ρ / (kg/m³)", "Cv / (J/mol/K)", "Apparent molar volume (cm3/mol)", "log viscosity (cP)"),
        *("Shear rate (1/s)", "d / mm", "Specific gravity", "Melting temperature (K)"),
    ],
)
def test_other_columns_are_reported_and_not_read(read, header):
    result = one(read, f"ρ/(g/cm3)\t{header}", "1.4370\t35")
    assert result.points() == [(IL, "density", 298.15, None, 1437.0)]
    assert [notice["content"] for notice in result.notices] == [header]


@pytest.mark.parametrize(
    ("header", "cell", "uncertainty", "k"),
    [
        ("u(η)/(mPa·s)", "0.5", 0.5, 1),
        ("U(η) / (Pa·s), k = 2", "0.001", 1, 2),
        ("U", "0.5", 0.5, None),
        ("u / mPa s", "0.5", 0.5, 1),
        ("±", "0.5", 0.5, None),
        ("ur(η)", "0.02", 1, 1),
        ("100 Ur(η)", "2", 1, None),
        ("Uncertainty (%)", "2", 1, None),
        ("uncertainty", "2 %", 1, None),
        ("viscosity_error", "± 0.5", 0.5, None),
        ("Std. dev. (cP)", "0.5", 0.5, None),
        ("σ / mPa·s", "0.5", 0.5, None),
        ("10²u(η)/(mPa·s)", "50", 0.5, 1),
        ("Expanded uncertainty (cP)\tk", "0.5\t2", 0.5, 2),
        ("u(T)/K", "0.01", None, None),
    ],
)
def test_uncertainty(read, header, cell, uncertainty, k):
    result = one(read, f"η/(mPa·s)\t{header}", f"50.0\t{cell}")
    assert result.points("printed_uncertainty", "coverage_factor") == [
        (IL, "viscosity", 298.15, None, 0.05, uncertainty, k)
    ]


def test_uncertainty_of_a_speed_is_no_second_speed(read):
    result = one(read, "u/(m/s)\tU/(m/s)", "1227.5\t1.3")
    assert result.column("printed_uncertainty") == [1.3]


def test_uncertainty_goes_to_the_column_before_it(read):
    result = read("T/K,±,nD,η/cP,±\n298.15,0.01,1.427,50.5,0.5", liquid=IL)
    assert result.column("printed_uncertainty") == [None, 0.5]


@pytest.mark.parametrize(
    ("header", "wavelength"), [("nD", 589.3), ("n", None), ("n (632.8 nm)", 632.8)]
)
def test_wavelength(read, header, wavelength):
    assert one(read, header, "1.4270").column("wavelength_nm") == [wavelength]
