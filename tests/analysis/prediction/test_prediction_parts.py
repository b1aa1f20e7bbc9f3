import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem, DataStructs
from rdkit.Chem import rdFingerprintGenerator
from scipy.stats import multivariate_normal

from pipeline.analysis.prediction import curves, gaussian_process, kernel
from pipeline.analysis.prediction.descriptors import describe
from pipeline.analysis.prediction.intervals import PredictedValues
from pipeline.analysis.prediction.salts import tabulate
from pipeline.analysis.prediction.training import hyperparameters, scores
from pipeline.analysis.prediction.training.algebra import inverse, leave_out
from pipeline.analysis.prediction.training.data import ScoringPoints


def test_answering_imports_nothing_heavy():
    code = "import sys, pipeline.analysis.prediction.answer; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"polars", "pandera", "scipy", "pint", "prefect"} & set(modules.stdout.split())


def test_descriptors_of_butylmethylimidazolium():
    ion = describe("CCCCn1cc[n+](C)c1")
    assert [ion[f"element:{symbol}"] for symbol in "CHN"] == [8, 15, 2]
    assert ion["ion:mass"] == pytest.approx(139.22, abs=0.01)
    assert ion["atom:C(D2H2)"] == 3
    assert ion["centre:N"] == 2


def test_counts_do_not_depend_on_the_nitrogen_that_is_drawn_charged():
    counts = ("element", "atom", "bond", "centre", "shell")
    first, second = (
        {name: value for name, value in describe(smiles).items() if name.startswith(counts)}
        for smiles in ("CCCCn1cc[n+](C)c1", "CCCC[n+]1ccn(C)c1")
    )
    assert first == pytest.approx(second)


def test_a_dication_takes_two_anions():
    pair = ("C[n+]1ccn(CCCn2cc[n+](C)c2)c1", "[Br-]")
    salts = tabulate([pair], {ion: describe(ion) for ion in pair})
    assert salts.sums.mass[0] == pytest.approx(366.10, abs=0.01)  # C11H18Br2N4


@given(st.floats(-1, 1), st.floats(-9, -6), st.floats(4, 7), st.floats(0, 400))
def test_density_falls_with_temperature_and_rises_with_pressure(level, slope, modulus, pressure):
    curve = curves.curve_of("density")
    added = np.exp(slope) * curve.abscissa(np.linspace(225, 520, 60))
    at, above = (
        curve.value(level + added + curve.pressure_shift(np.array(modulus), added, p), 2000.0)
        for p in (pressure, pressure + 1)
    )
    assert (np.diff(at) < 0).all()
    assert (above > at).all()


@given(st.floats(0, 2.5), st.floats(-2, 0.7))
def test_viscosity_falls_and_conductivity_rises_with_temperature(level, slope):
    for name, sign in (("viscosity", -1), ("conductivity", 1)):
        curve = curves.curve_of(name)
        y = level + np.exp(slope) * curve.abscissa(np.linspace(225, 520, 60))
        assert (sign * np.diff(curve.value(y, None)) > 0).all()


def test_pressure_term_is_taits_b():
    gain = -np.log(1 - 0.0894 * np.log((180 + 50) / (180 + 0.101325)))
    assert np.exp(
        curves.curve_of("density").pressure_term(-gain, 0, np.array(50))
    ) == pytest.approx(180.101325)


def test_leaving_a_group_out_equals_fitting_without_it():
    random = np.random.default_rng(0)
    features, observed = random.normal(size=(30, 8)), random.normal(size=30)
    noise, groups = random.uniform(0.1, 1, 30), random.integers(0, 12, 30)
    whole = features @ features.T + np.diag(noise)
    mean, variance = leave_out(inverse(features @ features.T, noise), observed, groups)
    for row in range(30):
        kept = groups != groups[row]
        gain = np.linalg.solve(whole[np.ix_(kept, kept)], whole[kept, row])
        assert mean[row] == pytest.approx(gain @ observed[kept])
        assert variance[row] == pytest.approx(whole[row, row] - gain @ whole[kept, row])


def test_the_gradient_is_that_of_the_marginal_likelihood():
    random = np.random.default_rng(0)
    block, features = random.normal(size=(2, 25, 3))
    design = hyperparameters.KernelInputs(np.float32([block @ block.T]), np.float32(features))
    values, noise_components, factors = (
        random.normal(size=25),
        random.uniform(size=(2, 25)),
        np.full(25, 1.5),
    )

    def unpack(flat):
        return hyperparameters.LogHyperparameters(*np.split(flat, [2, 4]))

    def likelihood(flat):
        variances, noises, scales = map(np.exp, unpack(flat))
        distances = (((features[:, None] - features) * scales) ** 2).sum(axis=2)
        covariance = 1 + variances[0] * block @ block.T + variances[1] / (1 + distances)
        noise = (noises @ noise_components + 1e-3) * factors
        return multivariate_normal(cov=covariance + np.diag(noise)).logpdf(values)

    at = random.normal(0, 0.3, 7)
    expected = [(likelihood(at + step) - likelihood(at - step)) / 2e-5 for step in 1e-5 * np.eye(7)]
    found = hyperparameters.derivatives(design, unpack(at), values, noise_components, factors)
    assert found.gradient == pytest.approx(expected, abs=1e-3)


def test_each_liquid_counts_once_however_many_points_it_has():
    row = np.array([0, 0, 0, 0, 1, 2])
    points = ScoringPoints(row, np.full(6, 300.0), np.ones(6), np.array([0.25] * 4 + [1, 1]))
    value = np.exp([0.01] * 4 + [0.05, np.nan])
    predicted = PredictedValues(value, value * np.exp(-0.02), value * np.exp(0.02))
    assert scores.accuracy(points, scores.scored(points), predicted, None) == pytest.approx(
        {
            "n_liquids": 3,
            "answered_pct": 200 / 3,
            "median_error_pct": 3,
            "mean_error_pct": 3,
            "coverage_pct": 50,
            "interval_score_pct": 4 + 40 * 3 / 2,
            "constant_score_pct": 10,
        },
        abs=1e-3,
    )


SALTS = [
    ("CCCCn1cc[n+](C)c1", "[Br-]"),
    ("CCCCCCn1cc[n+](C)c1", "CC(=O)[O-]"),
    ("CCCC[n+]1ccccc1", "CCC(=O)[O-]"),
    ("CCCC[n+]1ccccc1", "[Br-]"),
]


def test_the_kernel_is_the_sum_of_its_parts_and_its_similarity_is_rdkits():
    salts = tabulate(SALTS, {ion: describe(ion) for pair in SALTS for ion in pair})
    between = kernel.Kernel(salts, salts)
    parts = dict(between.parts())
    generator = rdFingerprintGenerator.GetMorganGenerator(radius=2)
    prints = [generator.GetSparseCountFingerprint(Chem.MolFromSmiles(ion)) for ion, _ in SALTS]
    expected = [DataStructs.BulkTanimotoSimilarity(one, prints) for one in prints]
    assert parts["cation_similarity"] == pytest.approx(np.array(expected))

    settings = {f"variance:{name}": 1.0 + n for n, name in enumerate(parts)}
    whole = sum(settings[f"variance:{name}"] * part for name, part in parts.items())
    settings |= {"variance:constant": 0.5, "variance:smooth": 2.0}
    whole += 0.5 + 2 / (1 + kernel.distances(settings, salts, salts))
    assert between.covariance(settings) == pytest.approx(whole)
    assert kernel.prior_variance(settings, salts) == pytest.approx(whole.diagonal())


def test_substitution_in_blocks_equals_solving():
    random = np.random.default_rng(0)
    root, across = random.normal(size=(300, 310)), random.normal(size=(4, 300))
    found = gaussian_process._CholeskyFactor(root @ root.T).explained_variance(across)
    assert found == pytest.approx(np.diag(across @ np.linalg.solve(root @ root.T, across.T)))
