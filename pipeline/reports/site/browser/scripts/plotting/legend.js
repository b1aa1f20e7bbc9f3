// A figure's legend: as buttons on the page, and as SVG in a saved file.

import { button, html, replace, svg } from "report/dom.js";
import { shortened } from "report/format.js";
import { BAND } from "report/plotting/styles.js";

const INITIAL_ENTRIES = 12;
const COLUMNS = 6;
const ROW_HEIGHT = 16;
const CHARACTER_WIDTH = 6.2;
const LONGEST_NAME = 80;

/** Each series that has a name, with the glyph that stands for it, about the origin. */
function entriesOf({ series, band }) {
  function glyph({ points, colour, shape, dashed }) {
    if (!points)
      return svg("path", {
        d: "M-7,0H7",
        stroke: colour,
        "stroke-width": 1.5,
        "stroke-dasharray": dashed ? "4 2" : null,
      });
    const fill = points.every((point) => point.hollow) ? "none" : colour;
    return svg("path", { d: d3.symbol(shape, 40)(), fill, stroke: colour });
  }
  const entries = series.map((one, index) => ({
    index,
    name: one.name,
    citedAs: one.citedAs,
    glyph: glyph(one),
    line: !one.points,
  }));
  const shade = band
    ? [{ name: band.name, glyph: svg("path", { d: "M-7,-5h14v10h-14z", fill: BAND }) }]
    : [];
  const named = entries.filter((entry) => entry.name);
  return [
    ...named.filter((entry) => entry.line),
    ...shade,
    ...named.filter((entry) => !entry.line),
  ];
}

/** A click on an entry calls `isolate` with its series' index, and a second click with none. */
export function legend(description, isolate) {
  let chosen;
  const entries = entriesOf(description);
  const buttons = entries.map(({ index, name, glyph }) => {
    const swatch = svg(
      "svg",
      { class: "swatch", viewBox: "-7 -7 14 14", width: 14, height: 14 },
      glyph,
    );
    return button([swatch, name], () => {
      chosen = chosen === index ? undefined : index;
      buttons.forEach(
        (one, n) => (one.ariaPressed = chosen != null && entries[n].index === chosen),
      );
      isolate(chosen);
    });
  });
  const element = html("div", { class: "legend" });
  const hidden = buttons.length - INITIAL_ENTRIES;
  const more = button(html("i", {}, `and ${hidden} more`), () => replace(element, buttons));
  return replace(element, hidden > 2 ? [buttons.slice(0, INITIAL_ENTRIES), more] : buttons);
}

/** The legend in columns that fill `width`, and its height. A long name spans several columns. */
export function svgLegend(description, width) {
  let [column, row] = [0, 0];
  const entries = entriesOf(description);
  const isUnique = (cited) => entries.filter(({ citedAs }) => citedAs === cited).length === 1;
  const items = entries.map(({ name, citedAs, glyph }) => {
    const text = shortened(citedAs && isUnique(citedAs) ? citedAs : name, LONGEST_NAME);
    const taken = Math.ceil(((22 + CHARACTER_WIDTH * text.length) * COLUMNS) / width);
    if (column > 0 && column + taken > COLUMNS) [column, row] = [0, row + 1];
    const transform = `translate(${8 + (column * width) / COLUMNS},${ROW_HEIGHT * (row + 0.7)})`;
    column += taken;
    return svg("g", { transform }, glyph, svg("text", { x: 12, y: 4 }, text));
  });
  return {
    items: svg("g", { "font-size": 11.5, "text-anchor": "start" }, items),
    height: ROW_HEIGHT * (row + 1.5),
  };
}
