// A binary system's page.

import { actions, aside, facts, html, note, section } from "report/dom.js";
import { csvButton } from "report/download.js";
import {
  EXCESS,
  excessFigure,
  isothermFigure,
  mixtureDeviationFigure,
} from "report/figures/mixtures.js";
import { decimalsFor, fixed, number, plusMinus, significant, span } from "report/format.js";
import { currentQuery, doiLink, liquidLink, sourceLink } from "report/links.js";
import { htmlLabel, nameOf, unitOf } from "report/notation.js";
import { KELVIN, systemName, waterSection } from "report/pages/mixtures.js";
import { figures } from "report/plotting/figure.js";
import { marker } from "report/plotting/styles.js";
import { catalog, load, propertiesIn } from "report/store.js";
import { menu, tabs } from "report/widgets/choices.js";
import { numeric, table, text } from "report/widgets/table.js";

const SAME_ISOTHERM_K = 0.5;
const MAX_TERMS = 6;
const REDLICH_KISTER = "*x*_{1} *x*_{2} Σ *A*_{k} (*x*_{1} − *x*_{2})ᵏ";

const SOURCE = text(
  "Source",
  (row) => sourceLink(row.source),
  (row) => row.source,
);

const withError = (label, value, error) =>
  numeric(label, value, (shown, row) =>
    error(row) ? plusMinus(shown, error(row)).replace("+", "") : significant(shown),
  );

const FITS = [
  SOURCE,
  KELVIN,
  numeric(
    "*p* / MPa",
    (row) => row.pressure_mpa,
    (mpa) => number(mpa, 3),
  ),
  ...d3.range(MAX_TERMS).map((k) =>
    withError(
      `*A*_{${k}}`,
      (row) => row.parameters?.[k]?.value,
      (row) => row.parameters?.[k]?.standard_error,
    ),
  ),
  numeric(
    "*σ*",
    (row) => row.sigma,
    (sigma) => significant(sigma, 2),
  ),
  ...["liquid", "mixed_with"].map((side, n) =>
    withError(
      `*V*_{${n + 1},∞} / (cm³/mol)`,
      (row) => row[`${side}_limiting_volume`],
      (row) => row[`${side}_limiting_volume_error`],
    ),
  ),
  text("Status", (row) => {
    const mark = row.status === "ok" && row.note ? "*" : "";
    return html("span", { title: row.note }, row.status.replaceAll("_", " ") + mark);
  }),
];

const SOURCES = [
  text("Source", (row) => [sourceLink(row.source), aside([row.citation, " ", doiLink(row.doi)])]),
  numeric("Points", (row) => row.points.length),
  text("*x*_{1}", (row) => span(...d3.extent(row.points, (point) => point.mole_fraction), 3)),
  text("*T* / K", (row) => span(...d3.extent(row.points, (point) => point.temperature_k))),
  withError(
    "Offset from the others / %",
    (row) => row.offset?.offset_pct,
    (row) => row.offset?.offset_uncertainty_pct,
  ),
];

function recommendedValues(property, curve) {
  const known = curve.filter((node) => node.value != null);
  const round = known.filter((node) => Number.isInteger(10 * node.mole_fraction));
  const shown = (value, node) => fixed(value, decimalsFor(node.value - node.confidence_low));
  const interval = (label, low, high) =>
    numeric(
      label,
      (node) => node[low],
      (value, node) => `${shown(value, node)}–${shown(node[high], node)}`,
    );
  return table(
    [
      text("*x*_{1}", (node) => number(node.mole_fraction, 3)),
      numeric("Recommended", (node) => node.value, shown),
      interval("95 % confidence interval", "confidence_low", "confidence_high"),
      interval("95 % of measurements", "low", "high"),
      text("Unit", () => unitOf(property) || null),
    ],
    round.length > 2 ? round : known,
  );
}

function propertyView(name, property, records) {
  const of = (key) => records[key].filter((row) => row.property === property);
  const points = of("datasets").flatMap(({ source, points }) =>
    points.map((point) => ({ source, ...point })),
  );
  const sources = d3.groups(of("datasets"), (row) => row.source).map(([source, [first]]) => ({
    ...first,
    points: points.filter((point) => point.source === source),
    offset: of("offsets").find((row) => row.source === source),
  }));
  const markerOf = (source) => marker(sources.findIndex((row) => row.source === source));
  const isotherms = new Map(of("isotherms").map((row) => [`${number(row.temperature_k)} K`, row]));

  function isothermView(label) {
    const isotherm = isotherms.get(label);
    const isOn = (row) =>
      Math.abs(row.temperature_k - isotherm.temperature_k) <= SAME_ISOTHERM_K &&
      row.pressure_mpa <= catalog.conventions.atmospheric_mpa;
    const shown = points.filter(isOn);
    return [
      figures(
        name,
        isothermFigure(property, shown, isotherm, markerOf),
        excessFigure(property, shown, of("fits").filter(isOn), markerOf),
      ),
      section("h3", `Recommended values at ${label}`, recommendedValues(property, isotherm.curve)),
    ];
  }

  const caution = of("fits").find((fit) => fit.status === "ok" && fit.note)?.note;
  const [surface] = of("surfaces");
  return [
    surface?.note && note(`Caution: ${surface.note}.`),
    menu("isotherm", "Temperature", [...isotherms.keys()], isothermView),
    figures(name, mixtureDeviationFigure(property, points, markerOf)),
    section("h3", "Sources", table(SOURCES, sources)),
    of("fits").length > 0 &&
      section(
        "h3",
        "Redlich-Kister fits",
        note(htmlLabel(`${EXCESS[property].label} = ${REDLICH_KISTER}`)),
        table(FITS, d3.sort(of("fits"), (fit) => !fit.parameters), 10),
        caution && note(`* ${caution}`),
      ),
    actions(csvButton("Points as CSV", `${name} ${property}`, () => points)),
  ];
}

export async function mixturePage(liquid) {
  const other = currentQuery().get("with");
  const { systems, components } = await load("mixtures");
  const isWanted = (row) =>
    (row.liquid === liquid && row.mixed_with === other) ||
    (row.liquid === other && row.mixed_with === liquid);
  const system = systems.find(isWanted);
  if (!system) throw new Error(`The warehouse holds no mixture of ${liquid} and ${other}.`);
  const shard = await load(system.shard);
  const records = Object.fromEntries(
    Object.entries(shard).map(([key, rows]) => [key, rows.filter(isWanted)]),
  );
  const described = (label) => {
    const { name } = components.find((row) => row.component === label);
    return [liquidLink(label), name !== label && `, ${name}`];
  };
  const name = systemName(system);
  return [
    html("h1", {}, name),
    facts([
      ["Component 1", described(system.liquid)],
      ["Component 2", described(system.mixed_with)],
    ]),
    tabs("property", propertiesIn(records.datasets), nameOf, (property) =>
      propertyView(name, property, records),
    ),
    system.mixed_with === "water" && (await waterSection(system.liquid, "h3")),
  ];
}
