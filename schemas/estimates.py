"""What published methods estimate from a liquid's structure, and their errors."""

from functools import partial

from schemas import fields
from schemas.base import Table, column

_POWERS = "V = v0 + v1·t + v2·t², with t = T − 298.15 K"

_v0 = partial(column, f"Volume at 298.15 K, in {_POWERS}.", unit="cm³/mol")
_v1 = partial(column, "Coefficient of t.", unit="cm³/(mol·K)")
_v2 = partial(column, "Coefficient of t².", unit="cm³/(mol·K²)")
_ion_smiles = partial(column, "Canonical SMILES of the ion, as in `liquids`.")
_ion = partial(column, "Abbreviation of the ion, where it has one.", nullable=True)
_published_in = partial(column, "File in raw/methods/ that the volume rests on.", nullable=True)
_n_liquids = partial(column, "Number of measured liquids that it was fitted to.", ge=0)
_reason = partial(column, "Why the method gives no estimate.", nullable=True)
_method_aad_pct = partial(
    column,
    "The method's density error: the mean `aad_pct` of the measured liquids that were not fitted. "
    "Null where those are under a tenth of all.",
    unit="%",
    ge=0,
    nullable=True,
)


class CriticalProperties(Table):
    """One liquid's hypothetical critical point: an estimate from groups, never a measurement."""

    liquid: str = fields.liquid()
    basis: str = column("Always `estimated`: ionic liquids decompose first.", isin=["estimated"])
    method: str = column("The modified Lydersen-Joback-Reid method.", isin=["lydersen_joback_reid"])
    boiling_temperature_k: float = column("Normal boiling point.", unit="K", gt=0, nullable=True)
    critical_temperature_k: float = column("Critical temperature.", unit="K", gt=0, nullable=True)
    critical_pressure_mpa: float = column("Critical pressure.", unit="MPa", gt=0, nullable=True)
    critical_volume_cm3_mol: float = column("Critical volume.", unit="cm³/mol", gt=0, nullable=True)
    acentric_factor: float = column("Acentric factor ω.", gt=0, nullable=True)
    density_bias_pct: float = column(
        "Mean of 100 (estimate / measured − 1) for this liquid's density, by Spencer-Danner.",
        unit="%",
        nullable=True,
    )
    method_aad_pct: float = _method_aad_pct()
    group_counts: str = column("The groups counted in the structure.", nullable=True)
    reason: str = _reason()

    class Config:
        name = "critical_properties"
        unique = ("liquid",)


class DensityEstimates(Table):
    """One liquid's density by one published method. `estimated_density` gives other states."""

    liquid: str = fields.liquid()
    method: str = column(
        "The method.", isin=["valderrama_robles", "ye_shreeve", "gardas_coutinho", "jacquemin"]
    )
    value: float = column(
        "Density at 298.15 K and atmospheric pressure, if in range.",
        unit="kg/m³",
        gt=0,
        nullable=True,
    )
    volume_fitted: bool = column(
        "An ion's volume was fitted to this liquid, so its error is no test."
    )
    n_points: int = column("Comparable measured densities in the range of the estimate.", ge=0)
    bias_pct: float = column("Mean of 100 (estimate / measured − 1).", unit="%", nullable=True)
    aad_pct: float = column("Mean size of those deviations.", unit="%", ge=0, nullable=True)
    method_aad_pct: float = _method_aad_pct()
    v0_cm3_mol: float = _v0(nullable=True)
    v1_cm3_mol_k: float = _v1(nullable=True)
    v2_cm3_mol_k2: float = _v2(nullable=True)
    vp_cm3_mol_mpa: float = column(
        "Change of V with pressure above 0.101325 MPa.", unit="cm³/(mol·MPa)", nullable=True
    )
    temperature_min_k: float = fields.temperature_min_k(nullable=True)
    temperature_max_k: float = fields.temperature_max_k(nullable=True)
    pressure_max_mpa: float = fields.pressure_max_mpa(nullable=True)
    reason: str = _reason()

    class Config:
        name = "density_estimates"
        unique = ("liquid", "method")


class IonVolumes(Table):
    """One ion's molecular volume, in the method of Ye and Shreeve or of Gardas and Coutinho."""

    ion_smiles: str = _ion_smiles()
    ion: str = _ion()
    method: str = column("The method.", isin=["ye_shreeve", "gardas_coutinho"])
    volume_a3: float = column("Molecular volume.", unit="Å³", gt=0)
    basis: str = column(
        "Published; a published homologue's, plus CH2 groups; or fitted by ionbase.",
        isin=["published", "homologue", "fitted"],
    )
    published_in: str = _published_in()
    n_liquids: int = _n_liquids()

    class Config:
        name = "ion_volumes"
        unique = ("ion_smiles", "method")


class EffectiveVolumes(Table):
    """One ion's effective molar volume at atmospheric pressure (Rebelo, Esperança, Jacquemin)."""

    ion_smiles: str = _ion_smiles()
    ion: str = _ion()
    v0_cm3_mol: float = _v0(gt=0)
    v1_cm3_mol_k: float = _v1()
    v2_cm3_mol_k2: float = _v2()
    temperature_min_k: float = fields.temperature_min_k()
    temperature_max_k: float = fields.temperature_max_k()
    basis: str = column(
        "Published; from its row of `homologous_series`; or fitted by ionbase.",
        isin=["published", "homologue", "fitted"],
    )
    published_in: str = _published_in()
    n_liquids: int = _n_liquids()

    class Config:
        name = "effective_volumes"
        unique = ("ion_smiles",)


class HomologousSeries(Table):
    """One series of ions whose longest alkyl chain has n carbons: V = Σ (dᵢ + n·eᵢ)·t^i."""

    series_smiles: str = column("The series' ion with that chain cut to methyl.")
    members: str = column("The ions fitted, by rising n.")
    carbons_min: int = column("Smallest n fitted.", ge=1)
    carbons_max: int = column("Largest n fitted.", ge=1)
    d0_cm3_mol: float = column("Volume at n = 0 and t = T − 298.15 K = 0.", unit="cm³/mol")
    d1_cm3_mol_k: float = _v1()
    d2_cm3_mol_k2: float = _v2()
    e0_cm3_mol: float = column("The CH2 increment at 298.15 K.", unit="cm³/mol")
    e1_cm3_mol_k: float = column("Coefficient of n·t.", unit="cm³/(mol·K)")
    e2_cm3_mol_k2: float = column("Coefficient of n·t².", unit="cm³/(mol·K²)")
    aad_pct: float = column("Mean deviation from the members at 298.15 K.", unit="%", ge=0)
    temperature_min_k: float = fields.temperature_min_k()
    temperature_max_k: float = fields.temperature_max_k()

    class Config:
        name = "homologous_series"
        unique = ("series_smiles",)
