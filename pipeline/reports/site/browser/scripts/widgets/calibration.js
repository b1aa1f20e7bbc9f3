// What a source's offsets mean, in words.

import { html } from "report/dom.js";
import { count, fixed, decimalsFor, plusMinus, signed } from "report/format.js";

const strong = (text) => html("strong", {}, text);

function ofDrift(calibration, offsets) {
  const { shared_drift_pct_per_100k: drift, shared_drift_uncertainty_pct_per_100k: uncertainty } =
    calibration;
  if (drift == null) return null;
  const size = `${plusMinus(drift, uncertainty)} % per 100 K`;
  if (!calibration.drift_significant)
    return `Its liquids share no significant drift with temperature (${size}). `;
  const drifts = offsets.map((row) => row.drift_pct_per_100k).filter((value) => value != null);
  const alike = drifts.filter((value) => value * drift > 0).length;
  return [
    strong(`Its liquids share a drift of ${size}`),
    `, with the same sign in ${count(alike)} of ${count(drifts.length)}: that points to the instrument or the procedure. `,
  ];
}

function ofOffset(calibration, offsets) {
  const { shared_offset_pct: offset, shared_offset_uncertainty_pct: uncertainty } = calibration;
  const size = `${plusMinus(offset, uncertainty)} %`;
  const [low, high] = d3.extent(offsets, (row) => row.offset_pct).map((value) => signed(value, 2));
  const spread = calibration.offset_spread_pct;
  return [
    calibration.offset_significant
      ? [
          strong(`Its liquids share an offset of ${size}`),
          ": that points to calibration or to common handling. ",
        ]
      : `No significant offset is common to its liquids (${size}). `,
    calibration.outlier_liquids &&
      `That leaves out what lies far from the rest: ${calibration.outlier_liquids}. `,
    `The offsets run from ${low} to ${high} %`,
    spread > 0
      ? `; their spread of ${fixed(spread, decimalsFor(spread))} %, beyond their uncertainties, points to differences between the samples.`
      : ", and agree within their uncertainties.",
  ];
}

export function calibrationSummary(calibration, offsets) {
  if (!calibration) return null;
  return html(
    "p",
    { class: "calibration" },
    ofDrift(calibration, offsets),
    ofOffset(calibration, offsets),
  );
}
