// One property of one liquid: all sources' points against the workspace's consensus.

import { covers, evaluate } from "report/evaluation/surface.js";
import { counted, number } from "report/format.js";
import {
  ISOTHERM_WIDTH_K,
  measuredMark,
  excludedNote,
  pressure,
  temperature,
  value,
} from "report/figures/points.js";
import { axisOf, deviationAxis, nameOf, PRESSURE, TEMPERATURE } from "report/notation.js";
import { graded, INK, marker, OTHERS } from "report/plotting/styles.js";
import { atmospheric, compressed } from "report/records.js";
import { catalog } from "report/store.js";

const BAND_NAME = "95 % confidence interval";
// A band so many times as wide as the deviations would flatten them into a line.
const MAX_BAND_RATIO = 6;
// The initial axes leave out far outliers, which would flatten the other points.
const FOCUS_QUANTILE = 0.95;
const FOCUS_DEVIATION_FACTOR = 2;
const FOCUS_VALUE_FACTOR = 1.5;
const residual = (point) => point.residual_pct;
const included = (point) => point.status !== "set_aside";

/** Each source's marker. Those with the most points come first, as the markers can run out. */
export function sourceMarkers(datasets) {
  const size = (own) => -d3.sum(own, (dataset) => dataset.n_points);
  const sources = d3.groupSort(datasets, size, (dataset) => dataset.source);
  return new Map(sources.map((source, n) => [source, marker(n)]));
}

/** A series for each source that has a marker of its own, and one for all others. */
export function bySource(points, markers, mark) {
  const groups = d3.group(
    points,
    ({ dataset }) => markers.get(dataset.source),
    ({ dataset }) => dataset.water_saturated,
  );

  function seriesOf(style, wet, own) {
    const sources = new Set(own.map((point) => point.dataset.source));
    const series = { ...style, points: own.map(mark) };
    const named = (name) => name && (wet ? `${name}, water-saturated` : name);
    if (style === OTHERS) return { ...series, name: named(counted(sources.size, "other source")) };
    const { source, cited_as } = catalog.sources.get(own[0].dataset.source);
    return { ...series, name: named(source), citedAs: named(cited_as) };
  }

  const styles = [...new Set(markers.values())].filter((style) => groups.has(style));
  return styles.flatMap((style) =>
    [...groups.get(style)].map(([wet, own]) => seriesOf(style, wet, own)),
  );
}

/** Far outliers would flatten a deviation plot: at first it shows most of the points. */
function centralDeviations(points, edges) {
  const limit = Math.max(
    d3.median(edges, (edge) => edge.high) ?? 0,
    d3.quantile(points.filter(included), FOCUS_QUANTILE, (point) => Math.abs(residual(point))) ??
      Infinity,
  );
  return points
    .map(residual)
    .filter((deviation) => Math.abs(deviation) <= FOCUS_DEVIATION_FACTOR * limit);
}

const lineOf = (isobar) => isobar.map((state) => ({ x: state.temperature_k, y: state.value }));

export function bandOf(states, x = temperature) {
  const edges = states.map((state) => ({
    x: x(state),
    low: state.confidence_low,
    high: state.confidence_high,
  }));
  return edges.length ? { name: BAND_NAME, edges } : null;
}

/** The points with a surface's curve and band. `other` is a second surface, which is dashed. */
export function againstTemperature(property, points, surface, markers, other) {
  const isobar = surface?.isobar ?? [];
  const dashed = isobar
    .map((state) => [state.temperature_k, state.pressure_mpa])
    .filter((state) => other && covers(other, ...state))
    .map((state) => evaluate(other, ...state));
  const [low, high] = d3.extent([...points.filter(included), ...isobar], value);
  const near = [...points, ...dashed]
    .map(value)
    .filter((y) => y > low / FOCUS_VALUE_FACTOR && y < high * FOCUS_VALUE_FACTOR);
  return {
    title: `${nameOf(property)} at atmospheric pressure`,
    caption:
      (isobar.length
        ? `The band shows how well the ${isobar.length > 1 ? "solid curve" : "value"} is known.`
        : "These points give no curve.") + excludedNote(points),
    x: TEMPERATURE,
    y: { ...axisOf(property), focus: near },
    band: bandOf(isobar),
    series: [
      ...bySource(points, markers, (point) => measuredMark(point, temperature(point), point.value)),
      { name: surface?.name, colour: INK, line: lineOf(isobar) },
      { name: other?.name, colour: INK, dashed: true, line: lineOf(dashed) },
    ],
  };
}

function deviations(title, property, allPoints, markers, [axis, x], states = []) {
  const points = allPoints.filter((point) => residual(point) != null);
  // A lone point cannot deviate from itself.
  if (points.length === 1 && Math.abs(residual(points[0])) < 1e-6) return null;
  const missing = allPoints.length - points.length;
  const edges = states.map((state) => ({
    x: x(state),
    low: 100 * (state.confidence_low / state.value - 1),
    high: 100 * (state.confidence_high / state.value - 1),
  }));
  const focus = centralDeviations(points, edges);
  const narrowest = d3.min(edges, (edge) => -edge.low);
  const bandTooWide = focus.length > 3 && narrowest > MAX_BAND_RATIO * d3.max(focus, Math.abs);
  const caption = [
    `From the consensus at each point's own *T* and *p*.${excludedNote(points)}`,
    bandTooWide &&
      `The ${BAND_NAME}, at least ±${number(narrowest, 2)} %, is far wider than the axes.`,
    missing > 0 && `Not compared: ${counted(missing, "point")}.`,
  ];
  return {
    title,
    caption: caption.filter(Boolean).join(" "),
    x: axis,
    y: { ...deviationAxis(property, "calc"), focus },
    band: edges.length && !bandTooWide ? { name: BAND_NAME, edges } : null,
    series: bySource(points, markers, (point) => measuredMark(point, x(point), residual(point))),
  };
}

function isotherms(property, allPoints, surface) {
  const highPressureSources = new Set(
    allPoints.filter(compressed).map((point) => point.dataset.source),
  );
  const points = allPoints.filter((point) => highPressureSources.has(point.dataset.source));
  const curves = d3.groups(surface?.isotherms ?? [], temperature);
  const series = curves.map(([kelvin, states], n) => ({
    name: `${number(kelvin)} K`,
    ...graded(n, curves.length),
    line: states.map((state) => ({ x: state.pressure_mpa, y: state.value })),
    points: points
      .filter((point) => Math.abs(temperature(point) - kelvin) <= ISOTHERM_WIDTH_K)
      .map((point) => measuredMark(point, pressure(point), point.value)),
  }));
  return {
    title: `${nameOf(property)} along isotherms`,
    caption:
      "The best measured isotherms, of all sources; lines are the consensus." +
      excludedNote(points),
    x: PRESSURE,
    y: axisOf(property),
    series,
  };
}

/** For points under pressure that lie on no isotherm. */
function scattered(property, points, markers) {
  return {
    title: `${nameOf(property)} under pressure`,
    caption: `At all temperatures.${excludedNote(points)}`,
    x: PRESSURE,
    y: axisOf(property),
    series: bySource(points, markers, (point) => measuredMark(point, pressure(point), point.value)),
  };
}

export function recommendedFigures(property, points, surface, markers, other) {
  const [low, high] = [points.filter(atmospheric), points.filter(compressed)];
  const [overT, overP] = [
    [TEMPERATURE, temperature],
    [PRESSURE, pressure],
  ];
  return [
    againstTemperature(property, low, surface, markers, other),
    deviations(
      "Deviations at atmospheric pressure",
      property,
      low,
      markers,
      overT,
      surface?.isobar ?? [],
    ),
    surface?.isotherms.length
      ? isotherms(property, points, surface)
      : scattered(property, high, markers),
    deviations("Deviations under pressure", property, high, markers, overP),
    !low.length && deviations("Deviations by temperature", property, high, markers, overT),
  ];
}
