// The range, ticks and labels of an axis.
//
// An axis is {label, log, whole, rule, categories, focus, factor}. `rule` is a value to mark by a
// line; `categories` names the positions 0, 1, ...; `focus` is the values to keep in view at first;
// `factor` takes an ordinate from the warehouse's unit to that of the label.

import { svg } from "report/dom.js";
import { number, shortened } from "report/format.js";
import { svgLabel } from "report/notation.js";

const PADDING = 0.06;
const LONGEST_CATEGORY = 26;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function domainOf(axis, values) {
  if (axis.categories) return [axis.categories.length - 0.4, -0.6];
  const [forth, back] = axis.log ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = d3.extent(axis.rule == null ? values : [axis.rule, ...values], forth);
  const margin = PADDING * (high - low) || (axis.log ? 0.2 : Math.abs(low) * 0.02 || 1);
  return [back(low - margin), back(high + margin)];
}

const plain = (tick) => number(tick);

function power(exponent) {
  const digits = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[digit]);
  return `10${exponent < 0 ? "⁻" : ""}${digits.join("")}`;
}

function evenTicks(axis, [low, high], count) {
  const ticks = d3.ticks(low, high, count).filter((tick) => !axis.whole || Number.isInteger(tick));
  const decimals = d3.precisionFixed(axis.whole ? 1 : d3.tickStep(low, high, count));
  return { ticks, format: high > 1e6 ? plain : d3.format(`.${decimals}f`) };
}

function logTicks(axis, [low, high], count) {
  const decades = Math.log10(high / low);
  if (decades < 1) return evenTicks(axis, [low, high], count);
  const exponents = d3.range(Math.floor(Math.log10(low)), Math.log10(high), Math.ceil(decades / 8));
  const ticks = d3
    .cross(exponents, decades < 3.5 ? [1, 2, 5] : [1], (exponent, lead) =>
      Number(`${lead}e${exponent}`),
    )
    .filter((tick) => low <= tick && tick <= high);
  const extreme = decades >= 3.5 && (low < 1e-4 || high > 1e4);
  return { ticks, format: extreme ? (tick) => power(Math.round(Math.log10(tick))) : plain };
}

/** About `count` ticks, and their format. */
export function ticksOf(axis, domain, count) {
  if (!axis.categories) return (axis.log ? logTicks : evenTicks)(axis, domain, count);
  const format = (index) => shortened(axis.categories[index], LONGEST_CATEGORY);
  return { ticks: d3.range(axis.categories.length), format };
}

export function axisLabel(axis, x, y, degrees) {
  const place = { transform: `translate(${x},${y}) rotate(${degrees})`, "text-anchor": "middle" };
  return svg(
    "text",
    { class: "axis-label", "font-size": 15, ...place },
    svgLabel(axis.label ?? ""),
  );
}
