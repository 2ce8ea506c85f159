// Output, input and the report of a trap, as a terminal would show them.

import { byId, element, part } from "../elements";
import type { Command, View } from "../engine/protocol";
import { counted, inPage, prose } from "../wording";

export class ConsolePanel {
  private readonly field = byId("input", HTMLTextAreaElement);
  private readonly form = byId("keyboard", HTMLFormElement);
  private shown = "";
  private isWaiting = false;

  constructor(send: (command: Command) => void) {
    const sendLines = () => {
      send({ ask: "type", lines: this.field.value.replace(/\n$/, "").split("\n") });
      this.field.value = "";
    };
    const end = () => {
      if (this.field.value) sendLines();
      send({ ask: "endInput" });
    };
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.field.readOnly) sendLines();
    });
    part("end-input").addEventListener("click", end);
    this.field.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && !event.shiftKey && !event.isComposing) this.form.requestSubmit();
      else if (event.key === "d" && event.ctrlKey) end();
      else return;
      event.preventDefault();
    });
  }

  warn(warnings: string[]): void {
    part("warnings").replaceChildren(...warnings.map((text) => element("p", "", "warning: ", ...prose(inPage(text)))));
  }

  show({ console: { leftOut, parts, linesAhead, isClosed }, fault, status }: View): void {
    const shown = JSON.stringify([leftOut, parts, fault]);
    if (shown !== this.shown) {
      this.shown = shown;
      part("left-out").textContent = leftOut > 0 ? `… ${counted(leftOut, "earlier byte")} not shown` : "";
      part("output").replaceChildren(...parts.map(([voice, text]) => element("span", voice, text)));
      part("fault").replaceChildren(...(fault ? [element("pre", "", fault.report)] : []));
      if (fault?.advice) part("fault").prepend(element("p", "", ...prose(fault.advice)));
      const scroller = part("transcript");
      scroller.scrollTop = fault ? part("fault").offsetTop - 24 : scroller.scrollHeight;
    }
    const isWaiting = status === "waiting";
    this.form.classList.toggle("waiting", isWaiting);
    this.field.readOnly = isClosed;
    if (isClosed) this.field.placeholder = "The input has ended. Restart to give more.";
    else if (isWaiting) this.field.placeholder = "Type a line, and press Enter";
    else this.field.placeholder = linesAhead > 0 ? `${counted(linesAhead, "line")} not read yet` : "Input";
    if (isWaiting && !this.isWaiting) this.field.focus();
    this.isWaiting = isWaiting;
  }
}
