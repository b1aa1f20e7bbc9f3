// A figure on a page: title, chart, legend, caption and the buttons that save it.

import { actions, button, html, isNarrow, replace } from "report/dom.js";
import { csvButton, save } from "report/download.js";
import { counted } from "report/format.js";
import { htmlLabel, plainLabel } from "report/notation.js";
import { domainOf } from "report/plotting/axes.js";
import { chart, inView, PHONE_SIZE, SIZE, within } from "report/plotting/chart.js";
import { legend } from "report/plotting/legend.js";
import { dragToZoom, hover } from "report/plotting/pointer.js";
import { standaloneSvg } from "report/plotting/standalone.js";

const allPoints = (series) => series.flatMap(({ points = [] }) => points);

function inAxisUnit(description) {
  const { y, series, band } = description;
  if (!y.factor) return description;
  const scaled = (value) => Number((value * y.factor).toPrecision(12));
  const marks = (all) => all?.map((mark) => ({ ...mark, y: scaled(mark.y) }));
  const edge = ({ x, low, high }) => ({ x, low: scaled(low), high: scaled(high) });
  return {
    ...description,
    y: { ...y, focus: y.focus?.map(scaled) },
    series: series.map((one) => ({ ...one, points: marks(one.points), line: marks(one.line) })),
    band: band && { ...band, edges: band.edges.map(edge) },
  };
}

/** Everything, or with `focused` only the axes' focus and the band. */
function viewOf({ x, y, series, band }, focused) {
  const marks = [...allPoints(series), ...series.flatMap(({ line = [] }) => line)];
  const values = (axis, all) => (focused && axis.focus?.length ? axis.focus : all);
  const xs = marks.flatMap(({ x, error }) => (error ? [x - error, x + error] : x));
  const ys = marks.map((mark) => mark.y);
  const across = domainOf(x, [...values(x, xs), band?.from, band?.to]);
  const edges = (band?.edges ?? []).filter((edge) => within(edge.x, across));
  const ends = edges.flatMap(({ low, high }) => [low, high]);
  return { x: across, y: domainOf(y, [...values(y, ys), ...ends]) };
}

function plottedRows({ x, y, series }) {
  const row = (name, kind) => (mark) => ({
    series: name,
    kind,
    ...(mark.name && { name: mark.name }),
    [plainLabel(x.label)]: mark.x,
    [plainLabel(y.label ?? "row")]: y.categories?.[mark.y] ?? mark.y,
  });
  return series.flatMap(({ name, points = [], line = [] }) => [
    ...points.map(row(name, "point")),
    ...line.map(row(name, "line")),
  ]);
}

function figure(description) {
  const { title, subject, caption, series, y } = description;
  const canvas = html("div", { class: "canvas" });
  const range = html("span");
  const name = [subject, title].filter(Boolean).join(": ");
  const initialView = viewOf(description, true);
  let [view, isolated] = [initialView, undefined];

  function draw(newView) {
    view = newView;
    const plot = chart(description, view, isNarrow() ? PHONE_SIZE : SIZE);
    plot.setAttribute("role", "img");
    plot.setAttribute("aria-label", name);
    for (const group of isolated == null ? [] : plot.querySelectorAll("[class*=series-]")) {
      group.classList.toggle("dimmed", !group.classList.contains(`series-${isolated}`));
    }
    if (!y.categories) dragToZoom(plot, draw);
    const hoverable = allPoints(isolated == null ? series : [series[isolated]]);
    hover(
      plot,
      hoverable.filter((point) => inView(point, view)),
    );
    replace(canvas, plot);
    const beyond = allPoints(series).filter((point) => !inView(point, view)).length;
    const showAll = button("Show all", () => draw(viewOf(description, false)));
    replace(
      range,
      beyond > 0 && [` ${counted(beyond, "point")} beyond the axes. `, showAll],
      view !== initialView && [" ", button("Reset the axes", () => draw(initialView))],
    );
  }

  function isolate(index) {
    isolated = index;
    draw(view);
  }

  draw(initialView);
  const saveSvg = () =>
    save(name, "svg", "image/svg+xml", standaloneSvg({ ...description, title: name }, view));
  const buttons = actions(
    button("SVG", saveSvg),
    csvButton("CSV", name, () => plottedRows(description)),
  );
  return html(
    "figure",
    {},
    html("header", {}, html("h4", {}, title), buttons),
    canvas,
    legend(description, isolate),
    html("figcaption", {}, htmlLabel(caption ?? ""), range),
  );
}

/** The descriptions that have something to show, less their empty series. */
export function drawable(descriptions) {
  const filled = ({ points, line }) => points?.length || line?.length > 1;
  return descriptions
    .flat(Infinity)
    .filter(Boolean)
    .map((description) => ({ ...description, series: description.series.filter(filled) }))
    .filter(({ series, withoutPoints }) => (withoutPoints ? series : allPoints(series)).length);
}

/** Figures side by side; null if none has points. `subject` goes into the names of saved files. */
export function figures(subject, ...descriptions) {
  const shown = drawable(descriptions).map((one) => figure({ subject, ...inAxisUnit(one) }));
  return shown.length ? html("div", { class: "figures" }, shown) : null;
}
