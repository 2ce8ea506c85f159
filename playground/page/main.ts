// Joins the editor, the panels and the engine.

import { Listing } from "./editor/listing";
import { SourceEditor } from "./editor/source";
import { byId, part } from "./elements";
import { type Absence, Driver } from "./engine/driver";
import type { Language, Setup, View } from "./engine/protocol";
import { ConsolePanel } from "./panels/console";
import { Controls } from "./panels/controls";
import { showMeaning } from "./panels/meaning";
import { notify } from "./panels/notice";
import { showProblems } from "./panels/problems";
import { showStatus } from "./panels/status";
import { offerThemes } from "./panels/theme";
import { DEFAULT_CELLS, isCount } from "./programs/program";
import { Shelf } from "./programs/shelf";
import { StorePanel } from "./store/store";

const language = byId("language", HTMLSelectElement);
const size = byId("size", HTMLInputElement);
const check = byId("check", HTMLInputElement);
const sought = byId("sought", HTMLInputElement);

/** The last size of STORE that was a number. */
let cells = DEFAULT_CELLS;
/** The step that the picture has scrolled to. */
let followed = -1;

const listing = new Listing();
const editor = new SourceEditor({
  edited() {
    shelf.edited();
    driver.edited();
  },
  toggled() {
    shelf.adjusted();
    sendBreakpoints();
  },
  pointed: (line) => listing.point(line),
});
const driver = new Driver({
  setup,
  show,
  loading: sendBreakpoints,
  loaded({ problems, warnings = [], listing: rows, dialect }) {
    followed = -1;
    showProblems(problems, editor, resize);
    terminal.warn(warnings);
    if (!rows) return;
    listing.open(rows);
    editor.setLanguage(dialect ?? setup().language);
    part("dialect").textContent = dialect ? `read as ${dialect}` : "";
    part("caveat").hidden = !dialect;
  },
  crashed(cause) {
    const hint = /stack|recursion/i.test(cause) ? "The program may be nested too deeply for this browser. " : "";
    notify(
      "bad",
      `The compiler or the machine broke down (${cause}). ${hint}Your text is safe: edit it, or run again.`,
    );
  },
});
const controls = new Controls(driver, () => editor.toggleBreakpoint());
const terminal = new ConsolePanel((command) => driver.send(command));
const store = new StorePanel(({ start, end }) => driver.send({ ask: "unfold", start, end }));
const shelf = new Shelf({
  current: () => ({ ...setup(), breakpoints: editor.breakpoints }),
  open(program) {
    language.value = program.language;
    check.checked = program.check;
    size.value = String((cells = program.cells));
    editor.open(program.source, program.language, program.breakpoints);
    driver.load();
  },
});

function setup(): Setup {
  return { source: editor.text, language: language.value as Language, check: check.checked, cells };
}

function show(view: View | Absence): void {
  showStatus(view);
  controls.show(view);
  if (typeof view === "string") {
    editor.light(null, "", false);
    listing.light(null, null, "");
    return;
  }
  const className = view.fault ? "trapped" : "current";
  const isRunning = view.status === "running";
  editor.light(isRunning ? null : view.line, className, view.steps > 0);
  listing.light(isRunning ? null : view.instruction, isRunning ? null : view.line, className);
  showMeaning(view);
  terminal.show(view);
  store.draw(view.picture, view.steps !== followed);
  followed = view.steps;
  part("fold").hidden = !view.isUnfolded;
}

/** A dot on a line without code moves to the line at which the run will stop. */
function sendBreakpoints(): void {
  const lines = editor.breakpoints;
  driver.send({ ask: "breakpoints", lines }, (stops) => {
    if (!stops || String(lines) !== String(editor.breakpoints)) return;
    editor.setBreakpoints(lines.map((line, at) => ({ line: stops[at] ?? line, hasCode: stops[at] !== null })));
  });
}

function settingChanged(): void {
  shelf.adjusted();
  driver.load();
}

function resize(wanted: number): void {
  if (isCount(wanted)) cells = wanted;
  else notify("bad", `The size of STORE is a whole number of cells, from 1 up. It stays ${cells}.`);
  size.value = String(cells);
  if (cells === wanted) settingChanged();
}

size.addEventListener("change", () => resize(Number(size.value.replace(/[\s,_]/g, ""))));
check.addEventListener("change", settingChanged);
language.addEventListener("change", () => {
  editor.setLanguage(language.value as Language);
  settingChanged();
});
part("find").addEventListener("submit", (event) => {
  event.preventDefault();
  driver.send({ ask: "find", text: sought.value }, (found) => {
    if (found && "Ok" in found) store.point(found.Ok);
    sought.setCustomValidity(found && "Err" in found ? found.Err : "");
    sought.reportValidity();
  });
});
sought.addEventListener("input", () => sought.setCustomValidity(""));
part("fold").addEventListener("click", () => {
  followed = -1;
  part("store").focus();
  driver.send({ ask: "fold" });
});
part("help").addEventListener("click", () => byId("guide", HTMLDialogElement).showModal());
offerThemes();
void shelf.visit();
