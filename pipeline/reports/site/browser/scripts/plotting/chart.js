// Draws a figure's description with Observable Plot.
//
// A description has a title, a caption, the axes x and y (see axes.js), and these:
//   series  [{name, citedAs, colour, shape, points, line, dashed}]; a line is [{x, y}]
//           `citedAs` replaces the name in a saved figure
//           a point is {x, y, hollow, error, tip, name, href}; `error` is a bar in x; `tip()` gives
//           pairs; a click leads to `href`
//   withoutPoints   its lines are worth drawing on their own
//   band    {name, edges: [{x, low, high}]}, or {name, from, to} for an upright one

import { axisLabel, ticksOf } from "report/plotting/axes.js";
import { BAND, INK } from "report/plotting/styles.js";

export const SIZE = { width: 560, height: 380 };
export const PHONE_SIZE = { width: 370, height: 290 };
const MIN_NODE_DISTANCE = 0.005; // as a share of the axis
const X_TICK_SPACING = 75;
const [MIN_TICKS, Y_TICKS] = [3, 6];
const ROW_HEIGHT = 22;
const CHARACTER_WIDTH = 7.2;
const MARGINS = { marginTop: 10, marginRight: 14, marginBottom: 48 };

export const within = (value, domain) => d3.min(domain) <= value && value <= d3.max(domain);
export const inView = (point, view) => within(point.x, view.x) && within(point.y, view.y);

function bandMark(band) {
  if (band.edges?.length === 1) {
    return Plot.ruleX(band.edges, {
      x: "x",
      y1: "low",
      y2: "high",
      stroke: BAND,
      strokeWidth: 40,
      clip: true,
    });
  }
  const look = { fill: BAND, clip: true, className: "band" };
  const area = { x: "x", y1: "low", y2: "high", curve: "monotone-x" };
  if (band.edges) return Plot.areaY(band.edges, { ...area, ...look });
  return Plot.rectX([band], { x1: "from", x2: "to", ...look });
}

/** In order, and without repeated or nearly repeated abscissae, at which a spline would wave. */
function nodesOf(line, [left, right]) {
  const nodes = [];
  for (const node of d3.sort(line, ({ x }) => x)) {
    const isNear = node.x - nodes.at(-1)?.x < MIN_NODE_DISTANCE * (right - left);
    if (!isNear) nodes.push(node);
  }
  return nodes;
}

function lineMark({ line, colour, dashed }, index, view) {
  return Plot.line(nodesOf(line, view.x), {
    x: "x",
    y: "y",
    curve: "monotone-x",
    stroke: colour,
    strokeWidth: 1.2,
    strokeDasharray: dashed ? "5 4" : null,
    clip: true,
    className: `line series-${index}`,
  });
}

function pointMarks({ points = [], colour, shape }, index, view, radius) {
  const shown = points.filter((point) => inView(point, view));
  const className = `series-${index}`;
  const look = {
    x: "x",
    y: "y",
    symbol: shape,
    r: radius,
    stroke: colour,
    className: `points ${className}`,
  };
  const bar = {
    y: "y",
    x1: (p) => p.x - p.error,
    x2: (p) => p.x + p.error,
    stroke: colour,
    clip: true,
    className,
  };
  const some = (test, mark, options) =>
    shown.some(test) ? mark(shown.filter(test), options) : null;
  return [
    some((point) => point.error, Plot.ruleY, bar),
    some((point) => point.hollow, Plot.dot, { ...look, fill: "none", strokeWidth: 1 }),
    some((point) => !point.hollow, Plot.dot, {
      ...look,
      fill: colour,
      fillOpacity: 0.8,
      strokeWidth: 0.6,
    }),
  ];
}

/** The SVG element of a description, within the domains `view.x` and `view.y`. */
export function chart({ x, y, series, band }, view, size) {
  const up = ticksOf(y, view.y, Y_TICKS);
  const longest = d3.max(up.ticks, (tick) => up.format(tick).length) ?? 0;
  const marginLeft = Math.max(5, longest) * CHARACTER_WIDTH + (y.label ? 36 : 12);
  const room = Math.floor((size.width - marginLeft) / X_TICK_SPACING);
  const across = ticksOf(x, view.x, Math.max(MIN_TICKS, room));
  const height = y.categories ? Math.max(190, 70 + ROW_HEIGHT * y.categories.length) : size.height;
  const total = d3.sum(series, ({ points = [] }) => points.length);
  const radius = total > 600 ? 2.4 : total > 60 ? 3 : 4;
  const inward = { tickSize: -5, tickPadding: 12 };
  const rule = { stroke: INK, strokeWidth: 0.8, clip: true };
  const scale = (axis, domain) => ({ type: axis.log ? "log" : "linear", domain, label: null });
  const plot = Plot.plot({
    width: size.width,
    height,
    marginLeft,
    ...MARGINS,
    style: { color: INK, fontSize: "13px", fontFamily: "Helvetica, Arial, sans-serif" },
    x: scale(x, view.x),
    y: scale(y, view.y),
    marks: [
      band && bandMark(band),
      x.rule == null ? null : Plot.ruleX([x.rule], rule),
      y.rule == null ? null : Plot.ruleY([y.rule], rule),
      // The first series matters most, so it lies on top.
      series.map((one, index) => pointMarks(one, index, view, radius)).reverse(),
      series.map((one, index) => one.line && lineMark(one, index, view)),
      Plot.axisX(across.ticks, { text: across.format, ...inward }),
      Plot.axisY(up.ticks, { text: up.format, ...inward }),
      Plot.frame(),
    ],
  });
  const middle = (name) => d3.mean(plot.scale(name).range);
  plot.append(axisLabel(x, middle("x"), height - 9, 0), axisLabel(y, 15, middle("y"), -90));
  return plot;
}
