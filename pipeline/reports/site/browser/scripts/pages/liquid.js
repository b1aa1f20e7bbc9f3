// A liquid's page.

import { directory, loadDirectory } from "report/directory.js";
import { code, facts, html, note, section } from "report/dom.js";
import { loadResults } from "report/evaluation/answers.js";
import { fixed, number, signed, significant, withUnit } from "report/format.js";
import { address } from "report/links.js";
import { htmlLabel, nameOf, symbolOf, unitOf } from "report/notation.js";
import { mixturesOf } from "report/pages/mixtures.js";
import { propertyView } from "report/pages/property.js";
import { recordsOf } from "report/records.js";
import { catalog, propertiesIn } from "report/store.js";
import { tabs } from "report/widgets/choices.js";
import { quoted } from "report/widgets/commands.js";
import { liquidRange } from "report/widgets/range.js";
import { credit, loadCitations } from "report/widgets/reference.js";
import { structure } from "report/widgets/structure.js";
import { valueSummary } from "report/widgets/summary.js";
import { numeric, table, text } from "report/widgets/table.js";

const subscripted = (formula) =>
  formula.split(/(\d+)/).map((part, n) => (n % 2 ? html("sub", {}, part) : part));

async function identity(liquid) {
  const ion = (side) =>
    html("a", { href: address({ ion: liquid[`${side}_smiles`] }) }, `with this ${side}`);
  const described = [
    html("h1", {}, liquid.liquid),
    liquid.name !== liquid.liquid && html("p", { class: "lead" }, liquid.name),
    facts([
      ["Formula", liquid.formula && subscripted(liquid.formula)],
      ["Molar mass", withUnit(fixed(liquid.molar_mass_g_mol, 2), "g/mol")],
      ["SMILES", liquid.smiles && code(liquid.smiles)],
      ["InChIKey", liquid.inchikey && code(liquid.inchikey)],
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

function estimates({ estimates, critical: [point] }) {
  const columns = [
    text("Method", (row) => nameOf(row.method)),
    numeric(
      `${symbolOf("density")}(${catalog.conventions.room_k} K) / (${unitOf("density")})`,
      (row) => row.value,
      (value) => number(value, 4),
    ),
    numeric(
      "From this workspace's points / %",
      (row) => (row.volume_fitted ? null : row.bias_pct),
      (value) => signed(value, 2),
    ),
    numeric(
      "The method's mean error / %",
      (row) => row.method_aad_pct,
      (value) => significant(value, 2),
    ),
    text("Note", (row) => (row.volume_fitted ? "Fitted to this liquid, so no test." : null)),
  ];
  const critical = point?.critical_temperature_k != null && [
    `*T*_{c} = ${number(point.critical_temperature_k, 4)} K`,
    `*p*_{c} = ${number(point.critical_pressure_mpa, 3)} MPa`,
    `*V*_{c} = ${number(point.critical_volume_cm3_mol, 3)} cm³/mol`,
    `*ω* = ${number(point.acentric_factor, 2)}`,
  ];
  return [
    table(columns, estimates),
    critical &&
      note(
        "Hypothetical critical point, from groups (Lydersen–Joback–Reid): ",
        htmlLabel(critical.join(", ")),
        ".",
      ),
  ];
}

/** The report holds no predicted properties, and none derived from the recommended ones. */
function furtherValues({ liquid, smiles }, { surfaces }) {
  const unmeasured = [...catalog.properties.keys()].filter(
    (key) => !surfaces.some((row) => row.property === key),
  );
  return note(
    code("ionbase get"),
    " also gives derived properties, such as the expansivity.",
    smiles &&
      unmeasured.length > 0 && [
        " It predicts the properties that are missing here:",
        html("br"),
        code(`ionbase get ${unmeasured[0]} ${quoted(liquid)} -T 25C`),
      ],
  );
}

export async function liquidPage(name) {
  const [allResults] = await Promise.all([loadResults(), loadDirectory(), loadCitations()]);
  const [liquid, results] = [directory.get(name), allResults.get(name)];
  if (!liquid) throw new Error(`The warehouse has no liquid ${name}.`);
  const records = catalog.liquids.has(name) ? await recordsOf([name]) : null;
  const properties = propertiesIn([...(records?.datasets ?? []), ...results.surfaces]);
  const view = (property) => propertyView(liquid, property, records, results);
  return [
    await identity(liquid),
    valueSummary(liquid, results),
    furtherValues(liquid, results),
    section("h2", "Properties", tabs("property", properties, nameOf, view)),
    section(
      "h2",
      "Liquid range",
      liquidRange(liquid, results, records?.reported_transitions ?? []),
    ),
    await mixturesOf(name),
    records && section("h2", "Estimates from structure", estimates(records)),
    credit(),
  ];
}
