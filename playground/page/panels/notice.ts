// A message across the top of the page, which stays until it is dismissed.

import { button, element, part } from "../elements";

export function dismiss(): void {
  part("notice").replaceChildren();
}

export function notify(tone: "good" | "bad", ...words: (Node | string)[]): void {
  part("notice").replaceChildren(element("div", tone, element("p", "", ...words), button("", dismiss, "Dismiss")));
}
