// What `build.js` gives the page.

/** The JavaScript that wasm-bindgen writes for the engine's `browser.rs`. */
declare module "built:glue" {
  export default function initialise(options: { module_or_path: BufferSource }): Promise<unknown>;
  export class Engine {
    ask(request: string): string;
    advance(): boolean;
  }
}

/** The bundle of `engine/worker.ts`, as text. */
declare module "built:worker" {
  const text: string;
  export default text;
}

/** The text of each example, by its path in the repository. */
declare module "example:*" {
  const text: string;
  export default text;
}
