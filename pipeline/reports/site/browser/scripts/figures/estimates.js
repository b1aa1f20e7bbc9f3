// The errors of the published methods that estimate density from structure.

import { signed } from "report/format.js";
import { marked, nameOf, symbolOf } from "report/notation.js";
import { marker } from "report/plotting/styles.js";
import { catalog } from "report/store.js";

export function estimateFigure(estimates) {
  const mark = ({ liquid, method, bias_pct }) => ({
    x: catalog.liquids.get(liquid).molar_mass_g_mol,
    y: bias_pct,
    tip: () => [
      ["Liquid", liquid],
      ["Method", nameOf(method)],
      ["Deviation", `${signed(bias_pct)} %`],
    ],
  });
  const density = symbolOf("density");
  const methods = d3.sort(
    d3.groups(estimates, (row) => row.method),
    ([, rows]) => rows.length,
  );
  return {
    title: "Densities estimated from structure",
    caption:
      "Each liquid's mean deviation from its measurements. Liquids to which a method was fitted are left out.",
    x: { label: "*M* / (g·mol⁻¹)" },
    y: { label: `100 (${marked(density, "estimated")} / ${density} − 1)`, rule: 0 },
    series: methods.map(([method, rows], n) => ({
      name: nameOf(method),
      ...marker(n),
      points: rows.map(mark),
    })),
  };
}
