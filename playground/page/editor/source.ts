// The editor of the program.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { part } from "../elements";
import type { Language, Problem } from "../engine/protocol";
import { type Breakpoint, breakpointLines, breakpoints, setBreakpoints } from "./breakpoints";
import { light, lighting } from "./lighting";
import { syntax } from "./syntax";

export interface SourceListener {
  edited(): void;
  toggled(): void;
  /** The user has put the cursor on a line. */
  pointed(line: number): void;
}

export class SourceEditor {
  private readonly view = new EditorView({ parent: part("source") });
  private readonly language = new Compartment();
  private litLine: number | null = null;

  constructor(private readonly listener: SourceListener) {}

  get text(): string {
    return this.view.state.doc.toString();
  }

  get breakpoints(): number[] {
    return breakpointLines(this.view.state);
  }

  open(text: string, language: Language, lines: number[]): void {
    const mousedown = (view: EditorView, block: { from: number }) => {
      this.toggleBreakpoint(view.state.doc.lineAt(block.from).number);
      return true;
    };
    const extensions = [
      lineNumbers({ domEventHandlers: { mousedown } }),
      breakpoints,
      lighting,
      history(),
      bracketMatching(),
      highlightSpecialChars(),
      EditorState.tabSize.of(8),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      this.language.of(syntax(language)),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of(({ docChanged, selectionSet }) => {
        if (docChanged) queueMicrotask(() => this.listener.edited());
        else if (selectionSet) this.listener.pointed(this.cursorLine());
      }),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.scrollDOM.scrollTop = 0;
    this.setBreakpoints(lines.map((line) => ({ line, hasCode: true })));
  }

  setLanguage(language: Language): void {
    this.view.dispatch({ effects: this.language.reconfigure(syntax(language)) });
  }

  setBreakpoints(all: Breakpoint[]): void {
    this.view.dispatch({ effects: setBreakpoints.of(all) });
  }

  toggleBreakpoint(line = this.cursorLine()): void {
    const lines = new Set(this.breakpoints);
    if (!lines.delete(line)) lines.add(line);
    this.setBreakpoints(Array.from(lines, (line) => ({ line, hasCode: true })));
    this.listener.toggled();
  }

  /** With `follow`, a line that was not lit before is brought into view. */
  light(line: number | null, className: string, follow: boolean): void {
    const shown = follow && line !== null && line !== this.litLine ? line : undefined;
    this.litLine = follow ? line : null;
    light(this.view, line === null ? [] : [[line, className]], shown);
  }

  mark(problems: Problem[]): void {
    const marks = problems.flatMap(({ span, message, help }) =>
      span ? [{ from: span[0], to: span[1], severity: "error" as const, message: [message, ...help].join("\n") }] : [],
    );
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  lineAt(offset: number): number {
    return this.view.state.doc.lineAt(this.within(offset)).number;
  }

  select([from, to]: [number, number]): void {
    this.view.dispatch({ selection: { anchor: this.within(from), head: this.within(to) }, scrollIntoView: true });
    this.view.focus();
  }

  private within(offset: number): number {
    return Math.min(offset, this.view.state.doc.length);
  }

  private cursorLine(): number {
    return this.lineAt(this.view.state.selection.main.head);
  }
}
