// Measured and derived points as marks, each with its tooltip.

import { number, shortened, signed, withUnit, words } from "report/format.js";
import { htmlLabel, nameOf, plottedUnit, symbolOf } from "report/notation.js";
import { graded } from "report/plotting/styles.js";

export const temperature = (point) => point.temperature_k;
export const pressure = (point) => point.pressure_mpa;
export const value = (point) => point.value;

export const ISOTHERM_WIDTH_K = 0.4; // A thermostat's readings along one isotherm differ by tenths.
const MOST_ISOTHERMS = 12; // More would crowd the figure.
const LONGEST_TEXT = 240; // keeps a tooltip within the window

export function sampleOf(dataset) {
  const water = dataset.water_mass_fraction;
  const parts = [
    dataset.water_saturated && !/saturated/i.test(dataset.sample) && "water-saturated",
    dataset.sample,
    dataset.purity,
    water != null && `water ${number(water * 1e6, 3)} mg/kg`,
    dataset.metastable && "supercooled",
  ];
  return parts.filter(Boolean).join("; ") || null;
}

export const statePairs = (point) => [
  [htmlLabel("*T*"), `${number(point.temperature_k)} K`],
  [
    htmlLabel("*p*"),
    `${number(point.pressure_mpa)} MPa${point.pressure_assumed ? " (assumed)" : ""}`,
  ],
];

export function valuePair(key, { value, uncertainty }) {
  const [unit, factor] = plottedUnit(key);
  const margin = uncertainty ? ` ± ${number(factor * uncertainty, 2)}` : "";
  return [htmlLabel(symbolOf(key)), withUnit(number(factor * value, 8) + margin, unit)];
}

const originPairs = (dataset) => [
  ["Source", dataset.source + (dataset.quoted_by ? `, quoted by ${dataset.quoted_by}` : "")],
  ["Liquid", dataset.liquid],
  ["Method", shortened(dataset.method ?? "not stated", LONGEST_TEXT)],
  ["Sample", shortened(sampleOf(dataset) ?? "not stated", LONGEST_TEXT)],
];

export function measuredMark(point, x, y, more = []) {
  const tip = () => [
    ...originPairs(point.dataset),
    ...statePairs(point),
    valuePair(point.dataset.property, point),
    ["Wavelength", withUnit(point.wavelength_nm, "nm")],
    ...more,
    ["From the consensus", withUnit(signed(point.residual_pct), "%")],
    ["From other sources", withUnit(signed(point.consensus_deviation_pct), "%")],
    [
      "Status",
      point.status !== "used" && [words(point.status), point.reason].filter(Boolean).join(": "),
    ],
  ];
  return { x, y, hollow: point.status === "set_aside", tip };
}

export const excludedNote = (points) =>
  points.some((point) => point.status === "set_aside") ? " Open markers are excluded points." : "";

export function derivedMark(quantity, point, x) {
  const tip = () => [
    ...originPairs(point.dataset),
    ...statePairs(point),
    valuePair(quantity, point),
    ["Calculated by", nameOf(point.model)],
  ];
  return { x, y: point.value, hollow: point.dataset.status === "set_aside", tip };
}

/** A series for each of the fullest isotherms; `content(rows)` gives its points and line. */
export function isothermSeries(rows, content) {
  const groups = [];
  for (const row of d3.sort(rows, temperature)) {
    if (!groups.length || temperature(row) - temperature(groups.at(-1)[0]) > ISOTHERM_WIDTH_K)
      groups.push([]);
    groups.at(-1).push(row);
  }
  const long = groups.filter((group) => new Set(group.map(pressure)).size > 2);
  const fullest = d3.sort(long, (group) => -group.length).slice(0, MOST_ISOTHERMS);
  return d3
    .sort(fullest, ([first]) => temperature(first))
    .map((group, n) => ({
      name: `${number(d3.median(group, temperature), 5)} K`,
      ...graded(n, fullest.length),
      ...content(group),
    }));
}
