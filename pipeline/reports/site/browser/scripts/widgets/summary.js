// A liquid's recommended values, at a temperature and in units of the reader's choice.

import { aside, html, note, replace, unbroken, warning } from "report/dom.js";
import { answer, saltState } from "report/evaluation/answers.js";
import { stateReason } from "report/evaluation/states.js";
import { counted, number, sentence, span, toInterval } from "report/format.js";
import { nameOf } from "report/notation.js";
import { catalog, constants, propertiesIn } from "report/store.js";
import { chosenUnit, converted, inUnit, unitMenu } from "report/units.js";
import { INTERVALS } from "report/widgets/columns.js";
import { conditionsForm } from "report/widgets/conditions.js";
import { aligned, table, text } from "report/widgets/table.js";

export const STATES = {
  liquid: "Liquid",
  below_melting: "Solid or supercooled",
  above_decomposition: "Decomposing",
  unknown: "May not be liquid",
};

function measuredRange({ row }) {
  if (row.temperature_min_k == null) return null;
  const [degrees, pressure] = [chosenUnit("temperature"), chosenUnit("pressure")];
  const ends = [row.temperature_min_k, row.temperature_max_k].map((t) => inUnit(t, degrees));
  return [
    unbroken(`${span(...ends.map((end) => Math.round(end)))} ${degrees.unit}`),
    row.pressure_max_mpa > constants.ATMOSPHERIC_MAX_MPA && [
      ", ",
      unbroken(`to ${number(inUnit(row.pressure_max_mpa, pressure), 3)} ${pressure.unit}`),
    ],
  ];
}

function valueTable(answers, redraw) {
  const columns = [
    text("Property", (row) => nameOf(row.property)),
    aligned("Value", (row) =>
      row.value == null ? "none" : html("b", {}, toInterval(row, "value")),
    ),
    text("Unit", (row) => unitMenu(row.property, redraw)),
    ...INTERVALS,
    text("Basis", ({ basis, disputed }) => [
      html("span", { class: `basis ${basis}` }, basis),
      disputed && html("span", { class: "warning" }, ", disputed"),
    ]),
    text("Measured over", measuredRange),
    text("Evaluation", ({ row }) =>
      unbroken(`${row.evaluation}, ${counted(row.n_sources, "source")}`),
    ),
  ];
  return table(columns, answers);
}

function remarks(answers) {
  const remark = ({ property, notes }) =>
    html("li", {}, html("b", {}, `${nameOf(property)}: `), `${notes.join("; ")}.`);
  const noted = answers.filter(({ notes }) => notes.length);
  return noted.length > 0 && html("ul", { class: "remarks" }, noted.map(remark));
}

export function valueSummary(liquid, results) {
  const transitions = [...catalog.transitions.keys()].filter((name) =>
    results.transitions.some((row) => row.property === name),
  );
  const quantities = [...propertiesIn(results.surfaces), ...transitions];
  if (!quantities.length) return note("No value is recommended.");
  const panel = html("div");
  const form = conditionsForm(draw);

  function draw() {
    const { t, p, fault } = form.read();
    if (fault) return replace(panel, warning(fault));
    const answers = quantities.map((name) =>
      converted(answer(results, name, t, p), chosenUnit(name), liquid),
    );
    const state = saltState(results, answers, t, p);
    const degrees = chosenUnit("temperature");
    const why = stateReason(results.range, t, state);
    return replace(
      panel,
      html(
        "p",
        { class: `state ${state}` },
        html("b", {}, `${STATES[state]} at ${number(inUnit(t, degrees))} ${degrees.unit}. `),
        aside(sentence(why)),
      ),
      valueTable(answers, draw),
      remarks(answers),
    );
  }

  return html("div", { class: "summary" }, form.element, draw());
}
