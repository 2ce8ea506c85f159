// The panel that draws STORE, and keeps the top of the stack in sight.

import { byId, element, part } from "../elements";
import type { Fold, Picture, Register } from "../engine/protocol";
import { grouped } from "../wording";
import { arrows } from "./arrows";
import { brace } from "./braces";
import { Geometry, ROW_HEIGHT } from "./geometry";
import { chip, drawRow, markers } from "./rows";

/** So many cells of the heap are kept in sight, if there is room. */
const HEAP_IN_SIGHT = 6;

export class StorePanel {
  private readonly scroller = part("store");
  private readonly figure = part("figure");
  private drawn: { picture: Picture; geometry: Geometry } | null = null;

  constructor(private readonly unfold: (fold: Fold) => void) {
    new ResizeObserver(() => this.drawn && this.draw(this.drawn.picture, true)).observe(this.scroller);
  }

  /** With `follow` it scrolls to where the run is at work. */
  draw(picture: Picture, follow: boolean): void {
    const { scroller, figure } = this;
    const geometry = new Geometry(picture, scroller.clientHeight);
    const fromBottom = this.drawn ? this.drawn.geometry.height - scroller.scrollTop : 0;
    const hadFocus = figure.contains(document.activeElement);
    const braces = picture.braces.map((each) => brace(geometry, each));
    figure.style.height = `${geometry.height}px`;
    figure.style.setProperty("--digits", String(String(picture.cells - 1).length));
    part("cells").replaceChildren(...geometry.rows.map((row) => drawRow(row, this.unfold)).reverse());
    part("notes").replaceChildren(...markers(geometry, picture.registers), ...braces.map(([, caption]) => caption));
    byId("lines", SVGSVGElement).replaceChildren(...arrows(geometry, picture.cells), ...braces.map(([line]) => line));
    scroller.scrollTop = geometry.height - fromBottom;
    if (hadFocus) scroller.focus({ preventScroll: true });
    this.drawn = { picture, geometry };
    this.summarise(picture);
    if (!follow) return;
    for (const address of sights(picture)) this.bringIntoView(address);
  }

  /** Scrolls to a cell, and outlines it until the next picture. */
  point(address: number): void {
    this.bringIntoView(address);
    this.figure.querySelector(`[data-address="${address}"]`)?.classList.add("found");
  }

  private bringIntoView(address: number): void {
    const { top, height } = this.drawn?.geometry.at(address) ?? { top: 0, height: 0 };
    const lowest = top + height + ROW_HEIGHT / 2 - this.scroller.clientHeight;
    this.scroller.scrollTop = Math.min(Math.max(this.scroller.scrollTop, lowest), top - ROW_HEIGHT / 2);
  }

  /** The registers, and all of STORE to scale. */
  private summarise(picture: Picture): void {
    const values = picture.registers.map((each) => chip(each, element("span", "", String(each.value))));
    part("registers").replaceChildren(...values);
    const heap = picture.cells - register(picture, "NP");
    for (const [name, cells] of [["stack", picture.stackEnd] as const, ["heap", heap] as const]) {
      part(`${name}-share`).style.width = cells > 0 ? `max(3px, ${(100 * cells) / picture.cells}%)` : "0";
      part(`${name}-cells`).textContent = grouped(cells);
    }
  }
}

function register(picture: Picture, name: Register["name"]): number {
  return picture.registers.find((each) => each.name === name)?.value ?? 0;
}

/** The addresses to show, as far as they fit. Each matters more than those before it. */
function sights(picture: Picture): number[] {
  const np = register(picture, "NP");
  const heap = np < picture.cells ? [np + HEAP_IN_SIGHT] : [];
  const changed = picture.rows.flatMap((row) => (row.is === "cell" && row.isChanged ? [row.address] : []));
  const top = Math.max(0, register(picture, "SP"));
  return [-1, register(picture, "EP"), ...heap, register(picture, "MP"), ...changed.slice(0, 1), top];
}
