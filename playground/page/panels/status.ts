// One sentence on where the run stands.

import { part } from "../elements";
import type { Absence } from "../engine/driver";
import type { View } from "../engine/protocol";
import { counted, prose } from "../wording";

const ABSENCES: Record<Absence, string> = {
  edited: "Compiling…",
  compiling: "Still compiling…",
  refused: "The program cannot run: see the errors",
  abandoned: "The compilation was stopped",
  crashed: "The run was lost",
};

function sentence({ status, line, task, steps, earliest, fault }: View): string {
  const place = (line === null ? "" : ` at line ${line}`) + (task === null ? "" : ` of the task \`${task}\``);
  switch (status) {
    case "running":
      return "Running…";
    case "waiting":
      return `Waiting for input${place}`;
    case "breakpoint":
      return `Breakpoint${place}`;
    case "done":
      return "The program has ended";
    case "trapped":
      return `Trap${place}: ${fault?.message ?? ""}`;
    case "paused":
      if (steps === 0) return "Ready: run it, or take a step";
      return `Paused${place}${steps === earliest ? ". No earlier step is kept" : ""}`;
  }
}

export function showStatus(view: View | Absence): void {
  const isAbsent = typeof view === "string";
  const [status, text] = [part("status"), isAbsent ? ABSENCES[view] : sentence(view)];
  document.body.dataset.status = isAbsent ? view : view.status;
  if (status.title !== text) status.replaceChildren(...prose(text));
  status.title = text;
  part("steps").textContent = isAbsent || view.steps === 0 ? "" : `${counted(view.steps, "instruction")} run`;
}
