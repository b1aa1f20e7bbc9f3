// What the figures of fitted equations share.

import { measuredMark } from "report/figures/points.js";
import { signed } from "report/format.js";
import { marked, nameOf, symbolOf } from "report/notation.js";
import { isUsable } from "report/records.js";

export const fitMark = (residual, x, y, fit) => ({
  ...measuredMark(residual.point, x, y, [
    [`From ${nameOf(fit.model)}`, `${signed(residual.deviation_pct)} %`],
  ]),
  hollow: fit.dataset.water_saturated,
});

export const residualAxis = (property) => {
  const symbol = symbolOf(property);
  return { label: `100 (${symbol} − ${marked(symbol, "fit")}) / ${symbol}`, rule: 0 };
};

/** Of each data set, the first of these models whose fit is usable. */
export function preferred(fits, models) {
  // A curvature that the points do not determine only fits their noise.
  const acceptable = (fit) => (fit.model === "quadratic" ? fit.status === "ok" : isUsable(fit));
  const usable = fits.filter((fit) => acceptable(fit) && models.includes(fit.model));
  const sets = d3.groups(
    usable,
    (fit) => fit.dataset_id,
    (fit) => fit.wavelength_nm,
  );
  const best = ([, own]) => d3.least(own, (fit) => models.indexOf(fit.model));
  return sets.flatMap(([, wavelengths]) => wavelengths.map(best));
}
