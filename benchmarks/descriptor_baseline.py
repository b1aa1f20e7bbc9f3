"""A baseline for `predicted`: the mean of extra trees and a support-vector model, untuned."""

from functools import cache

import numpy as np
from rdkit import Chem
from rdkit.Chem import Descriptors
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.preprocessing import scale
from sklearn.svm import SVR

from pipeline.analysis.prediction.training.data import TrainingSet, targets_of

OVERFLOWING = ("Ipc",)
"""RDKit's descriptors whose values are too large to standardise."""


def held_out_logarithms(training: TrainingSet, fold: np.ndarray) -> np.ndarray:
    """ln of each liquid's value at the reference temperature, from the other folds' liquids."""
    level = targets_of(training)["level"].value
    target = np.log(training.curve.value(level, training.baseline))
    features = np.array([np.concatenate([*map(_descriptors, pair)]) for pair in training.pairs])
    features = scale(features[:, np.ptp(features, axis=0) > 0])
    predicted = np.empty_like(target)
    for number in np.unique(fold):
        test = fold == number
        mean, spread = target[~test].mean(), target[~test].std()
        x, y = features[~test], (target[~test] - mean) / spread
        models = ExtraTreesRegressor(random_state=0), SVR()
        each = [model.fit(x, y).predict(features[test]) for model in models]
        predicted[test] = mean + spread * np.mean(each, axis=0)
    return predicted


@cache
def _descriptors(ion_smiles: str) -> np.ndarray:
    found = Descriptors.CalcMolDescriptors(Chem.MolFromSmiles(ion_smiles), missingVal=0)
    values = [value for name, value in found.items() if name not in OVERFLOWING]
    return np.nan_to_num(np.array(values, dtype=float), posinf=0, neginf=0)
