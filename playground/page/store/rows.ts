// A cell, a fold or a register's marker as elements.

import { button, element } from "../elements";
import type { Cell, Fold, Register } from "../engine/protocol";
import { counted } from "../wording";
import { type Geometry, type Placed, ROW_HEIGHT } from "./geometry";

/** A gap of this height has room to say who will fill it. */
const ROOMY = 6 * ROW_HEIGHT;

const PURPOSES: Record<Register["name"], string> = {
  PC: "program counter: the next instruction",
  SP: "stack pointer: the top of the stack",
  MP: "mark pointer: the first cell of the current frame",
  EP: "extreme stack pointer: the highest cell that the current procedure will use",
  NP: "new pointer: the lowest cell of the heap",
};

function cellBox(cell: Cell): HTMLElement {
  const box = element("div", `box ${cell.role}`, element("span", `name ${cell.arrow ?? ""}`, cell.name));
  box.append(element("span", "value", cell.text));
  box.classList.toggle("begins", cell.begins);
  box.classList.toggle("idle", cell.isIdle);
  box.classList.toggle("changed", cell.isChanged);
  const variable = cell.typeName && `${cell.name}: ${cell.typeName} = ${cell.text}\n`;
  box.title = `${variable}STORE[${cell.address}] = ${cell.bits}`;
  return box;
}

function foldBox(fold: Fold, height: number, unfold: (fold: Fold) => void): HTMLElement {
  const cells = fold.end - fold.start;
  if (fold.hides === "free" || fold.hides === "reserved") {
    const words = [counted(cells, `${fold.hides} cell`)];
    const all = height < ROOMY ? words : ["↓ the heap grows down", ...words, "↑ the stack grows up"];
    return element("div", "box gap", ...all.map((line) => element("span", "", line)));
  }
  const more = fold.frames > 0 ? counted(fold.frames, "more frame") : counted(cells, "more cell");
  const hidden = { record: "saved registers", library: "library frames", live: more }[fold.hides];
  const box = button("box fold", () => unfold(fold), `⋮ ${hidden}`);
  box.title = `Show more of the cells ${fold.start} to ${fold.end - 1}`;
  return box;
}

export function drawRow({ row, top, height }: Placed, unfold: (fold: Fold) => void): HTMLElement {
  const address = element("span", "address", row.is === "cell" ? String(row.address) : "");
  const made = element("div", "row", address, row.is === "cell" ? cellBox(row) : foldBox(row, height, unfold));
  if (row.is === "cell") made.dataset.address = String(row.address);
  made.role = "listitem";
  made.style.top = `${top}px`;
  made.style.height = `${height}px`;
  return made;
}

export function chip({ name, isChanged }: Register, ...more: (Node | string)[]): HTMLElement {
  const made = element("span", isChanged ? "register changed" : "register", element("b", "", name), ...more);
  made.title = `${name}, the ${PURPOSES[name]}`;
  made.dataset.register = name;
  return made;
}

/** Registers that point to one row share an arrow. */
export function markers(geometry: Geometry, registers: Register[]): HTMLElement[] {
  const byHeight = new Map<number, HTMLElement>();
  for (const register of registers.filter(({ name }) => name !== "PC")) {
    const middle = geometry.middle(register.value);
    const marker = byHeight.get(middle) ?? element("div", "marker");
    marker.style.top = `${middle - ROW_HEIGHT / 2}px`;
    marker.prepend(chip(register));
    byHeight.set(middle, marker);
  }
  return [...byHeight.values()];
}
