// One quantity against another, a point for each liquid.

import { counted, toInterval, withUnit } from "report/format.js";
import { address } from "report/links.js";
import { labelIn, nameOf, unitText } from "report/notation.js";
import { marker, OTHERS } from "report/plotting/styles.js";
import { catalog } from "report/store.js";
import { chosenUnit } from "report/units.js";

const NAMED_ANIONS = 7; // as many as there are colours

const axis = (quantity) => ({
  label: labelIn(quantity, chosenUnit(quantity).unit),
  log: Boolean(catalog.properties.get(quantity)?.log_axis),
});

const told = (one) => [
  nameOf(one.property),
  `${withUnit(toInterval(one, "value"), unitText(one.unit.unit))}, ${one.basis}`,
];

function mark({ liquid, answers }, x, y) {
  const both = [answers[x], answers[y]];
  return {
    x: answers[x].value,
    y: answers[y].value,
    name: liquid.liquid,
    hollow: both.some(({ basis }) => basis !== "measured"),
    href: address({ liquid: liquid.liquid }),
    tip: () => [["Liquid", liquid.liquid], ...both.map(told)],
  };
}

/** `rows` are those of `screen`, and `x` and `y` quantities. */
export function screeningFigure(rows, x, y) {
  const shown = rows.filter(({ answers }) => answers[x].value != null && answers[y].value != null);
  const anionOf = ({ liquid }) => liquid.anion;
  const commonest = d3.groupSort(shown.filter(anionOf), (group) => -group.length, anionOf);
  const named = commonest.slice(0, NAMED_ANIONS);
  const points = (test) => shown.filter((row) => test(anionOf(row))).map((row) => mark(row, x, y));
  return {
    title: `${nameOf(y)} against ${nameOf(x).toLowerCase()}`,
    caption:
      `${counted(shown.length, "liquid")} with both values, by anion. ` +
      "Click a point for its liquid. An open marker has an extrapolated value.",
    x: axis(x),
    y: axis(y),
    series: [
      ...named.map((name, n) => ({ name, ...marker(n), points: points((one) => one === name) })),
      { name: "Other anions", ...OTHERS, points: points((one) => !named.includes(one)) },
    ],
  };
}
