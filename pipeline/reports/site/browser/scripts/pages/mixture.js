// A binary system's page.

import { directory, loadDirectory } from "report/directory.js";
import { actions, aside, facts, html, note, section, warning } from "report/dom.js";
import { csvButton } from "report/download.js";
import { isothermFigures, mixtureDeviationFigure, valueFigure } from "report/figures/mixtures.js";
import { count, counted, number, span, toInterval } from "report/format.js";
import { currentQuery, doiLink, liquidLink, sourceLink } from "report/links.js";
import { nameOf, unitOf } from "report/notation.js";
import { waterSection } from "report/pages/mixtures.js";
import { figures } from "report/plotting/figure.js";
import { marker } from "report/plotting/styles.js";
import { atmospheric, filterRecords } from "report/records.js";
import { load, propertiesIn } from "report/store.js";
import { isSameSystem, loadSystems, systemName } from "report/systems.js";
import { menu, tabs } from "report/widgets/choices.js";
import { INTERVALS, OFFSET, POINTS, PRESSURES, TEMPERATURES } from "report/widgets/columns.js";
import { fetchCommand, quoted } from "report/widgets/commands.js";
import { redlichKisterTable } from "report/widgets/redlich-kister.js";
import { citationTable, credit, sourcesOf } from "report/widgets/reference.js";
import { aligned, table, text } from "report/widgets/table.js";

const SAME_ISOTHERM_K = 0.5;

const FRACTIONS = text("*x*_{1}", (row) => span(row.mole_fraction_min, row.mole_fraction_max, 3));

const SOURCES = [
  text("Source", (row) => [sourceLink(row.source), aside([row.citation, " ", doiLink(row.doi)])]),
  POINTS,
  FRACTIONS,
  TEMPERATURES,
  OFFSET,
];

const caution = (surface) => surface?.note && warning(`Take care: ${surface.note}.`);

function recommendedValues(property, curve) {
  // A pure component that a gap parts from the mixtures has a page of its own.
  const isLoneEnd = (node, n) =>
    [0, 1].includes(node.mole_fraction) && (curve[n - 1] ?? curve[n + 1]).value == null;
  const known = curve.filter((node, n) => node.value != null && !isLoneEnd(node, n));
  const round = known.filter((node) => Number.isInteger(10 * node.mole_fraction));
  const columns = [
    text("*x*_{1}", (node) => number(node.mole_fraction, 3)),
    aligned("Value", (node) => toInterval(node, "value")),
    text("Unit", () => unitOf(property) || null),
    ...INTERVALS,
  ];
  return table(columns, round.length > 2 ? round : known);
}

/** A row for each source, with its points, their range and its offset. The largest come first. */
function bySource({ datasets, offsets }) {
  const rows = d3
    .groups(datasets, (row) => row.source)
    .map(([source, own]) => {
      const points = own.flatMap((row) => row.points).map((point) => ({ source, ...point }));
      const [mole_fraction_min, mole_fraction_max] = d3.extent(points, (one) => one.mole_fraction);
      const [temperature_min_k, temperature_max_k] = d3.extent(points, (one) => one.temperature_k);
      const range = { mole_fraction_min, mole_fraction_max, temperature_min_k, temperature_max_k };
      const offset = offsets.find((row) => row.source === source);
      return { ...offset, ...own[0], ...range, points, n_points: points.length };
    });
  return d3.sort(rows, (row) => -row.n_points).map((row, n) => ({ ...row, marker: marker(n) }));
}

function workspaceView(name, property, records) {
  const sources = bySource(records);
  const isotherms = new Map(
    records.isotherms.map((row) => [`${number(row.temperature_k)} K`, row]),
  );
  const deviations = mixtureDeviationFigure(property, sources);

  function isothermView(label) {
    const isotherm = isotherms.get(label);
    const isOn = (row) =>
      atmospheric(row) && Math.abs(row.temperature_k - isotherm.temperature_k) <= SAME_ISOTHERM_K;
    const shown = sources.map((row) => ({
      ...row,
      points: row.points.filter(isOn),
      fits: records.fits.filter((fit) => fit.source === row.source && isOn(fit)),
    }));
    return [
      figures(name, isothermFigures(property, shown, isotherm), deviations),
      section("h3", `Recommended values at ${label}`, recommendedValues(property, isotherm.curve)),
    ];
  }

  const points = () => sources.flatMap((row) => row.points);
  return [
    caution(records.surfaces[0]),
    menu("isotherm", "Temperature", [...isotherms.keys()], isothermView) ??
      figures(name, valueFigure(property, sources), deviations),
    actions(csvButton("Measurements (CSV)", `${name} ${property}`, points)),
    section(
      "h3",
      "Sources",
      records.offsets.length > 0 &&
        note(
          "The offset is against the consensus of the other sources, ± one standard uncertainty.",
        ),
      table(SOURCES, sources, 10),
    ),
    section("h3", "Redlich–Kister fits", redlichKisterTable(property, records.fits)),
  ];
}

/** Asks for a state in the middle of a measured range. */
function getCommand({ liquid, mixed_with, property }, range) {
  const middle = (low, high, digits) => Number(((low + high) / 2).toPrecision(digits));
  const options = [
    `--mixed-with ${quoted(mixed_with)}`,
    `--mole-fraction ${middle(range.mole_fraction_min, range.mole_fraction_max, 3)}`,
    `-T ${middle(range.temperature_min_k, range.temperature_max_k, 5)}`,
    !atmospheric({ pressure_mpa: range.pressure_min_mpa }) && `-p ${range.pressure_min_mpa}`,
  ];
  const command = `ionbase get ${property} ${quoted(liquid)} ${options.filter(Boolean).join(" ")}`;
  return html("pre", {}, command);
}

function referenceView(surface, nMissing, { names, referenceSources }) {
  const { liquid, property, n_points } = surface;
  const origin = `${count(n_points)} points of ${counted(sourcesOf(surface).length, "source")}`;
  const ranges = d3.sort(
    surface.ranges,
    (row) =>
      (row.mole_fraction_min - row.mole_fraction_max) *
      (1 + row.temperature_max_k - row.temperature_min_k),
  );
  const salt = directory.get(liquid) ?? { name: names.get(liquid) };
  return [
    html("p", {}, `The reference evaluation rests on ${origin}. For a value, run for example:`),
    getCommand(surface, ranges[0]),
    caution(surface),
    section("h3", "Measured ranges", table([FRACTIONS, TEMPERATURES, PRESSURES], ranges, 5)),
    section("h3", "References", citationTable(sourcesOf(surface), referenceSources)),
    fetchCommand(`the points of ${counted(nMissing, "source")}`, salt, [property], " --mixtures"),
  ];
}

export async function mixturePage(liquid) {
  const wanted = { liquid, mixed_with: currentQuery().get("with") };
  const [index] = await Promise.all([loadSystems(), loadDirectory()]);
  const isWanted = (row) => isSameSystem(row, wanted);
  const system = index.systems.find(isWanted);
  if (!system) throw new Error(`The warehouse holds no mixture ${systemName(wanted)}.`);
  const records = system.shard
    ? filterRecords(await load(system.shard), isWanted)
    : { datasets: [] };
  const name = systemName(system);

  function view(property) {
    const own = filterRecords(records, (row) => row.property === property);
    const surface = system.surfaces.find((row) => row.property === property);
    const isMissing = (key) => !own.datasets.some((row) => row.source === key);
    const nMissing = surface ? sourcesOf(surface).filter(isMissing).length : 0;
    const reference = nMissing > 0 && referenceView(surface, nMissing, index);
    if (!own.datasets.length) return reference;
    return [
      workspaceView(name, property, own),
      section("h2", "In the reference evaluation", reference),
    ];
  }

  const described = (label) => {
    const full = index.names.get(label);
    return [liquidLink(label), full !== label && `, ${full}`];
  };
  return [
    html("h1", {}, name),
    facts([
      ["Component 1", described(system.liquid)],
      ["Component 2", described(system.mixed_with)],
    ]),
    tabs("property", propertiesIn([...records.datasets, ...system.surfaces]), nameOf, view),
    system.mixed_with === "water" && (await waterSection(system.liquid)),
    system.surfaces.length > 0 && credit(),
  ];
}
