"""The model that predicts unmeasured liquids, and how good it and the papers' methods are."""

from functools import partial

from schemas import fields
from schemas.base import Table, column

METHODS = ["gaussian_process", "valderrama_robles", "ye_shreeve", "gardas_coutinho", "jacquemin"]
TERMS = ["level", "temperature", "pressure", "informant"]

_method = partial(column, "The method of prediction.", isin=METHODS)
_term = partial(
    column,
    "The parameter of the curve in temperature and pressure, or the level of an `informant`: "
    "another property that improves the prediction.",
    isin=TERMS,
)
_percent = partial(column, unit="%", ge=0, nullable=True)


class PredictionAccuracy(Table):
    """How well one method predicts the measurements of held-out liquids.

    Scored at atmospheric pressure and 273 to 374 K. Each liquid counts once, and within it each
    source. A liquid's error is its mean of 100 |ln(predicted / measured)|.
    """

    property: str = fields.quantity()
    split: str = column(
        "What was left out at a time: a `liquid` with its isomers, or every liquid of one "
        "`cation` or one `anion`. These score cited values; `compiled` is as `liquid`, for the "
        "liquids with compiled values only.",
        isin=["liquid", "cation", "anion", "compiled"],
    )
    method: str = _method()
    parameters: str = column(
        "`printed` in the paper, or `refitted` without what was left out. The Gaussian process's "
        "settings come from the half of the liquids without the scored one and its isomers; that "
        "half can hold its ions.",
        isin=["printed", "refitted"],
    )
    n_liquids: int = column("Number of liquids left out: the same for every method.", ge=1)
    answered_pct: float = _percent("Share of them that the method answers.", nullable=False)
    median_error_pct: float = _percent("Median of the answered liquids' errors.")
    mean_error_pct: float = _percent("Mean of the answered liquids' errors.")
    gaussian_process_error_pct: float = _percent(
        "The Gaussian process's median error on the points that both methods answer."
    )
    coverage_pct: float = _percent(
        "Share of the points inside the 95 % interval, whose width was set on other liquids."
    )
    interval_score_pct: float = _percent(
        "Mean width of the interval plus 40 times any miss, in the logarithm; less is better."
    )
    constant_score_pct: float = _percent(
        "The same for the best constant width, chosen with hindsight."
    )

    class Config:
        name = "prediction_accuracy"
        unique = ("property", "split", "method", "parameters")


class PredictionSettings(Table):
    """One number of a predictive model. For `ionbase get`: the settings may change by release."""

    property: str = fields.quantity()
    method: str = _method()
    term: str = _term()
    setting: str = column("What the number sets.")
    value: float = column("The number.")

    class Config:
        name = "prediction_settings"
        unique = ("property", "method", "term", "setting")


class PredictionWeights(Table):
    """What one measured liquid contributes to one term of the Gaussian process."""

    property: str = fields.quantity()
    term: str = _term()
    liquid: str = fields.liquid()
    weight: float = column("Multiplies the covariance with the liquid that is asked for.")
    noise_variance: float = column(
        "Noise variance of its own value of the term; large for an outlier.", gt=0
    )
    anomaly_pct: float = column(
        "100 (recommended / predicted without this liquid − 1), on the `level` row of a liquid "
        "that lies twice as far from the prediction as its 95 % interval reaches; else null.",
        unit="%",
        nullable=True,
    )
    observed: float = column("Its own value of the term.")

    class Config:
        name = "prediction_weights"
        unique = ("property", "term", "liquid")


class PredictionResiduals(Table):
    """One training liquid against the prediction that is made without it and its isomers."""

    property: str = fields.quantity()
    liquid: str = fields.liquid()
    compiled: bool = column("It has only compiled values of this property.")
    temperature_k: float = column(
        "The middle of its temperatures, at which they are compared at one atmosphere; null for a "
        "transition.",
        unit="K",
        gt=0,
        nullable=True,
    )
    residual: float = column("ln(recommended or compiled value / prediction).")
    predicted_sd: float = column("Standard deviation of the prediction's logarithm.", ge=0)

    class Config:
        name = "prediction_residuals"
        unique = ("property", "liquid")


class CompiledCurves(Table):
    """A curve through the compiled values of a liquid that has no cited data on the property.

    x and q are those of `recommended_surfaces`.
    """

    property: str = fields.quantity()
    liquid: str = fields.liquid()
    n_points: int = fields.n_points()
    temperature_min_k: float = fields.temperature_min_k(nullable=True)
    temperature_max_k: float = fields.temperature_max_k(nullable=True)
    pressure_min_mpa: float = fields.pressure_min_mpa()
    pressure_max_mpa: float = fields.pressure_max_mpa()
    c00: float = fields.coefficient("1")
    c10: float = fields.coefficient("x")
    c01: float = fields.coefficient("q")
    c20: float = fields.coefficient("x²")
    c11: float = fields.coefficient("x · q")
    c02: float = fields.coefficient("q²")
    width: float = column("h, where value · exp(±h) is the interval for a new measurement.", gt=0)
    note: str = column("Why the values are doubtful.", nullable=True)

    class Config:
        name = "compiled_curves"
        unique = ("property", "liquid")


class PredictionDescriptors(Table):
    """One non-zero descriptor of an ion from which the Gaussian process has learned."""

    ion_smiles: str = column("Canonical SMILES of the ion.")
    descriptor: str = column("Its kind and name, as in `element:F`; these may change by release.")
    value: float = column("A count, or the descriptor's value.")

    class Config:
        name = "prediction_descriptors"
        unique = ("ion_smiles", "descriptor")
