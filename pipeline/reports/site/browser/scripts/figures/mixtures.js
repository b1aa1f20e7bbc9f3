// A binary system's figures, all against the mole fraction of its ionic liquid.
//
// `sources` are rows with a source, its `marker`, and the `points` and `fits` to draw.

import { statePairs, valuePair } from "report/figures/points.js";
import { bandOf } from "report/figures/recommended.js";
import { number, signed, withUnit } from "report/format.js";
import { axisOf, deviationAxis, htmlLabel, nameOf } from "report/notation.js";
import { INK } from "report/plotting/styles.js";

const COMPOSITION = { label: "*x*_{1}" };
const CURVE_STEPS = 50;
const ROUNDING = 1.0001; // A fit's range is stored to five digits.
// At first the axes leave out points that lie far beyond the central ones, and would flatten them.
const TAIL_SHARE = 0.05;
const REACH = 0.5;
const FEW_SOURCES = 3;

export const EXCESS = {
  density: { title: "Excess molar volume", label: "*V*ᴱ / (cm³·mol⁻¹)" },
  viscosity: { title: "Viscosity deviation", label: "Δ*η* / (Pa·s)" },
  refractive_index: { title: "Refractive index deviation", label: "Δ*n*" },
};

/** One series a source, of those points that have the column `key`. */
function seriesOf(property, sources, key) {
  const mark = (point) => ({
    x: point.mole_fraction,
    y: point[key],
    hollow: !point.comparable || point.outlier,
    tip: () => [
      ["Source", point.source],
      [htmlLabel(COMPOSITION.label), number(point.mole_fraction)],
      ...statePairs(point),
      valuePair(property, point),
      ["From the consensus", withUnit(signed(point.residual_pct), "%")],
    ],
  });
  return sources.map(({ source, cited_as, marker, points }) => ({
    name: source,
    citedAs: cited_as,
    ...marker,
    points: points.filter((point) => point[key] != null).map(mark),
  }));
}

const marksOf = (series) => series.flatMap(({ points }) => points);
const openNote = (series) =>
  marksOf(series).some((mark) => mark.hollow)
    ? " Open markers are outliers or flagged points."
    : "";

function central(series) {
  const values = marksOf(series)
    .filter((mark) => !mark.hollow)
    .map((mark) => mark.y);
  // Among few sources, the tail may be all of one.
  if (series.filter(({ points }) => points.length).length <= FEW_SOURCES) return values;
  const [low, high] = [TAIL_SHARE, 1 - TAIL_SHARE].map((share) => d3.quantile(values, share));
  const margin = REACH * (high - low);
  return values.filter((y) => low - margin <= y && y <= high + margin);
}

export function valueFigure(property, sources) {
  const series = seriesOf(property, sources, "value");
  return {
    title: `${nameOf(property)} against composition`,
    caption: `At all temperatures and pressures.${openNote(series)}`,
    x: COMPOSITION,
    y: axisOf(property),
    series,
  };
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

function recommendedFigure(property, sources, curve) {
  const series = seriesOf(property, sources, "value");
  const lines = stretches(curve).map((line, n) => ({
    name: n === 0 ? "Recommended" : "",
    colour: INK,
    line,
  }));
  // A node without bounds interrupts the band.
  const nodes = curve.map((node) =>
    node.value == null ? { mole_fraction: node.mole_fraction } : node,
  );
  return {
    title: nameOf(property),
    caption: `At atmospheric pressure. The line spans the measured compositions.${openNote(series)}`,
    x: COMPOSITION,
    y: axisOf(property),
    band: lines.length ? bandOf(nodes, (node) => node.mole_fraction) : null,
    series: [...series, ...lines],
  };
}

function redlichKisterLine(fit) {
  const [from, to] = fit.status === "ok" ? [0, 1] : [fit.mole_fraction_min, fit.mole_fraction_max];
  return d3.quantize(d3.interpolateNumber(from, to), CURVE_STEPS).map((x) => ({
    x,
    y: x * (1 - x) * d3.sum(fit.parameters, ({ value }, k) => value * (2 * x - 1) ** k),
  }));
}

function excessFigure(property, sources) {
  const series = seriesOf(property, sources, "excess").map((one, n) => {
    const curves = sources[n].fits.filter((fit) => fit.parameters);
    const fullest = d3.greatest(curves, (fit) => fit.n_points);
    return { ...one, line: fullest && redlichKisterLine(fullest) };
  });
  const lines = series.flatMap(({ line }) => line ?? []);
  return {
    title: EXCESS[property].title,
    caption:
      "Against each source's own pure components, or else the recommended ones." +
      (lines.length ? " Lines: Redlich–Kister fits." : ""),
    x: COMPOSITION,
    y: { label: EXCESS[property].label, rule: 0, focus: central(series) },
    series,
  };
}

function apparentVolumeFigure(property, sources) {
  const dilute = sources.map((row) => {
    const fits = row.fits.filter((fit) => fit.status === "dilute" && fit.mole_fraction_max < 0.5);
    const richest = ROUNDING * d3.max(fits, (fit) => fit.mole_fraction_max);
    return { ...row, points: row.points.filter((point) => point.mole_fraction <= richest) };
  });
  const series = seriesOf(property, dilute, "apparent_molar_volume");
  return {
    title: "Apparent molar volume",
    caption: "Of component 1, for the series of dilute solutions.",
    x: COMPOSITION,
    y: { label: "*V*_{φ} / (cm³·mol⁻¹)", focus: central(series) },
    series,
  };
}

export function isothermFigures(property, allSources, { temperature_k, curve }) {
  const sources = allSources.filter(({ points }) => points.length);
  return [
    recommendedFigure(property, sources, curve),
    EXCESS[property] && excessFigure(property, sources),
    apparentVolumeFigure(property, sources),
  ]
    .filter(Boolean)
    .map((figure) => ({ ...figure, title: `${figure.title} at ${number(temperature_k)} K` }));
}

export function mixtureDeviationFigure(property, sources) {
  const series = seriesOf(property, sources, "residual_pct");
  return {
    title: "Deviations from the recommended surface",
    caption: `At all temperatures and pressures.${openNote(series)}`,
    x: COMPOSITION,
    y: { ...deviationAxis(property, "calc"), focus: central(series) },
    series,
  };
}
