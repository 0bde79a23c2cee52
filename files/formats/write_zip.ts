import { joined } from "../../support/typed_arrays.ts";
import { checksumOf, deflated } from "./unpack.ts";

/** Little-endian whole numbers, each after its count of bytes. */
function record(...fields: (readonly [bytes: 2 | 4, value: number])[]): Uint8Array {
  return Uint8Array.from(
    fields.flatMap(([bytes, value]) =>
      Array.from({ length: bytes }, (_, k) => value >>> 8 * k & 0xff)
    ),
  );
}

/**
 * The version that reads it, the flag of UTF-8 names, deflate, and the start of 1980, so that equal
 * files give equal bytes.
 */
const USUAL = [[2, 20], [2, 0x800], [2, 8], [2, 0], [2, 0x21]] as const;

/** A ZIP archive of fewer than 65,536 files, by their paths. */
export function zipOf(
  files: readonly (readonly [path: string, content: string | Uint8Array])[],
): Uint8Array {
  const encoder = new TextEncoder();
  const parts: Uint8Array[] = [];
  const index: Uint8Array[] = [];
  let offset = 0;
  for (const [path, content] of files) {
    const name = encoder.encode(path);
    const bytes = typeof content === "string" ? encoder.encode(content) : content;
    const packed = deflated(bytes);
    const facts = record(...USUAL, [4, checksumOf(bytes)], [4, packed.length], [4, bytes.length], [
      2,
      name.length,
    ], [2, 0]);
    parts.push(record([4, 0x04034b50]), facts, name, packed);
    index.push(
      record([4, 0x02014b50], [2, 20]),
      facts,
      record([2, 0], [2, 0], [2, 0], [4, 0], [4, offset]),
      name,
    );
    offset += 4 + facts.length + name.length + packed.length;
  }
  const listed = joined(Uint8Array, index);
  const end = record(
    [4, 0x06054b50],
    [4, 0],
    [2, files.length],
    [2, files.length],
    [4, listed.length],
    [4, offset],
    [2, 0],
  );
  return joined(Uint8Array, [...parts, listed, end]);
}
