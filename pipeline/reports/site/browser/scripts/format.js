// Numbers as text. A missing number gives null, which no element shows.

const MAX_DECIMALS = 14;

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

/** One number of an answer, to the decimal that its confidence interval justifies. */
export function toInterval(answer, name) {
  const value = answer[name];
  if (value == null) return null;
  if (value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e7)) return number(value, 2);
  const place = (size) => Math.floor(Math.log10(size)) - 1;
  // Two digits of the value itself, as the low end of a wide interval would be rounded to zero.
  const own = answer.unit?.offset || !value ? Infinity : place(Math.abs(value));
  const justified = Math.min(own, place(answer.value - answer.confidence_low));
  // Its high end has no more than two digits either.
  const last = !answer.unit?.offset && value > 10 * answer.value ? own : justified;
  if (last > 0) return fixed(Math.round(value / 10 ** last) * 10 ** last, 0);
  return fixed(value, Math.min(MAX_DECIMALS, -last));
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
