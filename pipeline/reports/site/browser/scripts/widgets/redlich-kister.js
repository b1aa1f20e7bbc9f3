// The table of a binary system's Redlich-Kister fits.

import { html, note } from "report/dom.js";
import { EXCESS } from "report/figures/mixtures.js";
import { plusMinus, significant, words } from "report/format.js";
import { htmlLabel } from "report/notation.js";
import { KELVIN, MEGAPASCAL, SOURCE } from "report/widgets/columns.js";
import { numeric, table, text } from "report/widgets/table.js";

const EQUATION = "*x*_{1} *x*_{2} Σ *A*_{k} (*x*_{1} − *x*_{2})ᵏ";
const VOLUMES =
  "*V*_{1,∞} and *V*_{2,∞} are the partial molar volumes at infinite dilution, in cm³/mol.";

const withError = (label, value, error) =>
  numeric(label, value, (shown, row) =>
    error(row) ? plusMinus(shown, error(row)).replace("+", "") : significant(shown),
  );

const parameter = (k) =>
  withError(
    `*A*_{${k}}`,
    (fit) => fit.parameters?.[k]?.value,
    (fit) => fit.parameters?.[k]?.standard_error,
  );

const limitingVolume = (side, n) =>
  withError(
    `*V*_{${n + 1},∞}`,
    (fit) => fit[`${side}_limiting_volume`],
    (fit) => fit[`${side}_limiting_volume_error`],
  );

export function redlichKisterTable(property, fits) {
  if (!fits.length) return null;
  // Any other status says itself what is amiss.
  const footnotes = [
    ...new Set(fits.filter((fit) => fit.status === "ok" && fit.note).map((fit) => fit.note)),
  ];
  const stars = (text) => "*".repeat(footnotes.indexOf(text) + 1);
  const columns = [
    SOURCE,
    KELVIN,
    MEGAPASCAL,
    ...d3.range(d3.max(fits, (fit) => fit.n_terms) ?? 0).map(parameter),
    numeric(
      "*σ*",
      (fit) => fit.sigma,
      (sigma) => significant(sigma, 2),
    ),
    ...["liquid", "mixed_with"].map(limitingVolume),
    text("Status", (fit) => html("span", { title: fit.note }, words(fit.status), stars(fit.note))),
  ];
  const explained = [
    `${EXCESS[property].label} = ${EQUATION}, with standard errors.`,
    "*σ* is the standard deviation of the residuals.",
    property === "density" ? VOLUMES : "",
  ];
  const curvesFirst = d3.sort(fits, (fit) => !fit.parameters);
  return [
    note(htmlLabel(explained.join(" "))),
    table(columns, curvesFirst, 10),
    footnotes.map((text) => note(`${stars(text)} ${text}`)),
  ];
}
