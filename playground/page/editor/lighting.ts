// Lights whole lines of an editor, and brings one into view.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

/** A line, counted from 1, with its class. */
export type Light = [number, string];

const setLights = StateEffect.define<Light[]>();

export const lighting = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lit, { effects, docChanged, newDoc }) {
    const lights = effects.find((effect) => effect.is(setLights))?.value;
    if (!lights) return docChanged ? Decoration.none : lit;
    const there = lights.filter(([line]) => line >= 1 && line <= newDoc.lines);
    const ranges = there.map(([line, name]) => Decoration.line({ class: name }).range(newDoc.line(line).from));
    return Decoration.set(ranges, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function light(view: EditorView, lights: Light[], shown?: number): void {
  const effects: StateEffect<unknown>[] = [setLights.of(lights)];
  if (shown !== undefined && shown >= 1 && shown <= view.state.doc.lines) {
    const yMargin = view.scrollDOM.clientHeight / 4;
    effects.push(EditorView.scrollIntoView(view.state.doc.line(shown).from, { yMargin }));
  }
  view.dispatch({ effects });
}
