// A binary system's figures, all against the mole fraction of its ionic liquid.

import { number, signed } from "report/format.js";
import { axisOf, deviationAxis } from "report/notation.js";
import { INK } from "report/plotting/styles.js";

const COMPOSITION = { label: "*x*_{1}" };
const CURVE_STEPS = 50;

export const EXCESS = {
  density: { title: "Excess molar volume", label: "*V*ᴱ / (cm³/mol)" },
  viscosity: { title: "Viscosity deviation", label: "Δ*η* / (Pa·s)" },
  refractive_index: { title: "Refractive index deviation", label: "Δ*n*" },
};

/** One series a source, of those points that have the column `key`. */
function bySource(points, key, markerOf) {
  const mark = (point) => ({
    x: point.mole_fraction,
    y: point[key],
    hollow: !point.comparable || point.outlier,
    tip: () => [
      ["Source", point.source],
      ["Mole fraction", number(point.mole_fraction)],
      ["Temperature", `${number(point.temperature_k)} K`],
      ["Pressure", `${number(point.pressure_mpa)} MPa`],
      ["Value", number(point.value)],
      ["Deviation", point.residual_pct == null ? null : `${signed(point.residual_pct)} %`],
    ],
  });
  const known = points.filter((point) => point[key] != null);
  return d3
    .groups(known, (point) => point.source)
    .map(([name, own]) => ({ name, ...markerOf(name), points: own.map(mark) }));
}

/** The stretches of a curve between its gaps. */
function stretches(curve) {
  const found = [[]];
  for (const node of curve) {
    if (node.value == null) found.push([]);
    else found.at(-1).push({ x: node.mole_fraction, y: node.value });
  }
  return found.filter((line) => line.length > 1);
}

export function isothermFigure(property, points, isotherm, markerOf) {
  const lines = stretches(isotherm.curve).map((line) => ({
    name: "Recommended",
    colour: INK,
    line,
  }));
  return {
    title: `At ${number(isotherm.temperature_k)} K`,
    caption: "At atmospheric pressure. The line is left out where no composition was measured.",
    x: COMPOSITION,
    y: axisOf(property),
    series: [...bySource(points, "value", markerOf), ...lines],
  };
}

function redlichKisterLine(fit) {
  const [from, to] = fit.status === "ok" ? [0, 1] : [fit.mole_fraction_min, fit.mole_fraction_max];
  return d3.quantize(d3.interpolateNumber(from, to), CURVE_STEPS).map((x) => ({
    x,
    y: x * (1 - x) * d3.sum(fit.parameters, ({ value }, k) => value * (2 * x - 1) ** k),
  }));
}

export function excessFigure(property, points, fits, markerOf) {
  if (!EXCESS[property]) return null;
  const series = bySource(points, "excess", markerOf).map((one) => {
    const own = fits.filter((fit) => fit.source === one.name && fit.parameters);
    const fullest = d3.greatest(own, (fit) => fit.n_points);
    return { ...one, line: fullest && redlichKisterLine(fullest) };
  });
  return {
    title: EXCESS[property].title,
    caption:
      "Against each source's own pure components, or else the recommended ones. The lines are Redlich-Kister fits.",
    x: COMPOSITION,
    y: { label: EXCESS[property].label, rule: 0 },
    series,
  };
}

export function mixtureDeviationFigure(property, points, markerOf) {
  const spread = points.map((point) => point.residual_pct).filter((value) => value != null);
  const focus = [0, ...[0.02, 0.98].map((share) => d3.quantile(spread, share))];
  return {
    title: "Deviations from the recommended surface",
    caption: "At all temperatures and pressures. Hollow points are outliers.",
    x: COMPOSITION,
    y: { ...deviationAxis(property, "rec"), rule: 0, focus },
    series: bySource(points, "residual_pct", markerOf),
  };
}
