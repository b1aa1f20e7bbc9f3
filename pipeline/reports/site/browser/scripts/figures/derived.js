// Quantities that follow from the fits.

import { number, signed, withUnit } from "report/format.js";
import {
  derivedMark,
  isothermSeries,
  excludedNote,
  pressure,
  statePairs,
  temperature,
} from "report/figures/points.js";
import { bySource } from "report/figures/recommended.js";
import { axisOf, nameOf, PRESSURE, symbolOf, TEMPERATURE, unitOf } from "report/notation.js";
import { marker } from "report/plotting/styles.js";
import { atmospheric, pointsOf } from "report/records.js";
import { catalog } from "report/store.js";

const RESPONSE_COEFFICIENTS = [
  "isothermal_compressibility",
  "isobaric_expansivity",
  "thermal_pressure_coefficient",
];
const SAME_AS_MEASURED = ["density", "molar_volume"];

const modelsOf = (rows) => [...new Set(rows.map((row) => nameOf(row.model)))].join(", ");

/** Each quantity along isotherms, for one source's data sets of one liquid. */
export function derivedIsotherms(derived) {
  const order = [...RESPONSE_COEFFICIENTS, ...catalog.quantities.keys()];
  const shown = derived.filter((row) => !SAME_AS_MEASURED.includes(row.quantity));
  const sorted = d3.sort(
    shown,
    (row) => row.model === "acoustic",
    (row) => order.indexOf(row.quantity),
  );
  return sorted.map(({ quantity, model, points }) => ({
    title: nameOf(quantity) + (model === "acoustic" ? " from the speed of sound" : ""),
    caption:
      model === "acoustic"
        ? "By integration over pressure."
        : `From the ${nameOf(model)} fit, at the measured states.`,
    x: PRESSURE,
    y: axisOf(quantity),
    series: isothermSeries(points, (own) => {
      const marks = own.map((point) => derivedMark(quantity, point, pressure(point)));
      return { points: marks, line: marks };
    }),
  }));
}

/** The derivatives of a density fit against those that the speed of sound gives. */
export function acousticComparison(acoustic) {
  const first = acoustic.filter((row) => row.model === "tait");
  const mark =
    ({ quantity }) =>
    (point) => ({
      x: pressure(point),
      y: point.deviation_pct,
      tip: () => [
        ...statePairs(point),
        ["From density", withUnit(number(point.direct, 4), unitOf(quantity))],
        ["From sound", withUnit(number(point.acoustic, 4), unitOf(quantity))],
        ["Deviation", `${signed(point.deviation_pct)} %`],
      ],
    });
  return {
    title: "Derivatives from density against those from sound",
    caption: "The Tait fit of the densities against the acoustic integration.",
    x: PRESSURE,
    y: { label: "100 (*X*_{Tait} / *X*_{acoustic} − 1)", rule: 0 },
    series: first.map((row, n) => ({
      name: nameOf(row.quantity),
      ...marker(n),
      points: row.points.map(mark(row)),
    })),
  };
}

function atAtmosphere(quantity, derived, series) {
  const rows = derived.filter((row) => row.quantity === quantity && row.points.some(atmospheric));
  const points = pointsOf(rows).filter(atmospheric);
  return {
    title: `${nameOf(quantity)} at atmospheric pressure`,
    caption: `${symbolOf(quantity)} from each data set's own fit (${modelsOf(rows)}).${excludedNote(rows.map((row) => row.dataset))}`,
    x: TEMPERATURE,
    y: axisOf(quantity),
    series: series(points, (point) => derivedMark(quantity, point, temperature(point))),
  };
}

/** One liquid's response coefficients, by source. */
export const responsesBySource = (derived, markers) =>
  RESPONSE_COEFFICIENTS.map((quantity) =>
    atAtmosphere(quantity, derived, (points, mark) => bySource(points, markers, mark)),
  );

/** One source's response coefficients, by liquid. */
export function responsesByLiquid(derived, markerOf) {
  const series = (points, mark) =>
    d3
      .groups(points, (point) => point.dataset.liquid)
      .map(([name, own]) => ({ name, ...markerOf(name), points: own.map(mark) }));
  return RESPONSE_COEFFICIENTS.map((quantity) => atAtmosphere(quantity, derived, series));
}
