// The macros of warehouse/sql/40_surfaces.sql. `s` is a surface with its confidence widths.

import { general } from "report/format.js";
import { catalog, constants as K } from "report/store.js";

const clip = (value, low, high) => Math.min(Math.max(value, low), high);
const between = (value, low, high) => low <= value && value <= high;

const reducedT = (s, t) =>
  (t - K.ROOM_K) / (K.TEMPERATURE_SCALE_K * (1 + s.bend_per_k * (t - K.ROOM_K)));
const reducedInside = (s, t) => reducedT(s, clip(t, s.temperature_min_k, s.temperature_max_k));
const reducedP = (s, p) =>
  between(p, K.ATMOSPHERIC_MIN_MPA, K.ATMOSPHERIC_MAX_MPA)
    ? 0
    : Math.log1p((p - K.STANDARD_PRESSURE_MPA) / s.pressure_scale_mpa);

function surfaceValue(s, t, p) {
  const [x, inside, q] = [reducedT(s, t), reducedInside(s, t), reducedP(s, p)];
  const isobar = s.c00 + inside * (s.c10 + inside * (s.c20 + inside * s.c30));
  const compression = s.c01 + inside * (s.c11 + inside * s.c21) + q * (s.c02 + inside * s.c12);
  const beyond = (x - inside) * (x < inside ? s.slope_below : s.slope_above);
  return Math.exp(isobar + q * compression + beyond);
}

export function covers(s, t, p) {
  const near = (low, high) => between(t, low - K.RANGE_MARGIN_K, high + K.RANGE_MARGIN_K);
  const factor = K.RANGE_PRESSURE_FACTOR;
  return p > K.ATMOSPHERIC_MAX_MPA
    ? near(s.compressed_min_k, s.compressed_max_k) &&
        p * factor >= s.pressure_min_mpa &&
        p <= s.pressure_max_mpa * factor
    : near(s.temperature_min_k, s.temperature_max_k) &&
        K.STANDARD_PRESSURE_MPA * factor >= s.pressure_min_mpa;
}

/** What either half-width gains beyond the measured range. */
function widening(s, t, p) {
  const [x, q] = [reducedT(s, t), reducedP(s, p)];
  const nearestQ = reducedP(s, clip(p, s.pressure_min_mpa, s.pressure_max_mpa));
  const nearestX = reducedT(s, clip(t, s.compressed_min_k, s.compressed_max_k));
  return (
    s.widening_per_x * Math.abs(x - reducedInside(s, t)) +
    s.widening_per_q * (Math.abs(q - nearestQ) + Math.abs(q * (x - nearestX)))
  );
}

function halfWidth(s, t, p) {
  const fromCentre = reducedT(s, t) - reducedT(s, s.temperature_centre_k);
  const inRange = Math.hypot(s.width, s.width_per_x * fromCentre, s.width_per_q * reducedP(s, p));
  return inRange + widening(s, t, p);
}

function confidenceHalfWidth(s, t, p) {
  const [low, high] = [s.temperature_min_k, s.temperature_max_k];
  const step = K.CONFIDENCE_STEPS * (t <= low ? 0 : t >= high ? 1 : (t - low) / (high - low));
  const knot = d3.interpolateNumber(s[`g${Math.floor(step)}`], s[`g${Math.ceil(step)}`])(step % 1);
  return Math.hypot(knot, s.g_per_q * reducedP(s, p)) + widening(s, t, p);
}

/** The value and its two 95 % intervals. */
export function evaluate(s, t, p) {
  const value = surfaceValue(s, t, p);
  const confidence = confidenceHalfWidth(s, t, p);
  const prediction = Math.max(halfWidth(s, t, p), confidence);
  return {
    temperature_k: t,
    pressure_mpa: p,
    value,
    low: value * Math.exp(-prediction),
    high: value * Math.exp(prediction),
    confidence_low: value * Math.exp(-confidence),
    confidence_high: value * Math.exp(confidence),
  };
}

export function rangeText(s) {
  const [low, high] = [s.temperature_min_k, s.temperature_max_k];
  const temperatures = general(low) + (high > low ? ` to ${general(high)}` : "");
  const pressures =
    s.pressure_max_mpa <= K.ATMOSPHERIC_MAX_MPA
      ? "at atmospheric pressure"
      : `and ${general(s.pressure_min_mpa, 3)} to ${general(s.pressure_max_mpa, 4)} MPa`;
  const compressed =
    s.compressed_min_k > low || s.compressed_max_k < high
      ? ` (under pressure ${general(s.compressed_min_k)} to ${general(s.compressed_max_k)} K)`
      : "";
  return `${temperatures} K ${pressures}${compressed}`;
}

function obstacle(s, range, t, p) {
  const [kelvins, megapascals] = [K.MAX_EXTRAPOLATION_K, K.MAX_EXTRAPOLATION_MPA];
  if (t < range.glass_k) {
    const basis = range.glass_basis === "measured" ? "" : `${range.glass_basis} `;
    return `below the ${basis}glass transition (${range.glass_k.toFixed(1)} K), and outside`;
  }
  if (!between(t, s.temperature_min_k - kelvins, s.temperature_max_k + kelvins))
    return `more than ${kelvins} K outside`;
  if (!between(p, s.pressure_min_mpa - megapascals, s.pressure_max_mpa + megapascals))
    return `more than ${megapascals} MPa outside`;
  if (s.bend_per_k > 0 && t < Math.min(K.GLASS_REGION_K, s.temperature_min_k))
    return "too near the glass transition to go beyond";
  if (!between(surfaceValue(s, t, p), ...catalog.properties.get(s.property).possible))
    return "not a possible value for an ionic liquid here, outside";
  if (halfWidth(s, t, p) > Math.log(K.MAX_INTERVAL_FACTOR))
    return `uncertain by more than a factor of ${K.MAX_INTERVAL_FACTOR} here, outside`;
  return null;
}

/** Why the surface gives no value at a state, or null. `range` is the liquid's. */
export function refusalOf(s, range, t, p) {
  const cause = covers(s, t, p) ? null : obstacle(s, range, t, p);
  return cause && `${cause} the measured ${rangeText(s)}`;
}
