// One property on a liquid's page: comparison, data sets, fits, derived properties, references.

import { actions, aside, folded, note, section, warning } from "report/dom.js";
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
import { BOUNDS, counted } from "report/format.js";
import { citation } from "report/links.js";
import { nameOf } from "report/notation.js";
import { drawable, figures } from "report/plotting/figure.js";
import { filterRecords, pointsOf } from "report/records.js";
import { catalog } from "report/store.js";
import { menu } from "report/widgets/choices.js";
import { DRIFT, OFFSET, SOURCE } from "report/widgets/columns.js";
import { fetchCommand } from "report/widgets/commands.js";
import { datasetTable, measurementsButton } from "report/widgets/datasets.js";
import { fitDownloads, fitTable } from "report/widgets/fits.js";
import { citationTable, sourcesOf } from "report/widgets/reference.js";
import { table, text } from "report/widgets/table.js";

const SECOND_CURVES = { workspace: "Workspace alone", reference: "Reference evaluation" };

function valuesButton(surface) {
  const states = [...surface.isobar, ...surface.isotherms];
  const row = (state) => ({
    ...pick(surface, "liquid", "property"),
    ...pick(state, "temperature_k", "pressure_mpa"),
    ...Object.fromEntries(
      ["value", ...BOUNDS].map((name) => [name, Number(state[name].toPrecision(7))]),
    ),
    unit: catalog.properties.get(surface.property).unit,
    evaluation: surface.evaluation,
  });
  const name = `${surface.liquid} ${surface.property} ${surface.evaluation}`;
  const label = surface.answers ? "Recommended" : nameOf(surface.evaluation);
  return states.length > 0 && csvButton(`${label} values (CSV)`, name, () => states.map(row));
}

const caution = (surface) => surface?.note && warning(`Take care: ${surface.note}.`);

function derivedFigures(liquid, property, records, markers) {
  const homologues = [...catalog.liquids.values()].filter(
    (other) => familyOf(other) === familyOf(liquid),
  );
  return [
    responsesBySource(
      records.derived.filter((row) => row.property === property),
      markers,
    ),
    property === "density" && homologueFigure(homologues, "the workspace's consensus"),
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
    const plots = [
      temperatureFigures(property, its, () => markers.get(source)),
      underPressure(its),
    ];
    return [
      fitTable([], its.fits),
      drawable(plots).length > 0 &&
        folded("Figures of these fits", () => figures(`${subject}, ${source}`, plots)),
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

function workspaceView(liquid, property, records, recommended, reference) {
  const own = filterRecords(records, (row) => row.property === property);
  const surface = recommended && withCurves(recommended, own.isotherms);
  const markers = sourceMarkers(own.datasets);
  const subject = `${liquid.liquid} ${property}`;
  const points = pointsOf(own.datasets);
  const byWeight = d3.sort(own.datasets, (dataset) => -dataset.weight);
  return [
    caution(surface),
    figures(liquid.liquid, recommendedFigures(property, points, surface, markers, reference)),
    actions(measurementsButton(subject, own.datasets), surface && valuesButton(surface)),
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

/** `missing` are its sources of which the workspace has no `datasets`. */
function referenceView(liquid, recommended, datasets, missing) {
  const surface = withCurves(recommended, isothermsOf(recommended));
  return [
    note(`From ${counted(surface.n_sources, "source")}, measured over ${rangeText(surface)}.`),
    caution(surface),
    figures(liquid.liquid, referenceFigures(surface, pointsOf(datasets), sourceMarkers(datasets))),
    actions(valuesButton(surface)),
    citationTable(sourcesOf(surface)),
    missing.length > 0 &&
      fetchCommand(`the points of ${counted(missing.length, "source")}`, liquid, [
        surface.property,
      ]),
  ];
}

/**
 * `records` are the workspace's, if it has any, and `results` both evaluations'. The evaluation
 * that answers comes first, and only its curve is called the recommended one.
 */
export function propertyView(liquid, property, records, results) {
  const surfaces = results.surfaces
    .filter((row) => row.property === property)
    .map((row, n) => ({
      ...row,
      answers: n === 0,
      name: n === 0 ? "Recommended" : SECOND_CURVES[row.evaluation],
    }));
  const [own, shipped] = ["workspace", "reference"].map((evaluation) =>
    surfaces.find((row) => row.evaluation === evaluation),
  );
  const datasets = records?.datasets.filter((row) => row.property === property) ?? [];
  const measuredBy = new Set(datasets.map((row) => row.source));
  const missing = shipped ? sourcesOf(shipped).filter((source) => !measuredBy.has(source)) : [];
  // A reference that has no other sources would only repeat the workspace's curve.
  const second = missing.length > 0 ? shipped : null;
  const reference =
    (shipped?.answers || second) && referenceView(liquid, shipped, datasets, missing);
  const workspace = datasets.length > 0 && workspaceView(liquid, property, records, own, second);
  if (!shipped?.answers)
    return [workspace, section("h3", "In the reference evaluation", reference)];
  const alone = note(
    `What follows rests on this workspace's ${counted(measuredBy.size, "source")} alone. `,
    "The recommended values are the reference evaluation's, above.",
  );
  return [reference, workspace && section("h3", "In this workspace", alone, workspace)];
}
