// The macros of warehouse/sql/38_states.sql. `r` is a liquid's range.
//
// What is not known is undefined, so that no comparison with it holds, and d3.min and d3.max pass
// over it: as with null in SQL.

import { constants as K } from "report/store.js";

const lowestAsLiquid = (r) => r.liquid_min_k - K.RANGE_MARGIN_K;

function isBelowMelting(r, t) {
  const limits = {
    measured: r.melting_k,
    compiled: r.melting_low_k,
    predicted: d3.min([r.melting_low_k, lowestAsLiquid(r)]),
  };
  return t < limits[r.melting_basis];
}

const isMarked = (r, t) =>
  t <= r.supercooled_max_k + K.RANGE_MARGIN_K && r.melting_basis !== "disputed";

function surelyMoltenK(r) {
  if (r.melting_basis === "measured") return r.melting_k;
  if (r.melting_basis === "disputed")
    return d3.max([lowestAsLiquid(r), r.supercooled_max_k + K.RANGE_MARGIN_K]);
  if (r.liquid_min_k == null) return r.melting_high_k;
  return d3.min([r.melting_high_k, d3.max([lowestAsLiquid(r), r.melting_low_k])]);
}

const surelyIntactK = (r) =>
  r.decomposition_basis === "measured"
    ? r.decomposition_k
    : d3.max([r.decomposition_low_k ?? K.USUALLY_INTACT_K, r.liquid_max_k + K.RANGE_MARGIN_K]);

/** `covered`: the liquid was measured at this temperature and pressure. */
export function stateOf(r, t, p, covered) {
  if (!(Number.isFinite(t) && t > 0 && Number.isFinite(p) && p >= 0)) return "unknown";
  if (t > surelyIntactK(r) && (r.decomposition_basis === "measured" || t > r.decomposition_high_k))
    return "above_decomposition";
  if (isBelowMelting(r, t) || isMarked(r, t) || (r.glass_basis === "measured" && t < r.glass_k))
    return "below_melting";
  const rise = covered || p <= K.ATMOSPHERIC_MAX_MPA ? 0 : K.MELTING_K_PER_MPA * p;
  return t <= surelyIntactK(r) && t >= surelyMoltenK(r) + rise ? "liquid" : "unknown";
}

function transitionText(r, name, what) {
  const [basis, kelvin, low, high] = ["basis", "k", "low_k", "high_k"].map(
    (suffix) => r[`${name}_${suffix}`],
  );
  if (kelvin == null) return null;
  return ["predicted", "compiled"].includes(basis)
    ? `${basis} ${what} (${low.toFixed(0)} to ${high.toFixed(0)} K)`
    : `${what} (${kelvin.toFixed(1)} K)`;
}

function supercooling(r, t, melting) {
  if (isBelowMelting(r, t)) return `below the ${melting}`;
  if (isMarked(r, t))
    return "below the melting point, as a source marks its data here as metastable";
  return `below the melting point and the glass transition (${r.glass_k.toFixed(1)} K)`;
}

/** What a state means for a value, or null. */
export function stateReason(r, t, state) {
  const melting = transitionText(r, "melting", "melting point");
  const decomposition = transitionText(r, "decomposition", "onset of decomposition");
  const disputed = r.melting_basis === "disputed";
  if (state === "above_decomposition") return `above the ${decomposition}`;
  if (state === "below_melting")
    return `${supercooling(r, t, melting)}, so the value is that of the supercooled liquid`;
  if (state === "liquid") {
    return disputed && t < r.melting_k
      ? `taken as liquid, since many measurements contradict the one reported ${melting}`
      : null;
  }
  if (t > surelyIntactK(r))
    return decomposition && `it may decompose here, given the ${decomposition}`;
  if (t >= surelyMoltenK(r)) return "it may be solid here, as pressure raises the melting point";
  if (disputed) return "it may be solid here, as the evidence on its melting point conflicts";
  return melting && `it may be solid here, given the ${melting}`;
}
