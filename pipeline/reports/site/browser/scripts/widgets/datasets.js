// The table of data sets, and the download of their points.

import { aside, longAside } from "report/dom.js";
import { csvButton, pick } from "report/download.js";
import { pressure, sampleOf, temperature } from "report/figures/points.js";
import { fixed } from "report/format.js";
import { pointsOf } from "report/records.js";
import { catalog } from "report/store.js";
import { POINTS, PRESSURES, STATUS, TEMPERATURES } from "report/widgets/columns.js";
import { numeric, table, text } from "report/widgets/table.js";

function withRanges(dataset) {
  const [temperature_min_k, temperature_max_k] = d3.extent(dataset.points, temperature);
  const [pressure_min_mpa, pressure_max_mpa] = d3.extent(dataset.points, pressure);
  return { ...dataset, temperature_min_k, temperature_max_k, pressure_min_mpa, pressure_max_mpa };
}

const methodAndSample = (dataset) => [
  dataset.method,
  longAside(sampleOf(dataset)),
  aside(dataset.quoted_by && `quoted by ${dataset.quoted_by}`),
];

/** `leading` are the columns that tell the data sets apart. */
export function datasetTable(leading, datasets) {
  const columns = [
    ...leading,
    POINTS,
    TEMPERATURES,
    PRESSURES,
    text("Method and sample", methodAndSample, (row) => row.method),
    numeric(
      "Weight / %",
      (row) => row.weight,
      (weight) => (weight == null ? null : fixed(100 * weight, 1)),
    ),
    STATUS,
  ];
  return table(columns, datasets.map(withRanges), 10);
}

export function measurementsButton(subject, datasets) {
  const row = (point) => ({
    ...pick(point.dataset, "liquid", "source", "property"),
    ...pick(point, "temperature_k", "pressure_mpa", "value", "uncertainty"),
    unit: catalog.properties.get(point.dataset.property).unit,
    ...pick(point, "coverage_factor", "wavelength_nm", "pressure_assumed", "flag"),
    ...pick(point, "residual_pct", "consensus_deviation_pct", "status", "reason"),
    ...pick(
      point.dataset,
      "method",
      "sample",
      "purity",
      "water_mass_fraction",
      "water_saturated",
      "kind",
      "quoted_by",
    ),
    ...pick(point, "printed_value", "printed_unit", "measurement_id"),
    ...pick(catalog.sources.get(point.dataset.source), "citation", "doi"),
  });
  return csvButton("Measurements (CSV)", `${subject} measurements`, () =>
    pointsOf(datasets).map(row),
  );
}
