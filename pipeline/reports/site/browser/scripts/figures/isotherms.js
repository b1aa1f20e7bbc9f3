// One source's points under pressure, with the equations fitted to them.

import { acousticComparison, derivedIsotherms } from "report/figures/derived.js";
import { fitMark, preferred, residualAxis } from "report/figures/fits.js";
import { isothermSeries, measuredMark, excludedNote, pressure } from "report/figures/points.js";
import { significant } from "report/format.js";
import { axisOf, nameOf, PRESSURE } from "report/notation.js";
import { marker } from "report/plotting/styles.js";

const SURFACES = ["tait", "pade", "sanchez_lacombe", "cell", "tait_tome", "tait_azevedo"];

function isotherms(dataset, fit) {
  const fitted = new Map(fit?.residuals.map((residual) => [residual.point, residual.fitted]));
  const content = (points) => ({
    points: points.map((point) => measuredMark(point, pressure(point), point.value)),
    line: points
      .filter((point) => fitted.has(point))
      .map((point) => ({ x: pressure(point), y: fitted.get(point) })),
  });
  return {
    title: `${nameOf(dataset.property)}: isotherms`,
    caption:
      (fit ? `Lines: ${nameOf(fit.model)} fit, AAD ${significant(fit.aad_pct, 2)} %.` : "") +
      excludedNote(dataset.points),
    x: PRESSURE,
    y: axisOf(dataset.property),
    series: isothermSeries(dataset.points, content),
  };
}

function surfaceResiduals(property, fits) {
  const series = d3
    .groups(fits, (fit) => fit.model)
    .map(([model, own]) => ({
      name: `${nameOf(model)}, ${own.map((fit) => significant(fit.aad_pct, 2)).join(" and ")} %`,
      ...marker(SURFACES.indexOf(model)),
      points: own.flatMap((fit) =>
        fit.residuals.map((residual) =>
          fitMark(residual, pressure(residual.point), residual.deviation_pct, fit),
        ),
      ),
    }));
  return {
    title:
      property === "density"
        ? "Residuals of the equations of state"
        : `${nameOf(property)}: residuals`,
    caption: "The legend gives each equation's average absolute deviation (AAD).",
    x: PRESSURE,
    y: residualAxis(property),
    series,
  };
}

function pressureFigures({ datasets, fits }) {
  const surfaces = preferred(fits, SURFACES);
  const fitted = d3.sort(
    fits.filter((fit) => SURFACES.includes(fit.model)),
    (fit) => SURFACES.indexOf(fit.model),
  );
  return d3
    .groups(datasets, (dataset) => dataset.property)
    .map(([property, own]) => [
      own.map((dataset) =>
        isotherms(
          dataset,
          surfaces.find((fit) => fit.dataset === dataset),
        ),
      ),
      surfaceResiduals(
        property,
        fitted.filter((fit) => fit.property === property),
      ),
    ]);
}

/** Every figure against pressure, for one source's records of one liquid. */
export const underPressure = (records) => [
  pressureFigures(records),
  derivedIsotherms(records.derived),
  acousticComparison(records.acoustic),
];
