// The screening page: liquids with their values at one state, filtered and plotted.

import { loadDirectory } from "report/directory.js";
import { actions, aside, code, html, note, replace, warning } from "report/dom.js";
import { csvButton } from "report/download.js";
import { loadResults } from "report/evaluation/answers.js";
import { screen } from "report/evaluation/screening.js";
import { screeningFigure } from "report/figures/screening.js";
import { count, counted, interval, sentence, toInterval } from "report/format.js";
import { currentQuery, liquidLink, remember } from "report/links.js";
import { nameOf, unitText } from "report/notation.js";
import { figures } from "report/plotting/figure.js";
import { conditionsForm } from "report/widgets/conditions.js";
import { filtersForm } from "report/widgets/filters.js";
import { credit } from "report/widgets/reference.js";
import { STATES } from "report/widgets/summary.js";
import { numeric, table, text } from "report/widgets/table.js";

const reasonOf = (one) => [one.stateNote, ...one.notes].filter(Boolean).join("; ");

function valueCell(one) {
  if (one.value == null) return "";
  const details = [
    `95 % confidence interval: ${interval(one, "confidence_low", "confidence_high")}.`,
    `From ${counted(one.row.n_sources, "source")}, by the ${one.evaluation} evaluation.`,
    sentence(reasonOf(one)),
  ];
  const remarks = [
    one.basis !== "measured" && one.basis,
    one.intervalPasses === false && "may miss the limit",
    one.disputed ? "disputed" : one.row.note && "has a note",
  ];
  return html(
    "span",
    { title: details.filter(Boolean).join(" ") },
    toInterval(one, "value"),
    remarks.filter(Boolean).map((remark) => html("span", { class: "note warning" }, remark)),
  );
}

function columnsOf(filters) {
  const ofQuantity = ({ quantity, unit }) =>
    numeric(
      nameOf(quantity) + (unitText(unit.unit) && ` (${unit.unit})`),
      (row) => row.answers[quantity].value,
      (_, row) => valueCell(row.answers[quantity]),
    );
  const evaluations = ({ answers }) => {
    const given = Object.values(answers).filter(({ value }) => value != null);
    return [...new Set(given.map(({ evaluation }) => evaluation))].sort().join(", ");
  };
  return [
    text(
      "Liquid",
      ({ liquid }) => [
        liquidLink(liquid.liquid),
        aside(liquid.name !== liquid.liquid && liquid.name),
      ],
      ({ liquid }) => liquid.liquid,
    ),
    ...filters.map(ofQuantity),
    text(
      "State",
      ({ state }) => STATES[state],
      ({ state }) => state,
    ),
    text("Evaluation", evaluations, evaluations),
  ];
}

/** With the columns of `ionbase screen`. */
function csvRow({ liquid, state, answers }, t, p) {
  const cells = (one) => {
    const given = one.value != null;
    const described = {
      unit: one.unit.unit,
      basis: one.basis,
      interval_passes: one.intervalPasses,
      evaluation: given ? one.evaluation : null,
      confidence_low: one.confidence_low,
      confidence_high: one.confidence_high,
      sources: given ? one.row.sources : null,
      reason: reasonOf(one),
    };
    const named = Object.entries(described).map(([key, cell]) => [`${one.property}_${key}`, cell]);
    return [[one.property, one.value], ...named];
  };
  const values = Object.fromEntries(Object.values(answers).flatMap(cells));
  return { liquid: liquid.liquid, temperature_k: t, pressure_mpa: p, state, ...values };
}

function plot(rows, quantities) {
  if (quantities.length < 2) return note("Add a second property for a plot.");
  const panel = html("div");

  function menu(key, title, initial) {
    const wanted = currentQuery().get(key);
    const options = quantities.map((value) => html("option", { value }, nameOf(value)));
    const select = html("select", { "aria-label": title, onchange }, options);
    select.value = quantities.includes(wanted) ? wanted : initial;

    function onchange() {
      remember(key, select.value);
      draw();
    }
    return select;
  }

  const x = menu("x", "Horizontal axis", quantities[0]);
  const y = menu(
    "y",
    "Vertical axis",
    quantities.find((quantity) => quantity !== x.value),
  );
  const draw = () =>
    replace(
      panel,
      figures("Screening", screeningFigure(rows, x.value, y.value)) ??
        note("None of these liquids has both values."),
    );
  return [html("div", { class: "axes" }, "Plot", y, "against", x), draw()];
}

export async function screenPage() {
  const [results] = await Promise.all([loadResults(), loadDirectory()]);
  const [conditions, limits] = [conditionsForm(draw), filtersForm(draw)];
  const [outcome, graph, list] = [
    html("div", { role: "status" }),
    html("div"),
    html("div", { class: "screened" }),
  ];

  function draw() {
    const { t, p, filters, fault } = { ...limits.read(), ...conditions.read() };
    const { rows, nSolid } = fault ? { rows: [] } : screen(results, filters, t, p);
    replace(
      outcome,
      fault
        ? warning(fault)
        : [
            html("p", { class: "found" }, counted(rows.length, "liquid")),
            nSolid > 0 && note(`Left out: ${count(nSolid)} that would be solid or supercooled.`),
          ],
    );
    replace(
      graph,
      rows.length > 0 &&
        plot(
          rows,
          filters.map(({ quantity }) => quantity),
        ),
    );
    replace(
      list,
      rows.length > 0 && [
        actions(
          csvButton("These liquids (CSV)", "screening", () => rows.map((row) => csvRow(row, t, p))),
        ),
        note("A value is within the measured range unless marked. Point at it for its interval."),
        table(columnsOf(filters), rows, 25),
      ],
    );
  }

  draw();
  const hint = note(
    "A limit leaves out the liquids on which that property has not been measured. Many that form ",
    "a glass have no measured melting point. ",
    code("ionbase screen --predicted"),
    " fills such gaps.",
  );
  const controls = html("div", {}, conditions.element, limits.element, outcome, hint);
  return [
    html("h1", {}, "Screen liquids"),
    html("div", { class: "screening" }, controls, graph),
    list,
    credit(),
  ];
}
