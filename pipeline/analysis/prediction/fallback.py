"""Density by the papers' methods, for a workspace with too few liquids to learn from."""

from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.analysis.prediction import kernel, published
from pipeline.analysis.prediction.descriptors import describe
from pipeline.analysis.prediction.intervals import (
    LiquidDetails,
    PredictedValues,
    TermSettings,
    logarithmic_interval,
)
from pipeline.analysis.prediction.salts import Floats, Rows, additive_parts, pair_of, tabulate
from pipeline.analysis.prediction.stored import StoredTables
from pipeline.chemistry.liquids import Liquid

_UNCOVERED = (
    "the papers' methods do not cover its ions, and too few liquids are loaded to learn from"
)


class PapersMethods:
    """Each liquid gets the method with the narrowest interval among those that cover it."""

    def __init__(self, stored: StoredTables, settings: Mapping[str, TermSettings]) -> None:
        self.settings = {method: terms["level"] for method, terms in settings.items()}
        self.limits = next(iter(self.settings.values()))
        pairs = stored.pairs
        surfaces = stored.records("recommended_surfaces", "density")
        self.labels = sorted(row["liquid"] for row in surfaces if row["liquid"] in pairs)
        self.pairs = [pairs[label] for label in self.labels]

    def answer(
        self, liquids: Sequence[Liquid], rows: Rows, temperature_k: Floats, pressure_mpa: Floats
    ) -> tuple[PredictedValues, list[LiquidDetails]]:
        """The predicted value for the liquid of each of `rows`, and each liquid's details."""
        pairs = [pair_of(liquid) for liquid in liquids]
        ions = {ion: describe(ion) for ion in set().union(*pairs, *self.pairs)}
        fitted = self.settings.get("gardas_coutinho", {})
        refitted = [
            sum(
                count * fitted.get(f"volume:{part}", np.nan)
                for part, count in additive_parts(pair, ions).items()
            )
            for pair in pairs
        ]
        mass = published.molar_masses(liquids)[rows]
        printed = published.printed_volumes(liquids, "gardas_coutinho")
        values = {
            ("valderrama_robles", "printed"): published.by_valderrama_robles(
                liquids, rows, temperature_k
            ),
            **{
                ("gardas_coutinho", parameters): published.by_gardas_coutinho(
                    mass, np.asarray(volumes)[rows], temperature_k
                )
                for parameters, volumes in (("printed", printed), ("refitted", refitted))
            },
        }

        value, width = np.full(len(rows), np.nan), np.full(len(rows), np.inf)
        methods = np.full(len(liquids), None)
        for (method, parameters), found in values.items():
            method_width = self.settings.get(method, {}).get(f"width:{parameters}", np.inf)
            better = (found > 0) & (method_width < width)
            value[better], width[better] = found[better], method_width
            methods[rows[better]] = method if parameters == "printed" else f"{method}_refitted"
        value *= published.compressed(temperature_k, pressure_mpa)

        both = tabulate([*self.pairs, *pairs], ions)
        measured = both.take(slice(len(self.pairs)))
        scales = zip(both.feature_names, kernel.standardising_scales(measured), strict=True)
        unit_settings = {f"scale:{feature}": scale for feature, scale in scales}
        queried = both.take(slice(len(self.pairs), None))
        nearest = kernel.nearest(kernel.distances(unit_settings, queried, measured), self.labels)
        details = [
            LiquidDetails(method, near, None if method else _UNCOVERED)
            for method, near in zip(methods, nearest, strict=True)
        ]
        half = np.hypot(width, self.limits["width_per_mpa"] * pressure_mpa)
        return logarithmic_interval("density", value, half), details
