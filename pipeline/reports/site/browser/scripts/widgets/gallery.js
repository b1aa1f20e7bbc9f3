// The figures of one source, for its own page and for that of the papers.

import { section } from "report/dom.js";
import { responsesByLiquid } from "report/figures/derived.js";
import { estimateFigure } from "report/figures/estimates.js";
import { temperatureFigures } from "report/figures/isobars.js";
import { homologueFigure } from "report/figures/homologues.js";
import { underPressure } from "report/figures/isotherms.js";
import { waldenFigure } from "report/figures/walden.js";
import { naturally } from "report/format.js";
import { drawable, figures } from "report/plotting/figure.js";
import { marker } from "report/plotting/styles.js";
import { filterRecords } from "report/records.js";
import { catalog, propertiesIn } from "report/store.js";
import { menu } from "report/widgets/choices.js";

/** A function that gives each liquid one marker for all figures; those compared get the plainest. */
export function liquidMarkers({ offsets, datasets }) {
  const liquids = [...new Set([...offsets, ...datasets].map((row) => row.liquid))];
  return (liquid) => marker(liquids.indexOf(liquid));
}

export const quotedBy = (source) => catalog.point_counts.filter((row) => row.quoted_by === source);

function ofMeasurements(level, { source, liquids }, records) {
  const markerOf = liquidMarkers(records);
  const ofLiquid = (liquid) =>
    underPressure(filterRecords(records, (row) => row.liquid === liquid));
  const pressurized = liquids.filter((liquid) => drawable(ofLiquid(liquid)).length).sort(naturally);
  const together = figures(
    source,
    propertiesIn(records.datasets).map((property) =>
      temperatureFigures(property, records, markerOf),
    ),
    responsesByLiquid(
      records.derived.filter((row) => row.property === "density"),
      markerOf,
    ),
    homologueFigure(records.volumes, source),
    waldenFigure(records.walden, "liquid", markerOf),
  );
  return [
    section(
      level,
      "Under pressure",
      menu("of", "Liquid", pressurized, (liquid) =>
        figures(`${source} ${liquid}`, ofLiquid(liquid)),
      ),
    ),
    section(level, "Figures of all its liquids", together),
  ];
}

/** Sections under headings of this level. `records` is null for a source that measured nothing. */
export function gallery(level, source, records, estimates) {
  const quoted = new Set(quotedBy(source.source).map((row) => row.liquid));
  const tested = estimateFigure(estimates.filter((row) => quoted.has(row.liquid)));
  return [
    records && ofMeasurements(level, source, records),
    section(level, "Estimates for the liquids that it quotes", figures(source.source, tested)),
  ];
}
