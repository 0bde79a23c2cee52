import { InputError } from "../../../support/input_error.ts";

/** A JavaScript string holds little more. */
export const MAX_FILE_BYTES: number = 400 * 2 ** 20;

/** A piece of this size unpacks to at most about 16 MiB. */
const PIECE = 16_384;

export function damaged(file: string, reason: string): InputError {
  return new InputError(`${file}: the file is damaged: ${reason}`);
}

/** Unpacks the parts of one file, and stops as soon as they pass the limit together. */
export class Unpacker {
  #left = MAX_FILE_BYTES;

  constructor(readonly file: string) {}

  /** Both formats end in a checksum, which is checked. */
  async unpack(format: "gzip" | "deflate", parts: readonly Uint8Array[]): Promise<Uint8Array> {
    const pieces = parts.flatMap((part) =>
      Array.from(
        { length: Math.ceil(part.length / PIECE) },
        (_, k) => part.subarray(k * PIECE, (k + 1) * PIECE),
      )
    );
    let next = 0;
    const reader = new ReadableStream({
      pull: (controller) =>
        next < pieces.length ? controller.enqueue(pieces[next++]) : controller.close(),
    }).pipeThrough(new DecompressionStream(format)).getReader();
    const chunks: Uint8Array[] = [];
    for (;;) {
      const { value } = await reader.read().catch(() => {
        throw damaged(this.file, "a compressed part of it cannot be unpacked");
      });
      if (!value) break;
      chunks.push(value);
      if ((this.#left -= value.length) >= 0) continue;
      await reader.cancel();
      throw new InputError(
        `${this.file}: it unpacks to more than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`,
      );
    }
    const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const chunk of chunks) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return bytes;
  }
}
