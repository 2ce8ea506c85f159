// Light or dark: as the system has it, until the user chooses.

import { part } from "../elements";
import { recall, remember } from "../programs/storage";

export function offerThemes(): void {
  const root = document.documentElement;
  const chosen = recall("theme");
  if (chosen === "light" || chosen === "dark") root.dataset.theme = chosen;
  part("theme").addEventListener("click", () => {
    const now = root.dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
    root.dataset.theme = now === "dark" ? "light" : "dark";
    remember("theme", root.dataset.theme);
  });
}
