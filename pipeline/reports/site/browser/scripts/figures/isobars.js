// One source's points against temperature, with the equations fitted to them.

import { fitMark, preferred, residualAxis } from "report/figures/fits.js";
import { measuredMark, temperature } from "report/figures/points.js";
import { number } from "report/format.js";
import { axisOf, nameOf, TEMPERATURE } from "report/notation.js";
import { atmospheric } from "report/records.js";

const ISOBARS = ["vft", "quadratic", "linear", "log_linear", "arrhenius"];
const RECIPROCAL = { label: "1000 K / *T*" };

function isobarName({ dataset, wavelength_nm, pressure_mpa }) {
  const parts = [
    dataset.liquid,
    dataset.water_saturated ? "water-saturated" : dataset.sample,
    wavelength_nm && `${wavelength_nm} nm`,
    !atmospheric({ pressure_mpa }) && `${number(pressure_mpa, 3)} MPa`,
  ];
  return parts.filter(Boolean).join(", ");
}

/** Each data set's fitted isobar, or else its atmospheric points. */
function isobarsOf(datasets, fits) {
  return datasets.flatMap((dataset) => {
    const own = fits.filter((fit) => fit.dataset === dataset);
    if (!own.length)
      return [{ dataset, pressure_mpa: 0, points: dataset.points.filter(atmospheric) }];
    return own.map((fit) => ({
      ...fit,
      fit,
      pressure_mpa: fit.pressure_min_mpa,
      points: fit.residuals.map((residual) => residual.point),
    }));
  });
}

/** One property against temperature, and the residuals, for one source's liquids. */
export function temperatureFigures(property, { datasets, fits }, markerOf) {
  const chosen = preferred(
    fits.filter((fit) => fit.property === property),
    ISOBARS,
  );
  const isobars = isobarsOf(
    datasets.filter((dataset) => dataset.property === property),
    chosen,
  );
  if (isobars.every(({ points }) => points.length < 2)) return [];
  const y = axisOf(property);
  const x = y.log ? (point) => 1000 / temperature(point) : temperature;
  const models = [...new Set(chosen.map((fit) => nameOf(fit.model)))].join(", ");
  const series = (content) =>
    isobars.map((isobar) => ({
      name: isobarName(isobar),
      ...markerOf(isobar.dataset.liquid),
      ...content(isobar),
    }));
  return [
    {
      title: `${nameOf(property)} against temperature`,
      caption: models && `Lines: fits (${models}).`,
      x: y.log ? RECIPROCAL : TEMPERATURE,
      y,
      series: series(({ points, fit, dataset }) => ({
        points: points.map((point) => ({
          ...measuredMark(point, x(point), point.value),
          hollow: dataset.water_saturated,
        })),
        line: fit?.residuals.map((residual) => ({ x: x(residual.point), y: residual.fitted })),
        dashed: dataset.water_saturated,
      })),
    },
    {
      title: `${nameOf(property)}: residuals against temperature`,
      caption: `From the fits (${models}).`,
      x: TEMPERATURE,
      y: residualAxis(property),
      series: series(({ fit }) => ({
        points: fit?.residuals.map((residual) =>
          fitMark(residual, temperature(residual.point), residual.deviation_pct, fit),
        ),
      })),
    },
  ];
}
