// Pointer interaction: a tooltip and a link for the nearest point, and dragging a box to zoom.

import { hideTip, showTip } from "report/plotting/tip.js";

const HOVER_RADIUS_PX = 14;
const MIN_ZOOM_BOX_PX = 8;

export function hover(plot, points) {
  const [x, y] = [plot.scale("x"), plot.scale("y")];
  const ring = d3.select(plot).append("circle").attr("fill", "none").attr("stroke", "currentColor");
  ring.attr("pointer-events", "none");
  let tree;

  function leave() {
    ring.attr("r", 0);
    hideTip();
  }

  function nearest(event) {
    tree ??= d3.quadtree(
      points,
      (point) => x.apply(point.x),
      (point) => y.apply(point.y),
    );
    return tree.find(...d3.pointer(event, plot), HOVER_RADIUS_PX);
  }

  function move(event) {
    const point = nearest(event);
    plot.classList.toggle("at-link", Boolean(point?.href));
    if (!point) return leave();
    ring.attr("cx", x.apply(point.x)).attr("cy", y.apply(point.y)).attr("r", 7);
    showTip(event, point.tip());
  }

  function follow(event) {
    const href = nearest(event)?.href;
    if (href) location.hash = href;
  }

  d3.select(plot).on("pointermove pointerdown", move).on("pointerleave", leave).on("click", follow);
}

/** Calls `zoom` with the domains of a dragged box. A finger scrolls the page instead. */
export function dragToZoom(plot, zoom) {
  const [x, y] = [plot.scale("x"), plot.scale("y")];

  function end({ selection }) {
    if (!selection) return;
    const [[left, top], [right, bottom]] = selection;
    if (Math.min(right - left, bottom - top) < MIN_ZOOM_BOX_PX) return layer.call(brush.clear);
    hideTip();
    zoom({ x: [left, right].map(x.invert), y: [bottom, top].map(y.invert) });
  }

  const corners = [
    [x.range[0], y.range[1]],
    [x.range[1], y.range[0]],
  ];
  const brush = d3.brush().extent(corners).touchable(false).on("end", end);
  const layer = d3.select(plot).append("g").call(brush);
}
