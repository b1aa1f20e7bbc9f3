// Names and symbols of quantities. In a label, *x* is italic and _{x} a subscript.

import { html, svg } from "report/dom.js";
import { words } from "report/format.js";
import { catalog } from "report/store.js";

const MARKUP = /(\*[^*]+\*|_\{[^}]+\})/;

// Of derived quantities. Those of measured properties come from schemas/properties.py.
const SYMBOLS = {
  molar_volume: "*V*_{m}",
  free_volume: "*V*_{f}",
  isothermal_compressibility: "*κ*_{T}",
  isentropic_compressibility: "*κ*_{S}",
  isobaric_expansivity: "*α*_{p}",
  thermal_pressure_coefficient: "*γ*_{V}",
  isobaric_heat_capacity: "*C*_{p}",
  isochoric_heat_capacity: "*C*_{V}",
};

// Where journals plot another unit than the warehouse's, with the factor that gives it.
const PLOTTED_UNITS = { "Pa·s": ["mPa·s", 1e3], "N/m": ["mN/m", 1e3] };

const NAMES = {
  tait: "Tait",
  tait_tome: "Tait (Tomé)",
  tait_azevedo: "Tait (Azevedo)",
  tait_isotherm: "Tait isotherm",
  sanchez_lacombe: "Sanchez–Lacombe",
  cell: "Cell model",
  vft: "VFT",
  pade: "Padé",
  log_linear: "Log-linear",
  acoustic: "Acoustic integration",
  valderrama_robles: "Valderrama–Robles",
  ye_shreeve: "Ye–Shreeve",
  gardas_coutinho: "Gardas–Coutinho",
};

export const TEMPERATURE = { label: "*T* / K" };
export const PRESSURE = { label: "*p* / MPa" };

/** For people: a property, a derived quantity, a model or a method. */
export const nameOf = (key) => NAMES[key] ?? words(key).replace(/^./, (c) => c.toUpperCase());

export const symbolOf = (key) =>
  (catalog.properties.get(key) ?? catalog.transitions.get(key))?.symbol ??
  SYMBOLS[key] ??
  `*${words(key)}*`;

const storedUnit = (key) => (catalog.properties.get(key) ?? catalog.quantities.get(key)).unit;

export const unitText = (unit) => (unit === "1" ? "" : unit);
export const unitOf = (key) => unitText(storedUnit(key)).replace(/^1\/(.+)/, "$1⁻¹");

/** The unit of a quantity in figures, and the factor that gives it. */
export const plottedUnit = (key) => PLOTTED_UNITS[storedUnit(key)] ?? [unitOf(key), 1];

/** As journals write it: J/(mol·K) becomes (J·mol⁻¹·K⁻¹). */
function withPowers(unit) {
  const [above, below] = unit.split("/");
  const inverse = (factor) => factor.replace(/[²³]?$/, (power) => `⁻${power || "¹"}`);
  const factors = [above, ...(below?.match(/[^()·]+/g).map(inverse) ?? [])];
  const product = factors.filter((factor) => factor !== "1").join("·");
  return product.includes("·") ? `(${product})` : product;
}

export const labelIn = (key, unit) => [symbolOf(key), withPowers(unit)].filter(Boolean).join(" / ");

export function axisOf(key) {
  if (key === "isobaric_expansivity") return { label: `10⁴ ${labelIn(key, "1/K")}`, factor: 1e4 };
  const [unit, factor] = plottedUnit(key);
  return { label: labelIn(key, unit), factor, log: Boolean(catalog.properties.get(key)?.log_axis) };
}

/** The symbol with a further subscript. */
export const marked = (symbol, mark) => `${symbol}_{${mark}}`.replace("}_{", ",");

export function deviationAxis(key, reference) {
  const symbol = symbolOf(key);
  return { label: `100 (${symbol} / ${marked(symbol, reference)} − 1)`, rule: 0 };
}

function typeset(label, italic, subscript) {
  return label.split(MARKUP).map((part, index) => {
    if (index % 2 === 0) return part;
    return part.startsWith("*") ? italic(part.slice(1, -1)) : subscript(part.slice(2, -1));
  });
}

export const plainLabel = (label) => typeset(label, String, (text) => `_${text}`).join("");

export const htmlLabel = (label) =>
  typeset(
    label,
    (text) => html("i", {}, text),
    (text) => html("sub", {}, text),
  );

// Not every SVG reader knows baseline-shift; a space of no width takes the baseline back up.
export const svgLabel = (label) =>
  typeset(
    label,
    (text) => svg("tspan", { "font-style": "italic" }, text),
    (text) => [svg("tspan", { dy: 4, "font-size": 11 }, text), svg("tspan", { dy: -4 }, "\u200b")],
  );
