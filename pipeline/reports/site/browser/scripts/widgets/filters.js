// The quantities of the screening page, each with its limits and its unit.

import { html, replace } from "report/dom.js";
import { currentQuery, keep, remember } from "report/links.js";
import { nameOf } from "report/notation.js";
import { allQuantities } from "report/store.js";
import { chosenUnit, unitMenu } from "report/units.js";
import { convertField, numberField, numberIn } from "report/widgets/conditions.js";

const INITIAL = ["viscosity", "conductivity", "density", "melting_temperature"];

/** Its limits are kept in the address as `viscosity=FROM:TO`. */
function filterRow(quantity, changed, remove) {
  const name = nameOf(quantity);
  const [from = "", to = ""] = currentQuery().get(quantity)?.split(":") ?? [];
  const fields = [
    numberField(`${name} from`, from, update, "from"),
    numberField(`${name} up to`, to, update, "up to"),
  ];

  function update() {
    remember(quantity, fields.map((field) => field.value).join(":"));
    keep(`${quantity}_unit`, chosenUnit(quantity).unit);
    changed();
  }

  const units = unitMenu(quantity, (convert) => {
    for (const field of fields) convertField(field, convert);
    update();
  });
  const label = `Remove ${name.toLowerCase()}`;
  const removal = html(
    "button",
    { type: "button", "aria-label": label, title: label, onclick: remove },
    "×",
  );
  return {
    element: [html("span", { class: "quantity" }, name), fields, html("span", {}, units), removal],
    read() {
      const [min, max] = fields.map((field) => numberIn(field.value));
      return { quantity, unit: chosenUnit(quantity), min, max };
    },
  };
}

/** The form, and `read`, which gives the `filters` for `screen`, or else the `fault`. */
export function filtersForm(changed) {
  const query = currentQuery();
  const limited = allQuantities().filter((quantity) => /[^:]/.test(query.get(quantity) ?? ""));
  const shown = query.get("show")?.split(",") ?? (limited.length ? [] : INITIAL);
  const rows = new Map();
  const grid = html("div", { class: "filters" });
  const adding = html("select", { "aria-label": "Add a property", onchange });

  function add(quantity) {
    function remove() {
      rows.delete(quantity);
      remember(quantity, ":");
      update();
    }
    rows.set(
      quantity,
      filterRow(quantity, () => update(false), remove),
    );
  }

  function onchange() {
    add(adding.value);
    update();
  }

  function draw() {
    const others = allQuantities().filter((quantity) => !rows.has(quantity));
    const options = others.map((value) => html("option", { value }, nameOf(value)));
    replace(adding, html("option", {}, "Add a property…"), options).hidden = !others.length;
    replace(
      grid,
      [...rows.values()].map((row) => row.element),
    );
  }

  function update(rowsChanged = true) {
    remember("show", [...rows.keys()].join(","));
    if (rowsChanged) draw();
    changed();
  }

  function read() {
    const filters = [...rows.values()].map((row) => row.read());
    const faulty = filters.find(({ min, max }) => [min, max].some(Number.isNaN));
    if (!faulty) return { filters };
    const name = nameOf(faulty.quantity).toLowerCase();
    return { fault: `A limit of the ${name} is no number. Write one such as 40 or 1.5.` };
  }

  for (const quantity of new Set([...shown, ...limited])) {
    if (allQuantities().includes(quantity)) add(quantity);
  }
  draw();
  return { element: [grid, adding], read };
}
