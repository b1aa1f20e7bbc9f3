// One property on a liquid's page: comparison, data sets, fits, derived properties, references.

import { actions, aside, html, note, section } from "report/dom.js";
import { csvButton, pick } from "report/download.js";
import { responsesBySource } from "report/figures/derived.js";
import { temperatureFigures } from "report/figures/isobars.js";
import { familyOf, homologueFigure } from "report/figures/homologues.js";
import { recommendedFigures, sourceMarkers } from "report/figures/recommended.js";
import { underPressure } from "report/figures/isotherms.js";
import { waldenFigure } from "report/figures/walden.js";
import { citation } from "report/links.js";
import { figures } from "report/plotting/figure.js";
import { filterRecords, pointsOf } from "report/records.js";
import { catalog } from "report/store.js";
import { menu } from "report/widgets/choices.js";
import { DRIFT, OFFSET, SOURCE } from "report/widgets/columns.js";
import { datasetTable, measurementsButton } from "report/widgets/datasets.js";
import { fitDownloads, fitTable } from "report/widgets/fits.js";
import { table, text } from "report/widgets/table.js";

/** A state of a recommended surface, with the ends of its two 95 % intervals. */
export function withIntervals(state, unit) {
  const end = (logarithm) => Number((state.value * Math.exp(logarithm)).toPrecision(6));
  return {
    ...pick(state, "temperature_k", "pressure_mpa", "value"),
    low: end(-state.half_width),
    high: end(state.half_width),
    unit,
    confidence_low: end(-state.confidence),
    confidence_high: end(state.confidence),
  };
}

function recommendedButton(subject, surface) {
  const states = [...(surface.isobar ?? []), ...(surface.isotherms ?? [])];
  const { unit } = catalog.properties.get(surface.property);
  const row = (state) => ({
    ...pick(surface, "liquid", "property"),
    ...withIntervals(state, unit),
  });
  return (
    states.length > 0 &&
    csvButton("Recommended values (CSV)", `${subject} recommended`, () => states.map(row))
  );
}

function derivedFigures(liquid, property, records, markers) {
  const homologues = [...catalog.liquids.values()].filter(
    (other) => familyOf(other) === familyOf(liquid),
  );
  return [
    responsesBySource(
      records.derived.filter((row) => row.property === property),
      markers,
    ),
    property === "density" && homologueFigure(homologues, "the recommended density"),
    property === "conductivity" &&
      waldenFigure(records.walden, "source", (source) => markers.get(source)),
  ];
}

function fitsBySource(subject, property, own, markers) {
  const fitted = [...markers.keys()].filter((source) =>
    own.fits.some((fit) => fit.source === source && fit.parameters),
  );

  function view(source) {
    const its = filterRecords(own, (row) => row.source === source);
    return [
      fitTable([], its.fits),
      figures(
        `${subject}, ${source}`,
        temperatureFigures(property, its, () => markers.get(source)),
        underPressure(its),
      ),
    ];
  }

  return fitted.length > 0 && [menu("fits", "Source", fitted, view), fitDownloads(subject, own)];
}

function references(offsets, sources) {
  const rows = sources.map((source) => ({
    source,
    ...offsets.find((row) => row.source === source),
  }));
  const reference = text(
    "Reference",
    ({ source }) => [citation(source), aside(catalog.sources.get(source).title)],
    ({ source }) => source,
  );
  return [
    offsets.length > 0 &&
      note(
        "Offset and drift are against the consensus of the other sources, ± one standard uncertainty.",
      ),
    table([SOURCE, reference, OFFSET, DRIFT], rows, 10),
  ];
}

export function propertyView(liquid, property, records) {
  const own = filterRecords(records, (row) => row.property === property);
  const [surface] = own.recommended;
  const markers = sourceMarkers(own.datasets);
  const subject = `${liquid.liquid} ${property}`;
  const byWeight = d3.sort(own.datasets, (dataset) => -dataset.weight);
  return [
    surface?.note && html("p", { class: "warning" }, `Take care: ${surface.note}.`),
    figures(liquid.liquid, recommendedFigures(property, pointsOf(own.datasets), surface, markers)),
    actions(
      measurementsButton(subject, own.datasets),
      surface && recommendedButton(subject, surface),
    ),
    section("h3", "Data sets", datasetTable([SOURCE], byWeight)),
    section(
      "h3",
      "Derived properties",
      figures(liquid.liquid, derivedFigures(liquid, property, records, markers)),
    ),
    section("h3", "Fits", fitsBySource(subject, property, own, markers)),
    section(
      "h3",
      "References",
      references(own.offsets, [...new Set(byWeight.map((row) => row.source))]),
    ),
  ];
}
