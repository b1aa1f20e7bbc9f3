// Numbers as text. A missing number gives null, which no element shows.

const MAX_DECIMALS = 14;
const MAX_DIGITS = 6;

export const BOUNDS = ["low", "high", "confidence_low", "confidence_high"];

const minus = (text) => text.replaceAll("-", "−");
const orNull =
  (format) =>
  (value, ...rest) =>
    value == null ? null : format(value, ...rest);

/** Puts [C2mim] before [C10mim]. */
export const naturally = new Intl.Collator("en", { numeric: true }).compare;

export const words = (key) => key.replaceAll("_", " ");
export const count = orNull((n) => n.toLocaleString("en-US"));
export const counted = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;
export const fixed = orNull((value, decimals) => d3.format(`.${decimals}f`)(value));

/** At most so many significant digits. */
export const number = orNull((value, digits = 6) => {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7);
  return minus(plain ? String(rounded) : rounded.toExponential());
});

/** So many significant digits, with any trailing zeros. */
export const significant = orNull((value, digits = 3) =>
  Math.abs(value) < 1e-4 ? number(value, digits) : d3.format(`.${digits}r`)(value),
);

export const signed = orNull(
  (value, digits = 3) => (value > 0 ? "+" : "") + significant(value, digits),
);
export const withUnit = orNull((text, unit) => `${text} ${unit}`.trim());

/** The decimals that show two digits of an uncertainty. */
export const decimalsFor = (uncertainty) =>
  Math.min(MAX_DECIMALS, Math.max(0, 1 - Math.floor(Math.log10(uncertainty))));

/** As printf's %g, in which the macros write their numbers. */
export function general(value, digits = 6) {
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  if (exponent >= -4 && exponent < digits) return String(Number(value.toPrecision(digits)));
  return `${mantissa}e${d3.format("+03")(exponent)}`;
}

/** The power of ten of the last of so many significant digits. */
const placeOf = (value, digits) => Math.floor(Math.log10(Math.abs(value))) - digits + 1;

/**
 * One number of an answer, as pipeline/cli/rounding.py has it: a bound to two digits of its
 * distance from the value, and the value as its nearest bound.
 */
export function toInterval(answer, name) {
  const [value, shown] = [answer.value, answer[name]];
  if (shown == null) return null;
  const finest = value ? placeOf(value, MAX_DIGITS) : 0;
  const bounds = name === "value" ? BOUNDS : [name];
  const justified = d3.min(bounds, (bound) => Math.max(finest, placeOf(answer[bound] - value, 2)));
  // The lower end of a wide interval keeps one digit.
  const place = Math.min(justified, shown ? placeOf(shown, 1) : Infinity);
  const result = Math.round(shown / 10 ** place) * 10 ** place;
  const isPlain = !result || (Math.abs(result) >= 1e-4 && Math.abs(result) < 1e7);
  return isPlain ? fixed(result, Math.max(0, -place)) : number(result);
}

const between = (low, high) => (low.includes("−") ? `${low} to ${high}` : `${low}–${high}`);

export const interval = (answer, low, high) =>
  answer[low] == null ? null : between(toInterval(answer, low), toInterval(answer, high));

export const sentence = (text) => text && `${text[0].toUpperCase()}${text.slice(1)}.`;

/** A signed value and its uncertainty, to the same decimal. */
export const plusMinus = orNull((value, uncertainty) => {
  if (!uncertainty) return signed(value);
  const decimals = decimalsFor(uncertainty);
  return `${value > 0 ? "+" : ""}${fixed(value, decimals)} ± ${fixed(uncertainty, decimals)}`;
});

export const shortened = (text, length) =>
  [...text].length > length ? `${[...text].slice(0, length - 1).join("")}…` : text;

export function span(low, high, digits = 5) {
  const [from, to] = [number(low, digits), number(high, digits)];
  return from === to ? from : between(from, to);
}
