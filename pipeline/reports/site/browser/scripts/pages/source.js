// A source's page.

import { actions, html, note, section } from "report/dom.js";
import { offsetFigures } from "report/figures/offsets.js";
import { citation, liquidLink } from "report/links.js";
import { nameOf } from "report/notation.js";
import { figures } from "report/plotting/figure.js";
import { filterRecords, pointsOf, recordsOfSource } from "report/records.js";
import { catalog, load, propertiesIn } from "report/store.js";
import { calibrationSummary } from "report/widgets/calibration.js";
import { checkSections, correctionTable } from "report/widgets/checks.js";
import { tabs } from "report/widgets/choices.js";
import {
  DRIFT,
  LIQUID,
  OFFSET,
  POINTS,
  PRESSURE_DRIFT,
  PROPERTY,
  SOURCE,
} from "report/widgets/columns.js";
import { datasetTable, measurementsButton } from "report/widgets/datasets.js";
import { fitDownloads, fitTable } from "report/widgets/fits.js";
import { gallery, liquidMarkers, quotedBy } from "report/widgets/gallery.js";
import { reportedTable } from "report/widgets/range.js";
import { table } from "report/widgets/table.js";

function comparison(source, records) {
  const markerOf = liquidMarkers(records);

  function view(property) {
    const { datasets, offsets } = filterRecords(records, (row) => row.property === property);
    const calibration = catalog.calibrations.find(
      (row) => row.source === source && row.property === property,
    );
    return [
      calibrationSummary(calibration, offsets),
      figures(
        `${source} ${property}`,
        offsetFigures(property, pointsOf(datasets), offsets, calibration, markerOf),
      ),
      table([LIQUID, POINTS, OFFSET, DRIFT, PRESSURE_DRIFT], offsets),
      note("Over the points inside the other sources' range, ± one standard uncertainty."),
    ];
  }
  const none = note("None of its points can be compared with another source's.");
  return tabs("property", propertiesIn(records.offsets), nameOf, view) ?? none;
}

export async function sourcePage(key) {
  const source = catalog.sources.get(key);
  if (!source) throw new Error(`The warehouse has no source ${key}.`);
  const [records, checks, { estimates }] = await Promise.all([
    recordsOfSource(source),
    load("checks"),
    load("accuracy"),
  ]);
  const { paper_checks, corrections } = filterRecords(checks, (row) => row.source === key);
  const liquid = { ...LIQUID, cell: (row) => liquidLink(row.liquid) };
  const fitted = records?.fits.some((fit) => fit.parameters);
  return [
    html("h1", {}, key),
    source.title && html("p", { class: "lead" }, source.title),
    source.citation !== key && note(citation(key)),
    records?.datasets.length > 0 && [
      section("h2", "Against the other sources", comparison(key, records)),
      section("h2", "Its liquids", datasetTable([LIQUID, PROPERTY], records.datasets)),
      actions(measurementsButton(key, records.datasets)),
    ],
    records && section("h2", "Transitions", reportedTable(liquid, records.reported_transitions)),
    section(
      "h2",
      "Values that it quotes",
      table([LIQUID, PROPERTY, SOURCE, POINTS], quotedBy(key), 8),
    ),
    gallery("h2", source, records, estimates),
    fitted &&
      section("h2", "Fits", fitTable([LIQUID, PROPERTY], records.fits), fitDownloads(key, records)),
    section("h2", "Corrected and flagged points", correctionTable([], corrections)),
    checkSections(key, paper_checks),
  ];
}
