// A figure as an SVG file: attributes in place of style sheets, which drawing programs ignore.

import { svg } from "report/dom.js";
import { chart, SIZE } from "report/plotting/chart.js";
import { svgLegend } from "report/plotting/legend.js";
import { INK } from "report/plotting/styles.js";

const COLUMN_MM = 90;
const INSET = 20;
const NOT_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g;

export function standaloneSvg(description, view) {
  const plot = chart(description, view, SIZE);
  plot.querySelector("style").remove();
  const { width, height } = plot.viewBox.baseVal;
  const legend = svgLegend(description, width - INSET);
  legend.items.setAttribute("transform", `translate(${INSET},${height})`);
  const total = height + legend.height;
  const file = svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${total}`,
      width: `${COLUMN_MM}mm`,
      height: `${((COLUMN_MM * total) / width).toFixed(1)}mm`,
      fill: INK,
      color: INK,
      "font-family": "Helvetica, Arial, sans-serif",
      "font-size": 13,
      "text-anchor": "middle",
    },
    svg("title", {}, description.title),
    svg("rect", { width, height: total, fill: "#ffffff" }),
    [...plot.children],
    legend.items,
  );
  const markup = new XMLSerializer().serializeToString(file).replace(NOT_XML, "");
  return `<?xml version="1.0" encoding="UTF-8"?>\n${markup}\n`;
}
