// The table of fits, and the downloads of their parameters and of what is derived from them.

import { actions, aside, html } from "report/dom.js";
import { csvButton, pick } from "report/download.js";
import { number, significant, words } from "report/format.js";
import { nameOf } from "report/notation.js";
import { isUsable, pointsOf } from "report/records.js";
import { catalog } from "report/store.js";
import { POINTS, PRESSURES, TEMPERATURES } from "report/widgets/columns.js";
import { numeric, table, text } from "report/widgets/table.js";

// There is one of these for each isobar or isotherm, so they are listed last.
const PER_ISOLINE = ["log_linear", "tait_isotherm"];

// Parameters are correlated, so none is rounded.
const PARAMETERS = [
  text("Parameter", (row) => row.parameter),
  numeric("Value", (row) => row.value, String),
  numeric(
    "Standard error",
    (row) => row.standard_error,
    (error) => number(error, 2),
  ),
  text("Unit", (row) => row.unit),
];

function equation(fit) {
  const name = [
    nameOf(fit.model),
    fit.dataset.water_saturated && "water-saturated",
    fit.wavelength_nm && `${fit.wavelength_nm} nm`,
  ];
  const title = name.filter(Boolean).join(", ");
  if (!fit.parameters) return title;
  const body = [html("code", {}, fit.equation), table(PARAMETERS, fit.parameters, Infinity)];
  return html("details", {}, html("summary", {}, title), body);
}

export function fitTable(leading, fits) {
  const columns = [
    ...leading,
    text("Equation", equation, (fit) => fit.model),
    POINTS,
    TEMPERATURES,
    PRESSURES,
    numeric(
      "AAD / %",
      (fit) => fit.aad_pct,
      (value) => significant(value, 2),
    ),
    numeric(
      "Largest / %",
      (fit) => fit.max_deviation_pct,
      (value) => significant(value, 2),
    ),
    text(
      "Status",
      (fit) => [words(fit.status), aside(fit.note)],
      (fit) => fit.status,
    ),
  ];
  return table(
    columns,
    d3.sort(
      fits,
      (fit) => !isUsable(fit),
      (fit) => PER_ISOLINE.includes(fit.model),
    ),
    8,
  );
}

export function fitDownloads(subject, { fits, derived }) {
  const parameters = (fit) =>
    (fit.parameters ?? []).map((parameter) => ({
      ...pick(
        fit,
        "liquid",
        "source",
        "property",
        "fit_id",
        "model",
        "equation",
        "status",
        "n_points",
        "aad_pct",
      ),
      ...pick(
        fit,
        "temperature_min_k",
        "temperature_max_k",
        "pressure_min_mpa",
        "pressure_max_mpa",
      ),
      ...parameter,
    }));
  const values = (row) =>
    row.points.map((point) => ({
      ...pick(row, "liquid", "source", "dataset_id", "model", "quantity"),
      ...pick(point, "temperature_k", "pressure_mpa", "value", "uncertainty"),
      unit: catalog.quantities.get(row.quantity).unit,
      water_saturated: row.dataset.water_saturated,
    }));
  return actions(
    fits.some((fit) => fit.parameters) &&
      csvButton("Fit parameters (CSV)", `${subject} fits`, () => fits.flatMap(parameters)),
    pointsOf(derived).length > 0 &&
      csvButton("Derived properties (CSV)", `${subject} derived`, () => derived.flatMap(values)),
  );
}
