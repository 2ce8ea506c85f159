// The list of what keeps a program from running. Each entry leads to its place.

import type { SourceEditor } from "../editor/source";
import { button, element, part } from "../elements";
import type { Problem } from "../engine/protocol";
import { grouped, inPage, prose } from "../wording";

export function showProblems(problems: Problem[], editor: SourceEditor, setCells: (cells: number) => void): void {
  const entry = ({ message, help, span, cellsNeeded }: Problem) => {
    const words = element(
      "div",
      "",
      ...prose(message),
      ...help.map((line) => element("p", "", ...prose(inPage(line)))),
    );
    const made = element("li", "", words);
    if (span) made.prepend(button("place", () => editor.select(span), `line ${editor.lineAt(span[0])}`));
    if (cellsNeeded) made.append(button("", () => setCells(cellsNeeded), `Use ${grouped(cellsNeeded)} cells`));
    return made;
  };
  editor.mark(problems);
  part("problems").replaceChildren(...problems.map(entry));
  document.body.classList.toggle("has-problems", problems.length > 0);
}
