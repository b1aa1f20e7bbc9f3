// A liquid's page.

import { facts, html, note, section } from "report/dom.js";
import { decimalsFor, fixed, number, signed, significant, span, withUnit } from "report/format.js";
import { address } from "report/links.js";
import { htmlLabel, nameOf, symbolOf, unitOf } from "report/notation.js";
import { mixturesOf } from "report/pages/mixtures.js";
import { propertyView, withIntervals } from "report/pages/property.js";
import { recordsOf } from "report/records.js";
import { catalog, propertiesIn } from "report/store.js";
import { tabs } from "report/widgets/choices.js";
import { PROPERTY, STATE } from "report/widgets/columns.js";
import { liquidRange } from "report/widgets/range.js";
import { structure } from "report/widgets/structure.js";
import { numeric, table, text } from "report/widgets/table.js";

const subscripted = (formula) =>
  formula.split(/(\d+)/).map((part, n) => (n % 2 ? html("sub", {}, part) : part));

async function identity(liquid) {
  const ion = (side) =>
    html("a", { href: address({ ion: liquid[`${side}_smiles`] }) }, `with this ${side}`);
  const code = (content) => content && html("code", {}, content);
  const described = [
    html("h1", {}, liquid.liquid),
    liquid.name !== liquid.liquid && html("p", { class: "lead" }, liquid.name),
    facts([
      ["Formula", liquid.formula && subscripted(liquid.formula)],
      ["Molar mass", withUnit(fixed(liquid.molar_mass_g_mol, 2), "g/mol")],
      ["SMILES", code(liquid.smiles)],
      ["InChIKey", code(liquid.inchikey)],
      [
        "Other liquids",
        liquid.cation_smiles && liquid.anion_smiles && [ion("cation"), ", ", ion("anion")],
      ],
    ]),
    !liquid.smiles &&
      note("Its structure is not known. A line in the workspace's structures.csv can give it."),
  ];
  return html("div", { class: "identity" }, html("div", {}, described), await structure(liquid));
}

function recommendedValues(surfaces) {
  const rows = propertiesIn(surfaces).map((property) => {
    const surface = surfaces.find((row) => row.property === property);
    const state = withIntervals(surface.typical[0]);
    const decimals = decimalsFor(state.value - state.confidence_low);
    return { ...surface, ...state, shown: (value) => fixed(value, decimals) };
  });
  const columns = [
    PROPERTY,
    numeric(
      "Recommended",
      (row) => row.value,
      (value, row) => html("b", {}, row.shown(value)),
    ),
    numeric(
      "95 % confidence interval",
      (row) => row.confidence_low,
      (low, row) => `${row.shown(low)}–${row.shown(row.confidence_high)}`,
    ),
    numeric(
      "95 % of new measurements",
      (row) => row.low,
      (low, row) => `${row.shown(low)}–${row.shown(row.high)}`,
    ),
    text("Unit", (row) => unitOf(row.property)),
    ...STATE,
    numeric(
      "Measured over *T* / K",
      (row) => row.temperature_min_k,
      (low, row) => span(low, row.temperature_max_k),
    ),
    numeric(
      "up to *p* / MPa",
      (row) => row.pressure_max_mpa,
      (value) => number(value, 3),
    ),
    numeric("Sources used", (row) => row.n_sources),
  ];
  return table(columns, rows);
}

function estimates({ estimates, critical: [point] }) {
  const columns = [
    text("Method", (row) => nameOf(row.method)),
    numeric(
      `${symbolOf("density")}(${catalog.conventions.room_k} K) / (${unitOf("density")})`,
      (row) => row.value,
      (value) => number(value, 4),
    ),
    numeric(
      "Deviation from measured / %",
      (row) => row.bias_pct,
      (value) => signed(value, 2),
    ),
    numeric(
      "The method's mean error / %",
      (row) => row.method_aad_pct,
      (value) => significant(value, 2),
    ),
    text("Note", (row) => (row.volume_fitted ? "Fitted to this liquid, so no test." : null)),
  ];
  const answered = estimates.filter((row) => row.value != null);
  const critical = point?.critical_temperature_k != null && [
    `*T*_{c} = ${number(point.critical_temperature_k, 4)} K`,
    `*p*_{c} = ${number(point.critical_pressure_mpa, 3)} MPa`,
    `*V*_{c} = ${number(point.critical_volume_cm3_mol, 3)} cm³/mol`,
    `*ω* = ${number(point.acentric_factor, 2)}`,
  ];
  return [
    table(columns, answered),
    critical &&
      note(
        "Hypothetical critical point, from groups (Lydersen–Joback–Reid): ",
        htmlLabel(critical.join(", ")),
        ".",
      ),
  ];
}

export async function liquidPage(name) {
  const liquid = catalog.liquids.get(name);
  if (!liquid) throw new Error(`The warehouse has no liquid ${name}.`);
  const records = await recordsOf([name]);
  const view = (property) => propertyView(liquid, property, records);
  return [
    await identity(liquid),
    recommendedValues(records.recommended),
    tabs("property", propertiesIn(records.datasets), nameOf, view) ??
      note("The warehouse has no measurement of its properties as a liquid."),
    section("h2", "Liquid range", liquidRange(records)),
    await mixturesOf(name),
    section("h2", "Estimates from structure", estimates(records)),
  ];
}
