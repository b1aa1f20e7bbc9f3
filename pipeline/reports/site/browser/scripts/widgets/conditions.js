// The temperature and the pressure at which a page gives its values.

import { html } from "report/dom.js";
import { keep, kept } from "report/links.js";
import { nameOf } from "report/notation.js";
import { constants } from "report/store.js";
import { chosenUnit, fromUnit, inUnit, unitMenu } from "report/units.js";

/** The number that a text holds, with a decimal point; NaN for any other text, null for none. */
export function numberIn(text) {
  const typed = text.trim().replace("−", "-");
  if (!typed) return null;
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(typed) ? Number(typed) : NaN;
}

// A field of the type `number` would read 1,5 as 15 in some languages.
export const numberField = (label, value, oninput, placeholder) =>
  html("input", { class: "amount", "aria-label": label, value, placeholder, oninput });

export function convertField(field, convert) {
  const value = numberIn(field.value);
  if (Number.isFinite(value)) field.value = convert(value) ?? "";
}

function condition(quantity, key, initial, changed, placeholder) {
  function update() {
    keep(key, field.value);
    keep(`${quantity}_unit`, chosenUnit(quantity).unit);
    changed();
  }

  const field = numberField(nameOf(quantity), kept(key) ?? initial, update, placeholder);
  const units = unitMenu(quantity, (convert) => {
    convertField(field, convert);
    update();
  });
  return {
    element: html("div", {}, html("label", {}, html("span", {}, nameOf(quantity)), field), units),
    read() {
      const typed = numberIn(field.value);
      return typed == null ? null : (fromUnit(typed, chosenUnit(quantity)) ?? NaN);
    },
  };
}

/** The form, and `read`, which gives {t, p} in K and MPa, or else the `fault`. */
export function conditionsForm(changed) {
  const room = inUnit(constants.ROOM_K, chosenUnit("temperature"));
  const temperature = condition("temperature", "T", room, changed);
  const pressure = condition("pressure", "p", "", changed, "1 atm");

  function read() {
    const [t, p] = [temperature.read(), pressure.read() ?? constants.STANDARD_PRESSURE_MPA];
    if (!(t > 0)) return { fault: "Give a temperature above absolute zero, such as 25 or 298.15." };
    if (!(p >= 0)) return { fault: "Give a pressure that is not negative, such as 0.5, or none." };
    return { t, p };
  }

  const element = html("div", { class: "conditions" }, temperature.element, pressure.element);
  return { element, read };
}
