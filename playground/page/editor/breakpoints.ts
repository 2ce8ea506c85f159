// The dots in the editor's margin. They stay with their lines while the text is edited.

import { type EditorState, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { GutterMarker, lineNumberMarkers } from "@codemirror/view";

export interface Breakpoint {
  line: number;
  /** Whether there is code to stop at. */
  hasCode: boolean;
}

class Dot extends GutterMarker {
  constructor(override elementClass: string) {
    super();
  }
}

const FULL = new Dot("breakpoint");
const HOLLOW = new Dot("breakpoint hollow");

export const setBreakpoints = StateEffect.define<Breakpoint[]>();

export const breakpoints = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty as RangeSet<Dot>,
  update(dots, { effects, changes, docChanged, newDoc }) {
    const given = effects.find((effect) => effect.is(setBreakpoints))?.value;
    if (!given && !docChanged) return dots;
    const byStart = new Map<number, Dot>();
    for (const { line, hasCode } of given ?? []) {
      if (line <= newDoc.lines) byStart.set(newDoc.line(line).from, hasCode ? FULL : HOLLOW);
    }
    for (const dot = dots.iter(); dot.value && !given; dot.next()) {
      if (changes.touchesRange(dot.from) === "cover") continue;
      byStart.set(newDoc.lineAt(changes.mapPos(dot.from, 1)).from, dot.value);
    }
    return RangeSet.of(
      Array.from(byStart, ([start, dot]) => dot.range(start)),
      true,
    );
  },
  provide: (field) => lineNumberMarkers.from(field),
});

export function breakpointLines(state: EditorState): number[] {
  const lines = [];
  for (const dot = state.field(breakpoints).iter(); dot.value; dot.next()) {
    lines.push(state.doc.lineAt(dot.from).number);
  }
  return lines;
}
