// A visitor of the built page in headless Chromium. `cargo xtask playground --test` says where both are.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const FILE = pathToFileURL(process.env.PLAYGROUND_PAGE).href;
export const SERVED = process.env.PLAYGROUND_URL;

/** Only a test that fails waits so long. */
const PATIENCE = 120_000;

const browser = await chromium.launch({ executablePath: process.env.PMACHINE_CHROMIUM, args: ["--disable-gpu"] });
after(() => browser.close());

class Visitor {
  constructor(page) {
    this.page = page;
  }

  /** Waits until the text of an element is this one, or matches this pattern. */
  async sees(selector, expected) {
    const [source, flags] = expected instanceof RegExp ? [expected.source, expected.flags] : [expected, null];
    const holds = ([selector, source, flags]) => {
      const text = document.querySelector(selector)?.textContent;
      return text !== undefined && (flags === null ? text === source : new RegExp(source, flags).test(text));
    };
    await this.page.waitForFunction(holds, [selector, source, flags]).catch(async () => {
      assert.fail(`${selector} has ${JSON.stringify(await this.texts(selector))}, and not ${expected}`);
    });
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  ready() {
    return this.sees("#status", /^Ready/);
  }

  /** Replaces the program, and does not wait for it to compile. */
  async write(text, language) {
    if (language) await this.page.selectOption("#language", language);
    await this.page.focus("#source .cm-content");
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(text);
    await this.sees("#examples option:checked", /edited/);
  }

  async pick(title) {
    await this.page.selectOption("#examples", title);
    await this.ready();
  }

  async resize(cells) {
    await this.page.fill("#size", String(cells));
    await this.page.keyboard.press("Enter");
  }

  /** During a slow compilation Run is Stop, so a test waits for that to end. */
  compiled() {
    return this.page.waitForFunction(() => !["edited", "compiling"].includes(document.body.dataset.status));
  }

  async run() {
    await this.compiled();
    await this.page.click("#run");
  }

  /** Clicks a button that takes a step, and waits until the step is shown. */
  async step(id) {
    await this.compiled();
    const [before] = await this.texts("#steps");
    await this.page.click(`#${id}`);
    const hasMoved = (before) => {
      return document.querySelector("#steps").textContent !== before && document.body.dataset.status !== "running";
    };
    await this.page.waitForFunction(hasMoved, before);
  }

  /** Each cell that is drawn with a name, from address 0 up, as `5 answer = 6`. */
  cells() {
    return this.page.$$eval(".row:has(.name:not(:empty))", (rows) => {
      const text = (row, part) => row.querySelector(part).textContent;
      return rows.map((row) => `${row.dataset.address} ${text(row, ".name")} = ${text(row, ".value")}`).reverse();
    });
  }

  async register(name) {
    return Number(await this.page.textContent(`#registers [data-register=${name}] span`));
  }
}

/** A test that begins on a new page. It fails if the page makes a request, breaks its own policy, or throws. */
export function visit(name, body, { url = FILE, prepare, ...options } = {}) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    const faults = [];
    context.setDefaultTimeout(PATIENCE);
    context.on("request", (request) => {
      if (!request.isNavigationRequest() && !/^(blob|data):/.test(request.url())) faults.push(request.url());
    });
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    if (prepare) await context.addInitScript(prepare);
    const open = async (address) => {
      const page = await context.newPage();
      await page.goto(address);
      return new Visitor(page);
    };
    try {
      const visitor = await open(url);
      await visitor.ready();
      await body(visitor, open);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}
