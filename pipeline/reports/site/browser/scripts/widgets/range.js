// Where a salt is liquid: its transitions on a temperature scale, and who reported them.

import { html, isNarrow, longAside, note, section, svg, unbroken } from "report/dom.js";
import { fixed, number, plusMinus } from "report/format.js";
import { SOURCE, STATUS } from "report/widgets/columns.js";
import { fetchCommand } from "report/widgets/commands.js";
import { citationTable, sourcesOf } from "report/widgets/reference.js";
import { numeric, table, text } from "report/widgets/table.js";

const NAMES = {
  glass: "Glass transition",
  melting: "Melting point",
  decomposition: "Decomposition onset",
};
const [LABELS, ROW, AXIS] = [145, 26, 42];

const nameOf = (row) => NAMES[row.property.replace("_temperature", "")];

// Only a measured transition can be known to a tenth of a kelvin.
const kelvins = (value, row) => fixed(value, row.basis === "measured" ? 1 : 0);
const interval = (label, low, high) =>
  numeric(
    label,
    (row) => row[low],
    (value, row) => (value == null ? null : `${kelvins(value, row)}–${kelvins(row[high], row)}`),
  );

/** One row for each transition that is measured or predicted. */
function transitionsOf(range, recommended) {
  const rows = Object.keys(NAMES).map((name) => ({
    property: `${name}_temperature`,
    value: range[`${name}_k`],
    low: range[`${name}_low_k`],
    high: range[`${name}_high_k`],
    basis: range[`${name}_basis`],
    evaluation: range[`${name}_evaluation`],
    ...recommended.find((row) => row.property === `${name}_temperature`),
  }));
  return rows.filter((row) => row.value != null);
}

function scale(range, transitions) {
  const rows = transitions.map((row) => ({ ...row, label: nameOf(row) }));
  if (range.liquid_min_k != null) {
    rows.push({ label: "Measured as a liquid", low: range.liquid_min_k, high: range.liquid_max_k });
  }
  const [coldest, hottest] = d3.extent(rows.flatMap((row) => [row.low, row.value, row.high]));
  const [width, nTicks] = isNarrow() ? [320, 3] : [760, 8];
  const x = d3.scaleLinear([coldest - 10, hottest + 10], [LABELS, width - 15]).nice(nTicks);
  const bottom = rows.length * ROW;
  const line = (kind, x1, x2, y1, y2) => svg("line", { class: kind, x1, x2, y1, y2 });

  function drawn(row, place) {
    const y = (place + 0.5) * ROW;
    const kind = row.value == null ? "measured-span" : "interval";
    return svg(
      "g",
      { class: row.basis },
      svg("text", { x: 0, y: y + 4 }, row.label),
      row.low != null && line(kind, x(row.low), x(row.high), y, y),
      row.value != null && svg("circle", { cx: x(row.value), cy: y, r: 4.5 }),
    );
  }

  const molten = range.melting_basis === "disputed" ? range.liquid_min_k : range.melting_k;
  const [from, to] = [x(molten), x(range.decomposition_k ?? range.liquid_max_k ?? molten)];
  const tick = (kelvin) => [
    line("grid", x(kelvin), x(kelvin), 0, bottom + 4),
    svg("text", { x: x(kelvin), y: bottom + 18, "text-anchor": "middle" }, String(kelvin)),
  ];
  const title = [svg("tspan", { "font-style": "italic" }, "T"), " / K"];
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${bottom + AXIS}`, width, role: "img" },
    svg("title", {}, "The transitions on a temperature scale"),
    molten != null && to > from && svg("rect", { x: from, width: to - from, height: bottom }),
    x.ticks(nTicks).map(tick),
    svg("text", { x: (LABELS + width) / 2, y: bottom + 37, "text-anchor": "middle" }, title),
    rows.map(drawn),
  );
}

const TRANSITION = text(
  "Transition",
  (row) => unbroken(nameOf(row)),
  (row) => row.property,
);
const RECOMMENDED = [
  TRANSITION,
  numeric(
    "*T* / K",
    (row) => row.value,
    (value, row) => html("b", {}, kelvins(value, row)),
  ),
  interval("95 % confidence interval", "confidence_low", "confidence_high"),
  interval("95 % of new measurements", "low", "high"),
  text("Basis", (row) => row.basis),
  text("Evaluation", (row) => row.evaluation),
  numeric("Sources used", (row) => row.n_sources),
  text("Note", (row) =>
    row.basis === "disputed" ? "other data on the liquid conflict with it" : row.note,
  ),
];

/** The values that sources report; `first` is the column that tells the rows apart. */
export const reportedTable = (first, rows) =>
  table(
    [
      first,
      TRANSITION,
      numeric(
        "*T* / K",
        (row) => row.value,
        (value) => number(value),
      ),
      numeric(
        "± / K",
        (row) => row.uncertainty,
        (value) => number(value, 2),
      ),
      numeric(
        "Offset / K",
        (row) => row.offset_k,
        (value, row) => plusMinus(value, row.offset_uncertainty_k),
      ),
      text("Crystal", (row) => row.crystal_form),
      text("Method and sample", (row) => [row.method, longAside(row.purity)]),
      STATUS,
    ],
    rows,
    8,
  );

/** For the transitions on which the workspace lacks some of them. */
function referenceSources(liquid, recommended, reported) {
  const isReported = (row) => (key) =>
    reported.some(({ source, property }) => source === key && property === row.property);
  const lacking = recommended.filter(
    (row) => row.evaluation === "reference" && !sourcesOf(row).every(isReported(row)),
  );
  const properties = lacking.map((row) => row.property);
  return [
    citationTable(lacking.flatMap(sourcesOf)),
    lacking.length > 0 && fetchCommand("values that these papers report", liquid, properties),
  ];
}

export function liquidRange(liquid, { range, transitions: recommended }, reported) {
  const transitions = transitionsOf(range, recommended);
  return [
    transitions.length > 0 && [
      html("div", { class: "scroll range" }, scale(range, transitions)),
      note(
        "The shaded span is the liquid range at atmospheric pressure, as far as it is known. ",
        transitions.some((row) => row.basis !== "measured") &&
          "An open circle is a predicted, compiled or disputed value. ",
        range.decomposition_k != null &&
          "The decomposition onset is that of a heating ramp, and is no safe working limit.",
      ),
      table(RECOMMENDED, transitions),
    ],
    section("h3", "Reported transitions", reportedTable(SOURCE, reported)),
    section(
      "h3",
      "Sources of the reference's transitions",
      referenceSources(liquid, recommended, reported),
    ),
  ];
}
