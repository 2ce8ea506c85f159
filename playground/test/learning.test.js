// What a student does: edits, steps, stops at breakpoints, gives input and shares a program.

import assert from "node:assert/strict";
import { SERVED, visit } from "./visitor.js";

const lineNumber = (page, line) => page.locator("#source .cm-lineNumbers").getByText(String(line), { exact: true });

visit(
  "an error is marked in place, and the mended program runs",
  async (visitor) => {
    const { page } = visitor;
    await visitor.write("var total: integer;\nbegin\n  totl := 6 * 7;\n  writeln(total)\nend.");
    await visitor.sees("#problems li", /^line 3.*totl.*did you mean total\?/);
    assert.deepEqual(await visitor.texts(".cm-lintRange-error"), ["totl"]);
    await page.click("#problems .place");
    await page.keyboard.type("total");
    await visitor.run();
    await visitor.sees("#output", "42\n");
    assert.deepEqual(await visitor.texts(".cm-lintRange-error, #problems li"), []);
  },
  { url: SERVED },
);

visit("a step goes into a call, and back", async (visitor) => {
  const shown = () => Promise.all([visitor.cells(), visitor.texts(".current, #meaning, #status, #registers")]);
  while ((await visitor.texts("#source .current"))[0].trim() !== "answer := fac(3);") await visitor.step("line");
  const before = await shown();
  await visitor.step("instruction");
  await visitor.sees("#listing .current", "  ldc i 3");
  await visitor.sees("#meaning", /ldc T q.*the constant q/);
  assert.equal((await visitor.texts(".box.changed")).length, 5);
  await visitor.step("line");
  assert.deepEqual(await visitor.texts(".caption b"), ["main program", "fac"]);
  assert.match(
    (await visitor.cells()).slice(5).join("; "),
    /^5 answer = 0; 6 result = 0; 7 static link = 0; 8 dynamic link = 0; 9 saved EP = \d+; 10 return address = \d+; 11 n = 3$/,
  );
  assert.deepEqual([await visitor.register("MP"), await visitor.register("SP")], [6, 11]);
  await visitor.step("line-back");
  assert.deepEqual(await shown(), before);
  await visitor.step("over");
  assert.equal((await visitor.cells())[5], "5 answer = 6");
  await visitor.step("instruction-back");
  assert.equal((await visitor.cells())[5], "5 answer = 0");
});

visit("markers and arrows lie at their cells", async (visitor) => {
  const { page } = visitor;
  await visitor.pick("Static and dynamic links");
  await visitor.step("run");
  const box = (selector) => page.locator(selector).first().boundingBox();
  const isAt = async (y, address) => {
    const row = await box(`.row[data-address="${address}"]`);
    return row.y < y && y < row.y + row.height;
  };
  for (const name of ["SP", "MP", "EP", "NP"]) {
    const { y, height } = await box(`.marker [data-register=${name}]`);
    const address = await visitor.register(name);
    assert.ok(name === "NP" ? y < (await box(".row")).y : await isAt(y + height / 2, address), name);
  }
  const { y: top } = await box("#lines");
  for (const [kind, from, to] of [
    ["static", 19, 5],
    ["dynamic", 20, 12],
  ]) {
    const ends = await page.$$eval(`.arrow.${kind}`, (paths) => {
      return paths.map((path) => [0, path.getTotalLength()].map((at) => path.getPointAtLength(at).y));
    });
    const fits = await Promise.all(
      ends.map(async ([start, end]) => (await isAt(top + start, from)) && isAt(top + end, to)),
    );
    assert.ok(fits.includes(true), kind);
  }
});

visit("a breakpoint stops the run, and stays with its line", async (visitor) => {
  const { page } = visitor;
  await lineNumber(page, 10).click();
  await visitor.sees("#source .breakpoint", "11");
  await page.focus("#source .cm-content");
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("Enter");
  for (const frames of [2, 3]) {
    await visitor.step("run");
    await visitor.sees("#status", "Breakpoint at line 12");
    assert.equal((await visitor.texts(".caption")).length, frames);
  }
  await lineNumber(page, 12).click();
  await visitor.run();
  await visitor.sees("#output", "3! = 6\n");
});

visit("the program waits for input", async (visitor) => {
  const { page } = visitor;
  await visitor.pick("Input: an average");
  await visitor.run();
  await visitor.sees("#status", "Waiting for input at line 9");
  await page.keyboard.type("1.5\n3\n0\n");
  await visitor.sees("#output", /^A number, or 0 to end: 1.5\n.*3\n.*0\nThe average is 2.25\n$/);
  await visitor.run();
  await visitor.sees("#status", /^Waiting/);
  await page.click("#end-input");
  await visitor.sees("#status", /^Trap at line 9: bad input/);
});

visit("STORE overflows, and can be given more cells", async (visitor) => {
  const { page } = visitor;
  await visitor.pick("Stack meets heap");
  await visitor.run();
  await visitor.sees("#fault", /would meet.*store overflow.*STORE has 40/);
  await visitor.sees("#listing .trapped", /sep/);
  assert.equal((await visitor.texts(".box.heap")).length, 40 - (await visitor.register("NP")));
  await visitor.write("var a: array[1..99] of integer; begin a[99] := 5; write(a[99]) end.");
  await page.click("#problems button:has-text('Use')");
  await visitor.run();
  await visitor.sees("#output", "5");
  await visitor.resize("many");
  await visitor.sees("#notice", /whole number/);
});

visit("--check finds a value that was never set", async (visitor) => {
  await visitor.pick("A mistake for --check");
  await visitor.run();
  await visitor.sees("#status", /^Trap at line 12/);
  // A run that is asked for before the program has compiled waits for that.
  await visitor.page.evaluate(() => ["check", "run"].forEach((id) => document.getElementById(id).click()));
  await visitor.sees("#output", "14\n");
});

visit("every example compiles, and each language runs", async (visitor) => {
  const outputs = {
    "Eight queens": /92 solutions/,
    "A call": /^49\n$/,
    "Man or boy": /^-67\n$/,
    "A linked list": /^1\n2\n3\n4\n5\n$/,
    "Producer and consumer": /41791750\n$/,
  };
  const titles = await visitor.texts("#examples option");
  assert.ok(Object.keys(outputs).every((title) => titles.includes(title)));
  for (const title of titles) {
    await visitor.pick(title);
    if (!outputs[title]) continue;
    await visitor.run();
    await visitor.sees("#output", outputs[title]);
  }
});

visit("a course's P-code is read as its author wrote it", async (visitor) => {
  await visitor.write("ldc 7\nldc 2\ndiv\nprint\nstp", "pcode");
  await visitor.sees("#problems", /as the language, choose haifa-c or haifa-pascal/);
  await visitor.page.selectOption("#language", "haifa-c");
  await visitor.sees("#dialect", "read as haifa-c");
  for (let step = 0; step < 3; step += 1) await visitor.step("instruction");
  await visitor.sees("#listing .current", "  print");
  await visitor.sees(".box.changed", "3.5");
});

visit("a shared link opens the program with its settings", async (visitor, open) => {
  const source = "ldc i 8 ; größer 😀\nout i\nstp";
  await visitor.write(source, "pcode");
  await visitor.resize(77);
  await visitor.page.check("#check");
  await lineNumber(visitor.page, 3).click();
  await visitor.page.click("#share");
  const link = await visitor.page.inputValue("#notice input");
  const friend = await open(SERVED + new URL(link).hash);
  await friend.ready();
  assert.deepEqual(await friend.texts("#source .cm-line"), source.split("\n"));
  assert.deepEqual([await friend.register("NP"), await friend.page.isChecked("#check")], [77, true]);
  await friend.run();
  await friend.sees("#status", "Breakpoint at line 3");
  await friend.sees("#output", "8");
});

visit("everything works by keyboard", async (visitor) => {
  const { keyboard } = visitor.page;
  const focused = () => visitor.page.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel);
  const reached = [];
  while (reached.at(-1) !== "store" && reached.length < 40) {
    await keyboard.press("Tab");
    reached.push(await focused());
  }
  const ids = await visitor.page.$$eval(":is(header, nav) :is(button, select, input)", (all) =>
    all.map(({ id }) => id),
  );
  for (const id of [...ids, "Program", "input", "P-code", "sought", "store"]) assert.ok(reached.includes(id), id);
  while ((await focused()) !== "Program") await keyboard.press("Shift+Tab");
  for (let line = 1; line < 9; line += 1) await keyboard.press("ArrowDown");
  const keys = {
    F9: null,
    "Control+Enter": "Breakpoint at line 9",
    "Shift+F8": "Paused at line 8",
    F8: "Breakpoint at line 9",
  };
  Object.assign(keys, { "Shift+F10": "Paused at line 11", F10: "Paused at line 12", "Control+Shift+Enter": /^Ready/ });
  for (const [key, status] of Object.entries({ ...keys, F7: "Paused at line 14", "Shift+F7": /^Ready/ })) {
    await keyboard.press(key);
    if (status) await visitor.sees("#status", status);
  }
  await visitor.sees("#examples option:checked", "Recursion: factorial");
});

visit("the page fits, in light and in dark", async (visitor) => {
  const { page } = visitor;
  const long = "a_very_long_name".repeat(12);
  await visitor.write(
    `procedure ${long}; var ${long}2: integer;\nbegin write('${long}'); ${long} end;\nbegin ${long} end.`,
  );
  await visitor.run();
  await visitor.sees("#status", /^Trap/);
  await page.click("#share");
  await visitor.sees("#notice", /link/);
  const overflow = (selector) =>
    page.$eval(selector, (it) => [it.scrollWidth - it.clientWidth, it.scrollHeight - it.clientHeight]);
  assert.deepEqual(await overflow("html"), [0, 0]);
  for (const width of [1280, 1024, 800, 400]) {
    await page.setViewportSize({ width, height: 720 });
    for (const part of ["html", "#store", "#source .cm-scroller"])
      assert.equal((await overflow(part))[0], 0, `${part} at ${width}`);
  }
  const isDark = () => page.$eval("body", (body) => Number(/\d+/.exec(getComputedStyle(body).backgroundColor)) < 128);
  assert.equal(await isDark(), false);
  await page.emulateMedia({ colorScheme: "dark" });
  assert.equal(await isDark(), true);
  await page.click("#theme");
  await page.reload();
  await visitor.ready();
  assert.equal(await isDark(), false);
});
