// One property on a liquid's page: comparison, data sets, fits, derived properties, references.

import { actions, aside, html, note, section } from "report/dom.js";
import { csvButton, pick } from "report/download.js";
import { withCurves } from "report/evaluation/curves.js";
import { rangeText } from "report/evaluation/surface.js";
import { responsesBySource } from "report/figures/derived.js";
import { temperatureFigures } from "report/figures/isobars.js";
import { familyOf, homologueFigure } from "report/figures/homologues.js";
import { recommendedFigures, sourceMarkers } from "report/figures/recommended.js";
import { isothermsOf, referenceFigures } from "report/figures/reference.js";
import { underPressure } from "report/figures/isotherms.js";
import { waldenFigure } from "report/figures/walden.js";
import { counted } from "report/format.js";
import { citation } from "report/links.js";
import { figures } from "report/plotting/figure.js";
import { filterRecords, pointsOf } from "report/records.js";
import { catalog } from "report/store.js";
import { menu } from "report/widgets/choices.js";
import { DRIFT, OFFSET, SOURCE } from "report/widgets/columns.js";
import { datasetTable, measurementsButton } from "report/widgets/datasets.js";
import { fitDownloads, fitTable } from "report/widgets/fits.js";
import { citationTable, fetchCommand, sourcesOf } from "report/widgets/reference.js";
import { table, text } from "report/widgets/table.js";

const INTERVALS = ["value", "low", "high", "confidence_low", "confidence_high"];

function recommendedButton(label, subject, surface) {
  const states = [...surface.isobar, ...surface.isotherms];
  const row = (state) => ({
    ...pick(surface, "liquid", "property"),
    ...pick(state, "temperature_k", "pressure_mpa"),
    ...Object.fromEntries(INTERVALS.map((name) => [name, Number(state[name].toPrecision(7))])),
    unit: catalog.properties.get(surface.property).unit,
    evaluation: surface.evaluation,
  });
  const name = `${subject} ${surface.evaluation}`;
  return states.length > 0 && csvButton(`${label} (CSV)`, name, () => states.map(row));
}

const warning = (surface) =>
  surface?.note && html("p", { class: "warning" }, `Take care: ${surface.note}.`);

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

function workspaceView(liquid, property, records, recommended) {
  const own = filterRecords(records, (row) => row.property === property);
  const surface = recommended && withCurves(recommended, own.isotherms);
  const markers = sourceMarkers(own.datasets);
  const subject = `${liquid.liquid} ${property}`;
  const byWeight = d3.sort(own.datasets, (dataset) => -dataset.weight);
  return [
    warning(surface),
    figures(liquid.liquid, recommendedFigures(property, pointsOf(own.datasets), surface, markers)),
    actions(
      measurementsButton(subject, own.datasets),
      surface && recommendedButton("Recommended values", subject, surface),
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

/** `missing` are its sources of which the workspace has no points. */
function referenceView(liquid, recommended, missing) {
  const surface = withCurves(recommended, isothermsOf(recommended));
  const subject = `${liquid.liquid} ${surface.property}`;
  return [
    note(`From ${counted(surface.n_sources, "source")}, measured over ${rangeText(surface)}.`),
    warning(surface),
    figures(liquid.liquid, referenceFigures(surface)),
    actions(recommendedButton("Reference values", subject, surface)),
    citationTable(sourcesOf(surface)),
    missing.length > 0 && [
      html(
        "p",
        {},
        `This workspace lacks the points of ${counted(missing.length, "source")}. To add them:`,
      ),
      fetchCommand(liquid, [surface.property]),
    ],
  ];
}

/** `records` are the workspace's, if it has any, and `results` both evaluations'. */
export function propertyView(liquid, property, records, results) {
  const [own, shipped] = ["workspace", "reference"].map((evaluation) =>
    results.surfaces.find((row) => row.property === property && row.evaluation === evaluation),
  );
  const datasets = records?.datasets.filter((row) => row.property === property) ?? [];
  const measuredBy = new Set(datasets.map((row) => row.source));
  const missing = shipped ? sourcesOf(shipped).filter((source) => !measuredBy.has(source)) : [];
  const reference = shipped && referenceView(liquid, shipped, missing);
  if (!datasets.length) return reference;
  const ofWorkspace = workspaceView(liquid, property, records, own);
  if (shipped && !own) return [reference, section("h3", "In this workspace", ofWorkspace)];
  return [
    shipped &&
      note(
        `These are the workspace's points, from ${counted(measuredBy.size, "source")}, and the `,
        "curve that they give alone. The reference evaluation's curve is further down.",
      ),
    ofWorkspace,
    section("h3", "In the reference evaluation", reference),
  ];
}
