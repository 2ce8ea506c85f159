// The buttons that run the program, and their keys.

import { part } from "../elements";
import type { Absence, Driver } from "../engine/driver";
import type { Command, View } from "../engine/protocol";

/** By the id of each button. Its key is in its `aria-keyshortcuts`. */
const COMMANDS: Record<string, Command> = {
  run: { ask: "go", goal: "run" },
  restart: { ask: "restart" },
  "instruction-back": { ask: "back", goal: "instruction" },
  instruction: { ask: "go", goal: "instruction" },
  "line-back": { ask: "back", goal: "line" },
  line: { ask: "go", goal: "line" },
  over: { ask: "go", goal: "over" },
  out: { ask: "go", goal: "out" },
};

function keyName({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  return [(ctrlKey || metaKey) && "Control", altKey && "Alt", shiftKey && "Shift", key].filter(Boolean).join("+");
}

function isPossible(id: string, view: View | Absence): boolean {
  if (typeof view === "string") return view === "compiling" ? id === "run" : view !== "refused";
  if (COMMANDS[id]?.ask === "back") return view.steps > view.earliest;
  return id === "run" || id === "restart" || !hasEnded(view);
}

function hasEnded(view: View | Absence): boolean {
  return typeof view !== "string" && (view.status === "done" || view.status === "trapped");
}

function isUnderWay(view: View | Absence): boolean {
  return typeof view === "string" ? view === "compiling" : view.status === "running";
}

function runLabel(view: View | Absence): string {
  if (isUnderWay(view)) return "Stop";
  if (hasEnded(view)) return "Run again";
  return typeof view !== "string" && view.steps > 0 ? "Continue" : "Run";
}

export class Controls {
  private view: View | Absence = "edited";

  constructor(
    private readonly driver: Driver,
    toggleBreakpoint: () => void,
  ) {
    const actions = new Map([["F9", toggleBreakpoint]]);
    for (const [id, command] of Object.entries(COMMANDS)) {
      const [button, act] = [part(id), () => this.act(id, command)];
      const key = button.getAttribute("aria-keyshortcuts") ?? "";
      button.title += ` (${key.replace("Control", "Ctrl")})`;
      button.addEventListener("click", act);
      actions.set(key, act);
    }
    const onKey = (event: KeyboardEvent) => {
      const act = actions.get(keyName(event));
      if (!act) return;
      event.preventDefault();
      event.stopPropagation();
      // A key that is held down must not run ahead of the picture.
      if (!event.repeat || !driver.isBusy) act();
    };
    addEventListener("keydown", onKey, { capture: true });
  }

  /** A button that cannot be used is not `disabled`, since it would lose the focus. */
  show(view: View | Absence): void {
    this.view = view;
    for (const id of Object.keys(COMMANDS)) part(id).ariaDisabled = String(!isPossible(id, view));
    const label = runLabel(view);
    if (part("run-label").textContent !== label) part("run-label").textContent = label;
    part("run").classList.toggle("stops", isUnderWay(view));
  }

  private act(id: string, command: Command): void {
    // What is shown is out of date while a request is on its way, and the engine ignores what it cannot do.
    if (!isPossible(id, this.view) && (!this.driver.isBusy || this.view === "compiling")) return;
    if (id === "run" && isUnderWay(this.view)) {
      this.driver.stop();
      return;
    }
    if (id === "run" && hasEnded(this.view) && !this.driver.isBusy) this.driver.send({ ask: "restart" });
    this.driver.send(command);
  }
}
