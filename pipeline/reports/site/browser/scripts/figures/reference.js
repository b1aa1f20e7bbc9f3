// A surface of the reference evaluation, which comes without its points.

import { againstTemperature } from "report/figures/recommended.js";
import { number } from "report/format.js";
import { axisOf, nameOf, PRESSURE } from "report/notation.js";
import { graded } from "report/plotting/styles.js";
import { atmospheric } from "report/records.js";
import { constants } from "report/store.js";

const ISOTHERMS = 4;

/** Evenly spread over the temperatures at which it was measured under pressure. */
export function isothermsOf(surface) {
  if (surface.pressure_max_mpa <= constants.ATMOSPHERIC_MAX_MPA) return [];
  const [low, high] = [surface.compressed_min_k, surface.compressed_max_k];
  const temperatures = high > low ? d3.ticks(low, high, ISOTHERMS) : [low];
  return temperatures.map((t) => ({ temperature_k: t, highest: surface.pressure_max_mpa }));
}

/** `allPoints` are the workspace's, which may be few or none. */
export function referenceFigures(surface, allPoints, markers) {
  const { property, isobar, isotherms } = surface;
  const points = allPoints.filter(atmospheric);
  const curves = d3.groups(isotherms, (state) => state.temperature_k);
  return [
    isobar.length > 0 && {
      ...againstTemperature(property, points, surface, markers),
      title: `${nameOf(property)} in the reference evaluation`,
      caption:
        "At atmospheric pressure, over the measured range." +
        (points.length ? " The points are this workspace's." : ""),
      withoutPoints: true,
    },
    {
      title: "Isotherms of the reference evaluation",
      x: PRESSURE,
      y: axisOf(property),
      withoutPoints: true,
      series: curves.map(([kelvin, states], n) => ({
        name: `${number(kelvin)} K`,
        ...graded(n, curves.length),
        line: states.map((state) => ({ x: state.pressure_mpa, y: state.value })),
      })),
    },
  ];
}
