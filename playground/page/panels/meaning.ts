// The card that explains the instruction at hand.

import { element, part } from "../elements";
import type { View } from "../engine/protocol";
import { prose } from "../wording";

function title({ meaning, status, isInLibrary }: View): string {
  if (isInLibrary) return "Inside this call of the library";
  return status === "trapped" && meaning ? "This instruction trapped" : "Next instruction";
}

export function showMeaning(view: View): void {
  const { meaning } = view;
  part("meaning-title").textContent = title(view);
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
  if (/^`[^`]*base\(p, MP\)[^`]*`$/.test(meaning.meaning)) {
    part("meaning").append(element("p", "quiet note", ...prose("`base` goes p static links outwards.")));
  }
}
