// Colours and marker shapes. Neighbours differ in both, so that figures read in grey too.

// Okabe and Ito's colours for the colour-blind, less the yellow, which is faint on white.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];

function rotated(symbol, degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
  const rotate = (x, y) => [x * cos - y * sin, x * sin + y * cos];
  const pen = (path) => ({
    moveTo: (x, y) => path.moveTo(...rotate(x, y)),
    lineTo: (x, y) => path.lineTo(...rotate(x, y)),
    closePath: () => path.closePath(),
  });
  return { draw: (path, size) => symbol.draw(pen(path), size) };
}

// Eleven shapes and seven colours make 77 markers.
const SHAPES = [
  d3.symbolCircle,
  d3.symbolSquare,
  d3.symbolTriangle,
  d3.symbolDiamond,
  rotated(d3.symbolTriangle, 180),
  d3.symbolCross,
  d3.symbolStar,
  rotated(d3.symbolTriangle, 90),
  rotated(d3.symbolCross, 45),
  rotated(d3.symbolTriangle, 270),
  d3.symbolWye,
];

export const INK = "#111111";
export const BAND = "#e1e6ea";
export const OTHERS = { colour: "#98a1a8", shape: d3.symbolCircle };

/** The marker of the n-th series; once all are taken, that of the others. */
export function marker(n) {
  if (n >= COLOURS.length * SHAPES.length) return OTHERS;
  return { colour: COLOURS[n % COLOURS.length], shape: SHAPES[n % SHAPES.length] };
}

/** The marker of the n-th of some ordered series, such as isotherms, from dark to light. */
export const graded = (n, total) => ({
  colour: d3.interpolateViridis((0.85 * n) / Math.max(1, total - 1)),
  shape: SHAPES[n % SHAPES.length],
});
