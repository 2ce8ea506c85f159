// Programs, links and browsers that behave badly leave the page working, and the user's text as it was.

import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { FILE, visit } from "./visitor.js";

const MARKUP = "<img src=x onerror=alert(1)></script><b id=planted>";

const fragment = (value) => `#program=${gzipSync(JSON.stringify(value)).toString("base64url")}`;
const program = (source, more) => ({ source, language: "pascal", check: false, cells: 100, breakpoints: [], ...more });

/** Shows that the page answers while a program runs, and stops that. */
async function interrupt(visitor) {
  await visitor.sees("#run-label", "Stop");
  await visitor.page.click("#help");
  await visitor.page.click("#guide button");
  await visitor.run();
  await visitor.sees("#status", /^Paused/);
}

visit("an endless loop can be stopped, stepped back, and edited", async (visitor) => {
  await visitor.write("var n: integer;\nbegin\n  while true do\n    n := (n + 1) mod 1000\nend.");
  await visitor.run();
  await visitor.sees("#steps", /\d,\d{3},\d{3}/);
  await interrupt(visitor);
  const steps = async () => Number((await visitor.texts("#steps"))[0].replace(/\D/g, ""));
  const stopped = await steps();
  await visitor.step("instruction-back");
  assert.equal(await steps(), stopped - 1);
  await visitor.run();
  await visitor.sees("#run-label", "Stop");
  await visitor.write("begin end.");
  await visitor.ready();
});

visit("endless output keeps its end", async (visitor) => {
  await visitor.write("begin while true do writeln('again and again') end.");
  await visitor.run();
  await visitor.sees("#left-out", /\d,\d{3},\d{3} earlier bytes/);
  await interrupt(visitor);
  assert.equal((await visitor.texts("#output"))[0].length, 1 << 16);
});

visit("a million cells are drawn in a few rows", async (visitor) => {
  const { page } = visitor;
  await visitor.resize("1,000,000");
  await visitor.write("procedure down(n: integer);\nbegin down(n + 1) end;\nbegin down(1) end.");
  await visitor.run();
  await visitor.sees("#fault", /store overflow.*166\d{3} times/s);
  const rows = await page.locator(".row").count();
  assert.ok(rows < 200, `${rows} rows`);
  await page.click("button.fold:has-text('more frames')");
  await page.waitForSelector("#fold");
  assert.ok((await page.locator(".row").count()) > rows);
  await page.fill("#sought", "6 * 100000 + 4");
  await page.keyboard.press("Enter");
  await visitor.sees(".row.found .box", "n100000");
});

visit("text, names and output stay text", async (visitor, open) => {
  const source = `; ${MARKUP}\n.var "${MARKUP}" 5 1\n.proc p "${MARKUP}" 0\n.bytes m "${MARKUP}"\n.task p "${MARKUP}"
    ssp 6\nstp\np: ssp 5\nldc a m\nldc i ${MARKUP.length}\nouts\nin c\nerr error 0 m\nretp`;
  await visitor.write(source, "pcode");
  await visitor.run();
  await visitor.sees("#status", /^Waiting/);
  await visitor.page.keyboard.type(`${MARKUP}\n`);
  await visitor.sees("#status", /^Trap/);
  for (const part of [
    "#source",
    "#listing",
    "#output .output",
    "#output .input",
    "#fault",
    "#status",
    "#cells",
    "#notes",
  ]) {
    assert.ok((await visitor.texts(part))[0].includes(MARKUP), part);
  }
  const friend = await open(FILE + fragment(program(`{$I '${MARKUP}'} begin end.`)));
  await friend.sees("#problems", /<img src=x/);
  for (const { page } of [visitor, friend]) assert.equal(await page.locator("#planted, img[src=x]").count(), 0);
});

visit("a damaged link is refused, and no link or example loses the user's text", async (visitor, open) => {
  const { page } = visitor;
  const mine = "program mine; begin write(1) end.";
  await visitor.write(mine);
  const good = fragment(program("begin write(2) end."));
  const flipped = good.slice(0, 30) + (good[30] === "A" ? "B" : "A") + good.slice(31);
  const damaged = [
    good.slice(0, -9),
    flipped,
    "#program=%",
    "#other",
    fragment(null),
    fragment(program(" ".repeat(5 << 20))),
  ];
  damaged.push(...[{ language: "c" }, { cells: -1 }, { breakpoints: [0] }].map((more) => fragment(program("", more))));
  for (const hash of damaged) {
    await page.evaluate((hash) => (location.hash = hash), hash);
    await visitor.sees("#notice", /damaged/);
    await page.click("#notice button");
    await visitor.sees("#source .cm-content", mine);
  }
  const late = await open(FILE + flipped);
  await late.sees("#notice", /damaged/);
  await late.sees("#source .cm-content", mine);
  await late.page.close();
  await page.evaluate((hash) => (location.hash = hash), good);
  await visitor.sees("#source .cm-content", "begin write(2) end.");
  await visitor.pick("Hello, world");
  await visitor.pick("mine (edited)");
  await visitor.sees("#source .cm-content", mine);
});

visit(
  "a browser that keeps nothing says so",
  async (visitor) => {
    await visitor.write("program mine; begin end.");
    await visitor.sees("#notice", /will not keep/);
    await visitor.pick("Hello, world");
    await visitor.pick("mine (edited)");
    await visitor.sees("#source .cm-content", "program mine; begin end.");
  },
  { prepare: () => Object.defineProperty(window, "localStorage", { get: () => new URL("refused") }) },
);

visit("a script with imports gets a clear message", async (visitor) => {
  await visitor.write("procedure led(lit: boolean); external;\nbegin led(true) end.");
  await visitor.sees("#problems", /imports led, which the playground cannot provide/);
});

visit("a large temporary file needs no file system", async (visitor) => {
  await visitor.write(`var f: file of array[1..1000] of integer; i: integer;
    begin rewrite(f); for i := 1 to 270 do begin f^[1] := i; put(f) end; reset(f); get(f); write(f^[1]) end.`);
  await visitor.run();
  await visitor.sees("#output", "2");
});

visit("the deepest nesting that is allowed compiles", async (visitor) => {
  await visitor.write(`begin write(${"(1 + ".repeat(120)}0${")".repeat(120)}) end.`);
  await visitor.run();
  await visitor.sees("#output", "120");
  await visitor.write(`begin ${"if true then begin ".repeat(5000)}`);
  await visitor.sees("#problems", /nest/);
});

// No known program breaks the engine or hangs it. So these do that where the Wasm module hands over its answer.
const BREAKDOWNS = {
  abort: [
    /unreachable/,
    () =>
      (TextDecoder.prototype.decode = () => {
        throw new WebAssembly.RuntimeError("unreachable");
      }),
  ],
  "stack overflow": [
    /nested too deeply/,
    () =>
      (TextDecoder.prototype.decode = function again() {
        return again() + 1;
      }),
  ],
};

for (const [name, [words, sabotage]] of Object.entries(BREAKDOWNS)) {
  visit(`the page recovers from a Wasm ${name}`, async (visitor) => {
    await visitor.page.workers()[0].evaluate(`void (${sabotage})()`);
    await visitor.run();
    await visitor.sees("#notice", words);
    await visitor.run();
    await visitor.sees("#output", "3! = 6\n");
  });
}

visit("a compilation that does not end can be stopped, or overtaken", async (visitor) => {
  const hang = async (number) => {
    await visitor.page.workers().at(-1).evaluate("void (TextDecoder.prototype.decode = () => { for (;;); })");
    await visitor.write(`begin write(${number}) end.`);
    await visitor.sees("#status", "Still compiling…");
  };
  await hang(1);
  await visitor.page.click("#run");
  await visitor.sees("#status", "The compilation was stopped");
  await visitor.run();
  await visitor.sees("#output", "1");
  await hang(3);
  await visitor.write("begin write(2) end.");
  await visitor.ready();
});
