// The units that the reader has chosen. own value = factor · (M in kg/mol)^power · value + offset.

import { html } from "report/dom.js";
import { BOUNDS } from "report/format.js";
import { keep, kept } from "report/links.js";
import { nameOf, unitText } from "report/notation.js";
import { catalog } from "report/store.js";

const unitsOf = (quantity) => catalog.units.filter((row) => row.quantity === quantity);

export function chosenUnit(quantity) {
  const [units, wanted] = [unitsOf(quantity), kept(`${quantity}_unit`)];
  return units.find(({ unit }) => unit === wanted) ?? units[0];
}

const factorOf = (unit, liquid) =>
  unit.factor * ((liquid?.molar_mass_g_mol ?? NaN) / 1000) ** unit.molar_mass_power;

// Twelve digits drop the noise of the arithmetic: 25 °C is 298.15 K exactly.
const tidy = (value) => (Number.isFinite(value) ? Number(value.toPrecision(12)) : null);

/** Both give null where the unit needs a molar mass that is not known. */
export const fromUnit = (value, unit, liquid) => tidy(value * factorOf(unit, liquid) + unit.offset);
export const inUnit = (value, unit, liquid) =>
  value == null ? null : tidy((value - unit.offset) / factorOf(unit, liquid));

/** An answer with its numbers in a unit. */
export function converted(answer, unit, liquid) {
  const numbers = ["value", ...BOUNDS].map((name) => [name, inUnit(answer[name], unit, liquid)]);
  const result = { ...answer, ...Object.fromEntries(numbers), unit };
  if (result.value != null || answer.value == null) return result;
  const notes = [`${unit.unit} needs its molar mass, which is not known`];
  return { ...result, basis: "none", notes };
}

/** Calls `changed` with a function that takes a typed number from the old unit to the new. */
export function unitMenu(quantity, changed) {
  const units = unitsOf(quantity);
  let unit = chosenUnit(quantity);
  if (units.length === 1) return unitText(unit.unit);

  function onchange({ target }) {
    const old = unit;
    unit = units[target.selectedIndex];
    keep(`${quantity}_unit`, unit.unit);
    changed((value) => {
      const inNew = inUnit(fromUnit(value, old) ?? undefined, unit);
      return inNew && Number(inNew.toPrecision(8));
    });
    // The view may have been drawn anew.
    document.querySelector(`select[name=${target.name}]`)?.focus();
  }

  const label = `Unit of ${nameOf(quantity).toLowerCase()}`;
  const select = html(
    "select",
    { name: `${quantity}_unit`, class: "unit", "aria-label": label, onchange },
    units.map((row) => html("option", {}, row.unit)),
  );
  select.selectedIndex = units.indexOf(unit);
  return select;
}
