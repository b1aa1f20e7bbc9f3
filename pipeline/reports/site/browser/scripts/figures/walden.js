// The Walden plot: molar conductivity against fluidity.

import { number } from "report/format.js";
import { symbolOf } from "report/notation.js";
import { INK } from "report/plotting/styles.js";

/** `key` is the column that tells the series apart: `liquid` or `source`. */
export function waldenFigure(walden, key, markerOf) {
  const mark = (fit) => (point) => ({
    x: Math.log10(point.fluidity_per_poise),
    y: Math.log10(point.molar_conductivity_s_cm2_mol),
    tip: () => [
      ["Source", fit.source],
      ["Liquid", fit.liquid],
      ["Temperature", `${number(point.temperature_k)} K`],
      ["Below the KCl line", `${number(point.distance, 2)} decades`],
      ["Slope of the series", number(fit.slope, 3)],
      ["Class", fit.walden_class],
    ],
  });
  const series = walden.map((fit) => ({
    name: fit[key],
    ...markerOf(fit[key]),
    points: fit.points.map(mark(fit)),
  }));
  const ends = d3.extent(series.flatMap(({ points }) => points.flatMap(({ x, y }) => [x, y])));
  const ideal = {
    name: "Ideal (dilute KCl)",
    colour: INK,
    dashed: true,
    line: ends.map((x) => ({ x, y: x })),
  };
  return {
    title: "Walden plot",
    caption:
      "Conductivity, viscosity and density of one source. The further below the line, the more the ions move in pairs.",
    x: { label: `log_{10}(${symbolOf("viscosity")}⁻¹ / P⁻¹)` },
    y: { label: "log_{10}(*Λ* / (S·cm²·mol⁻¹))" },
    series: [...series, ideal],
  };
}
