// The card that explains the instruction at hand.

import { element, part } from "../elements";
import type { View } from "../engine/protocol";
import { prose } from "../wording";

export function showMeaning({ meaning, status }: View): void {
  part("meaning-title").textContent = status === "trapped" && meaning ? "This instruction trapped" : "Next instruction";
  if (!meaning) {
    part("meaning").replaceChildren(element("p", "quiet", "None: the run has ended."));
    return;
  }
  const rows: [string, ...(Node | string)[]][] = [
    ["form", element("code", "", meaning.form), element("span", "quiet", meaning.operands.join(", "))],
    ["stack", element("code", "", meaning.effect === "→" ? "no operands" : meaning.effect)],
    ["meaning", ...prose(meaning.meaning)],
  ];
  const terms = rows.flatMap(([term, ...words]) => [element("dt", "", term), element("dd", "", ...words)]);
  part("meaning").replaceChildren(element("p", "instruction", meaning.text), element("dl", "", ...terms));
  if (meaning.meaning.includes("base(p, MP)")) {
    part("meaning").append(element("p", "quiet note", ...prose("`base` follows p static links.")));
  }
}
