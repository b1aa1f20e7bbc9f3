// A surface's curves, as the figures draw them and the downloads hold them.

import { evaluate } from "report/evaluation/surface.js";
import { constants as K } from "report/store.js";

const POINTS_PER_CURVE = 25; // enough for a smooth line

function steps(low, high) {
  const rounded = d3
    .quantize(d3.interpolateNumber(low, high), POINTS_PER_CURVE)
    .map((value) => Number(value.toFixed(6)));
  return [...new Set(rounded)];
}

/** The surface with its atmospheric `isobar`, and `isotherms` up to their `highest` pressures. */
export function withCurves(surface, isotherms) {
  const atmospheric = surface.pressure_min_mpa <= K.ATMOSPHERIC_MAX_MPA;
  const lowest = atmospheric ? K.STANDARD_PRESSURE_MPA : surface.pressure_min_mpa;
  const temperatures = atmospheric
    ? steps(surface.temperature_min_k, surface.temperature_max_k)
    : [];
  return {
    ...surface,
    isobar: temperatures.map((t) => evaluate(surface, t, lowest)),
    isotherms: isotherms.flatMap(({ temperature_k, highest }) =>
      steps(lowest, highest).map((p) => evaluate(surface, temperature_k, p)),
    ),
  };
}
