// The brace and the name beside each frame, and beside the heap.

import { element, path } from "../elements";
import type { Brace } from "../engine/protocol";
import { LANES_WIDTH } from "./arrows";
import { type Geometry, ROW_HEIGHT } from "./geometry";

function outline(top: number, bottom: number): string {
  const bend = Math.min(5, (bottom - top) / 4);
  const middle = (top + bottom) / 2;
  const upper = `M${LANES_WIDTH} ${top}q5 0 5 ${bend}V${middle - bend}q0 ${bend} 5 ${bend}`;
  return `${upper}q-5 0 -5 ${bend}V${bottom - bend}q0 ${bend} -5 ${bend}`;
}

export function brace(geometry: Geometry, { title, place, start, end, isCurrent }: Brace): [SVGElement, HTMLElement] {
  const lowest = geometry.at(start);
  const [top, bottom] = [geometry.at(end - 1).top, lowest.top + lowest.height];
  const name = element("div", "", element("b", "", title));
  if (place && bottom - top >= 2 * ROW_HEIGHT) name.append(element("span", "", place));
  name.title = place ? `${title}, ${place}` : title;
  const caption = element("div", isCurrent ? "caption current" : "caption", name);
  caption.style.top = `${top}px`;
  caption.style.height = `${bottom - top}px`;
  return [path(isCurrent ? "brace current" : "brace", outline(top + 2, bottom - 2)), caption];
}
