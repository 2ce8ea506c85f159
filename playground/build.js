// `node build.js GLUE PAGE` makes the one file PAGE from `page/` and from what wasm-bindgen wrote to the folder GLUE.

import { createHash } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const MOST_COMPRESSED_BYTES = 2_000_000;

const here = import.meta.dirname;
const [glue, page] = process.argv.slice(2).map((path) => resolve(path));

/** The modules that `page/built.d.ts` declares. */
const built = {
  name: "built",
  setup(bundler) {
    const asText = (contents) => ({ contents, loader: "text" });
    bundler.onResolve({ filter: /^built:glue$/ }, () => ({ path: join(glue, "engine.js") }));
    bundler.onResolve({ filter: /^(built|example):/ }, ({ path }) => {
      const [namespace, name] = path.split(":");
      return { namespace, path: name };
    });
    bundler.onLoad({ filter: /^worker$/, namespace: "built" }, async () => asText(await bundle("engine/worker.ts")));
    bundler.onLoad({ filter: /./, namespace: "example" }, async ({ path }) =>
      asText(await readFile(join(here, "..", path))),
    );
  },
};

async function bundle(entry) {
  const options = { bundle: true, minify: true, write: false, target: "es2023", plugins: [built] };
  const { outputFiles } = await build({ entryPoints: [join(here, "page", entry)], ...options });
  return outputFiles[0].text;
}

const script = await bundle("main.ts");
const parts = {
  script,
  style: await bundle("styles/page.css"),
  wasm: gzipSync(await readFile(join(glue, "engine_bg.wasm")), { level: 9 }).toString("base64"),
  // The browser itself then refuses any request, and any script but this one.
  policy: [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "form-action 'none'",
    "base-uri 'none'",
  ].join("; "),
};
const html = (await readFile(join(here, "page/index.html"), "utf8")).replace(
  /\{\{(\w+)\}\}/g,
  (_, name) => parts[name],
);
await mkdir(dirname(page), { recursive: true });
await writeFile(page, html);

const compressed = gzipSync(html).length;
const grouped = (number) => number.toLocaleString("en");
console.log(`${page}: ${grouped(Buffer.byteLength(html))} bytes, ${grouped(compressed)} with gzip`);
if (compressed >= MOST_COMPRESSED_BYTES) {
  console.error(`error: the page must be under ${grouped(MOST_COMPRESSED_BYTES)} bytes with gzip`);
  process.exit(1);
}
