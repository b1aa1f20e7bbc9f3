// Columns that several tables have.

import { longAside, unbroken } from "report/dom.js";
import { interval, number, plusMinus, span, words } from "report/format.js";
import { liquidLink, sourceLink } from "report/links.js";
import { nameOf } from "report/notation.js";
import { aligned, numeric, text } from "report/widgets/table.js";

export const LIQUID = text(
  "Liquid",
  (row) => liquidLink(row.liquid, row.property),
  (row) => row.liquid,
);
export const SOURCE = text(
  "Source",
  (row) => sourceLink(row.source, row.property),
  (row) => row.source,
);
export const PROPERTY = text(
  "Property",
  (row) => unbroken(nameOf(row.property)),
  (row) => row.property,
);
export const POINTS = numeric("Points", (row) => row.n_points);
export const TEMPERATURES = numeric(
  "*T* / K",
  (row) => row.temperature_min_k,
  (low, row) => span(low, row.temperature_max_k),
);
export const PRESSURES = numeric(
  "*p* / MPa",
  (row) => row.pressure_max_mpa,
  (high, row) => span(row.pressure_min_mpa, high, 3),
);
export const KELVIN = numeric(
  "*T* / K",
  (row) => row.temperature_k,
  (value) => number(value, 5),
);
export const MEGAPASCAL = numeric(
  "*p* / MPa",
  (row) => row.pressure_mpa,
  (value) => number(value, 3),
);
export const INTERVALS = [
  aligned("95 % confidence interval", (row) => interval(row, "confidence_low", "confidence_high")),
  aligned("95 % of new measurements", (row) => interval(row, "low", "high")),
];
export const STATUS = text(
  "In the consensus",
  (row) => row.status && [words(row.status), longAside(row.reason)],
  (row) => row.status,
);
export const OFFSET = numeric(
  "Offset / %",
  (row) => row.offset_pct,
  (value, row) => plusMinus(value, row.offset_uncertainty_pct),
);
export const DRIFT = numeric(
  "Drift / (% per 100 K)",
  (row) => row.drift_pct_per_100k,
  (value, row) => plusMinus(value, row.drift_uncertainty_pct_per_100k),
);
export const PRESSURE_DRIFT = numeric(
  "Drift / (% per 100 MPa)",
  (row) => row.drift_pct_per_100mpa,
  (value, row) => plusMinus(value, row.drift_uncertainty_pct_per_100mpa),
);
