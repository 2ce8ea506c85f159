// Bytes as gzip in base64: how the page carries its Wasm module, and a link its program.

export async function gzip(text: string): Promise<string> {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** It throws if the checksum is wrong, or there are more than `most` bytes. */
export async function gunzip(base64: string, most: number): Promise<ArrayBuffer> {
  const characters = atob(base64);
  const packed = new Uint8Array(characters.length).map((_, at) => characters.charCodeAt(at));
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      length += chunk.length;
      if (length > most) throw new RangeError(`more than ${most} bytes`);
      controller.enqueue(chunk);
    },
  });
  const bytes = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip")).pipeThrough(limit);
  return new Response(bytes).arrayBuffer();
}
