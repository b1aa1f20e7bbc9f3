// The liquids that meet every limit, as in pipeline/queries/screening.py.

import { directory } from "report/directory.js";
import { answer, saltState } from "report/evaluation/answers.js";
import { naturally } from "report/format.js";
import { converted } from "report/units.js";

const isLimited = ({ min, max }) => min != null || max != null;
const holds = ({ min, max }, value) =>
  value != null && value >= (min ?? -Infinity) && value <= (max ?? Infinity);

function screened(liquid, results, filters, t, p) {
  const answers = {};
  for (const filter of filters) {
    const one = converted(answer(results, filter.quantity, t, p), filter.unit, liquid);
    if (isLimited(filter)) {
      if (!holds(filter, one.value)) return null;
      one.intervalPasses = holds(filter, one.confidence_low) && holds(filter, one.confidence_high);
    }
    answers[filter.quantity] = one;
  }
  const all = Object.values(answers);
  const nValues = all.filter(({ value }) => value != null).length;
  const nUnsure = all.filter(({ intervalPasses }) => intervalPasses === false).length;
  return nValues
    ? { liquid, answers, state: saltState(results, all, t, p), nValues, nUnsure }
    : null;
}

/**
 * A filter is {quantity, unit, min, max}; one without limits only adds its value. The liquids that
 * surely pass come first, and `nSolid` counts those that were left out as solid.
 */
export function screen(allResults, filters, t, p) {
  const passing = [...allResults]
    .map(([label, results]) => screened(directory.get(label), results, filters, t, p))
    .filter(Boolean);
  const rows = passing.filter(({ state }) => state !== "below_melting");
  const sources = ({ liquid }) => liquid.n_reference_sources ?? liquid.sources.length;
  rows.sort(
    (a, b) =>
      a.nUnsure - b.nUnsure ||
      b.nValues - a.nValues ||
      sources(b) - sources(a) ||
      naturally(a.liquid.liquid, b.liquid.liquid),
  );
  return { rows, nSolid: passing.length - rows.length };
}
