// Molar volume against the length of the cation's longest alkyl chain.

import { fixed } from "report/format.js";
import { axisOf } from "report/notation.js";
import { marker } from "report/plotting/styles.js";
import { catalog } from "report/store.js";

const FEWEST_MEMBERS = 3; // Two points always lie on a line.

export const familyOf = (liquid) => liquid.series && `${liquid.series} ${liquid.anion_smiles}`;

function straightLine(points) {
  const [x0, y0] = [d3.mean(points, ({ x }) => x), d3.mean(points, ({ y }) => y)];
  const slope =
    d3.sum(points, ({ x, y }) => (x - x0) * (y - y0)) / d3.sum(points, ({ x }) => (x - x0) ** 2);
  return {
    slope,
    line: d3.extent(points, ({ x }) => x).map((x) => ({ x, y: y0 + slope * (x - x0) })),
  };
}

/** `volumes` are rows with a liquid and its molar_volume; `origin` says whose they are. */
export function homologueFigure(volumes, origin) {
  const members = volumes
    .map(({ liquid, molar_volume }) => ({ ...catalog.liquids.get(liquid), molar_volume }))
    .filter((member) => member.series && member.molar_volume);
  const families = [
    ...d3
      .group(
        d3.sort(members, (member) => member.carbons),
        familyOf,
      )
      .values(),
  ];
  const long = families.filter(
    (family) => new Set(family.map((member) => member.carbons)).size >= FEWEST_MEMBERS,
  );
  const series = long.map((family, n) => {
    const points = family.map(({ liquid, carbons, molar_volume }) => ({
      x: carbons,
      y: molar_volume,
      tip: () => [
        ["Liquid", liquid],
        ["Molar volume", `${molar_volume} cm³/mol`],
        ["From", origin],
      ],
    }));
    const { slope, line } = straightLine(points);
    const name = `${family[0].liquid} to ${family.at(-1).liquid}: ${fixed(slope, 1)} cm³/mol per CH₂`;
    return { name, ...marker(n), points, line };
  });
  return {
    title: "Molar volume against chain length",
    caption: `At ${catalog.conventions.room_k} K and atmospheric pressure, where that was measured; least-squares lines.`,
    x: { label: "Carbon atoms in the alkyl chain, *n*", whole: true },
    y: axisOf("molar_volume"),
    series,
  };
}
