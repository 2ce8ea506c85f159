// The program's P-code, with each instruction's code address in the margin.

import { EditorState } from "@codemirror/state";
import { EditorView, GutterMarker, gutter, highlightSpecialChars } from "@codemirror/view";
import { part } from "../elements";
import type { ListingRow } from "../engine/protocol";
import { type Light, light, lighting } from "./lighting";
import { syntax } from "./syntax";

/** No more instructions of one source line are lit. */
const MOST_LIT = 2000;

class Address extends GutterMarker {
  constructor(private readonly number: number) {
    super();
  }

  override eq(other: Address): boolean {
    return this.number === other.number;
  }

  override toDOM(): Node {
    return document.createTextNode(String(this.number));
  }
}

export class Listing {
  private readonly view = new EditorView({ parent: part("listing") });
  /** The row of each instruction, and the rows of each source line, counted from 1. */
  private rowOf: number[] = [];
  private rowsOfLine = new Map<number, number[]>();
  private lights: Light[] = [];
  private followed: number | undefined;

  open(rows: ListingRow[]): void {
    this.rowOf = [];
    this.rowsOfLine = new Map();
    this.followed = undefined;
    rows.forEach(({ number, line }, index) => {
      if (number !== null) this.rowOf[number] = index + 1;
      if (line === null) return;
      const others = this.rowsOfLine.get(line) ?? [];
      if (others.length < MOST_LIT) others.push(index + 1);
      this.rowsOfLine.set(line, others);
    });
    const extensions = [
      gutter({
        class: "cm-lineNumbers",
        initialSpacer: () => new Address(this.rowOf.length),
        lineMarker(view, block) {
          const number = rows[view.state.doc.lineAt(block.from).number - 1]?.number ?? null;
          return number === null ? null : new Address(number);
        },
      }),
      lighting,
      highlightSpecialChars(),
      syntax("pcode"),
      EditorView.editable.of(false),
      EditorView.contentAttributes.of({ "aria-label": "P-code", "aria-readonly": "true", tabindex: "0" }),
    ];
    this.view.setState(EditorState.create({ doc: rows.map(({ text }) => text).join("\n"), extensions }));
  }

  /** Lights an instruction, and more faintly the others of its source line. */
  light(instruction: number | null, line: number | null, className: string): void {
    const row = instruction === null ? undefined : this.rowOf[instruction];
    this.lights = this.linesOf(line, "same-line").filter(([other]) => other !== row);
    if (row !== undefined) this.lights.push([row, className]);
    light(this.view, this.lights, row === this.followed ? undefined : row);
    this.followed = row;
  }

  /** Shows the instructions of a source line. */
  point(line: number): void {
    const pointed = this.linesOf(line, "pointed");
    light(this.view, [...this.lights, ...pointed], pointed[0]?.[0]);
  }

  private linesOf(line: number | null, className: string): Light[] {
    return (line === null ? [] : (this.rowsOfLine.get(line) ?? [])).map((row) => [row, className]);
  }
}
