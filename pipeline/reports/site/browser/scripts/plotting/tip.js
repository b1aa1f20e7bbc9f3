// The tooltip of the point under the pointer.

import { facts, replace } from "report/dom.js";

const GAP = 14;
const element = document.querySelector("#tip");

export function hideTip() {
  element.hidden = true;
}

export function showTip({ clientX, clientY }, pairs) {
  replace(element, facts(pairs)).hidden = false;
  Object.assign(element.style, { left: 0, top: 0 });
  const beside = (at, size, room) =>
    Math.max(0, at + GAP + size < room ? at + GAP : at - GAP - size);
  element.style.left = `${beside(clientX, element.offsetWidth, innerWidth - GAP)}px`;
  element.style.top = `${beside(clientY, element.offsetHeight, innerHeight)}px`;
}
