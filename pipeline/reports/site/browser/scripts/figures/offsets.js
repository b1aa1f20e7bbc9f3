// How one source deviates from the consensus of the others, in one property.

import { plusMinus, withUnit } from "report/format.js";
import { measuredMark, excludedNote, pressure, temperature } from "report/figures/points.js";
import { deviationAxis, PRESSURE, TEMPERATURE } from "report/notation.js";
import { compressed } from "report/records.js";

const deviation = (point) => point.consensus_deviation_pct;

/** The warehouse's offset and drift as a line; under pressure it would need a third axis. */
function driftLine(offset, points) {
  if (offset?.drift_pct_per_100k == null || points.some(compressed)) return undefined;
  const at = (x) =>
    offset.offset_pct + (offset.drift_pct_per_100k * (x - offset.temperature_mean_k)) / 100;
  return d3.extent(points, temperature).map((x) => ({ x, y: at(x) }));
}

function byLiquid(points, markerOf, content) {
  const groups = d3.groups(points, (point) => point.dataset.liquid);
  return groups.map(([name, own]) => ({ name, ...markerOf(name), ...content(own, name) }));
}

function perLiquid(
  offsets,
  markerOf,
  { title, label, unit, value, uncertainty, shared, sharedUncertainty },
) {
  const rows = offsets.filter((row) => value(row) != null);
  const series = rows.map((row, y) => {
    const tip = () => [
      ["Liquid", row.liquid],
      [title, withUnit(plusMinus(value(row), uncertainty(row)), unit)],
      ["Points compared", row.n_points],
    ];
    return {
      ...markerOf(row.liquid),
      points: [{ x: value(row), y, error: uncertainty(row), tip }],
    };
  });
  const name = `Shared by the liquids: ${plusMinus(shared, sharedUncertainty)} ${unit}`;
  return {
    title: `${title} of each liquid`,
    caption: "Bars and band are one standard uncertainty to either side.",
    x: { label, rule: 0 },
    y: { categories: rows.map((row) => row.liquid) },
    band:
      shared == null
        ? null
        : { name, from: shared - sharedUncertainty, to: shared + sharedUncertainty },
    series: rows.length > 1 ? series : [],
  };
}

export function offsetFigures(property, allPoints, offsets, calibration, markerOf) {
  const points = allPoints.filter((point) => deviation(point) != null);
  const marks = (own, x) => own.map((point) => measuredMark(point, x(point), deviation(point)));
  const y = deviationAxis(property, "others");
  const overTemperature = (content) =>
    byLiquid(points, markerOf, (own, liquid) =>
      content(
        own,
        offsets.find((row) => row.liquid === liquid),
      ),
    );
  const centred = (own, offset) => {
    if (offset?.drift_pct_per_100k == null) return {};
    const level = (mark) => ({ ...mark, y: mark.y - offset.offset_pct });
    return { points: marks(own, temperature).map(level), line: driftLine(offset, own)?.map(level) };
  };
  const drifts = calibration?.shared_drift_pct_per_100k != null;
  return [
    {
      title: "Deviations from the other sources",
      caption: `A line's level is the offset, and its slope the drift.${excludedNote(points)}`,
      x: TEMPERATURE,
      y,
      series: overTemperature((own, offset) => ({
        points: marks(own, temperature),
        line: driftLine(offset, own),
      })),
    },
    drifts && {
      title: "Deviations less each liquid's offset",
      caption: "A slope that the liquids share points to the instrument or the procedure.",
      x: TEMPERATURE,
      y: { ...y, label: `${y.label} − offset` },
      series: overTemperature(centred),
    },
    perLiquid(offsets, markerOf, {
      title: "Offset",
      label: "Offset / %",
      unit: "%",
      value: (row) => row.offset_pct,
      uncertainty: (row) => row.offset_uncertainty_pct,
      shared: calibration?.shared_offset_pct,
      sharedUncertainty: calibration?.shared_offset_uncertainty_pct,
    }),
    perLiquid(offsets, markerOf, {
      title: "Drift",
      label: "Drift / (% per 100 K)",
      unit: "% per 100 K",
      value: (row) => row.drift_pct_per_100k,
      uncertainty: (row) => row.drift_uncertainty_pct_per_100k,
      shared: calibration?.shared_drift_pct_per_100k,
      sharedUncertainty: calibration?.shared_drift_uncertainty_pct_per_100k,
    }),
    points.some(compressed) && {
      title: "Deviations from the other sources, by pressure",
      caption: "At all temperatures.",
      x: PRESSURE,
      y,
      series: byLiquid(points, markerOf, (own) => ({ points: marks(own, pressure) })),
    },
  ];
}
