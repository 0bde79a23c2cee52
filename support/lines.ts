import { readSome } from "./files.ts";

const BUFFER_BYTES = 65_536;

const utf8 = new TextDecoder("utf-8", { fatal: true });

function decoded(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/**
 * The whole lines that have arrived, as soon as there are any. A line of over `mostBytes` is not
 * kept, and is undefined.
 */
export function* linesFrom(
  descriptor: number,
  mostBytes: number,
): Generator<(string | undefined)[]> {
  let bytes = new Uint8Array(BUFFER_BYTES);
  let length = 0;
  let isTooLong = false;
  let endedInReturn = false;
  for (let count; (count = readSome(descriptor, bytes.subarray(length))) > 0;) {
    const fresh = bytes.subarray(length, length + count);
    const ending = Math.max(fresh.lastIndexOf(10), fresh.lastIndexOf(13));
    const end = ending < 0 ? 0 : length + ending + 1;
    length += count;
    if (end > 0) {
      const lines: (string | undefined)[] = decoded(bytes.subarray(0, end)).split(/\r\n|\r|\n/)
        .slice(0, -1);
      if (endedInReturn && bytes[0] === 10) lines.shift();
      if (isTooLong) lines[0] = undefined;
      endedInReturn = bytes[end - 1] === 13;
      isTooLong = false;
      bytes.copyWithin(0, end, length);
      length -= end;
      yield lines;
    } else if (length > mostBytes) {
      [length, isTooLong, endedInReturn] = [0, true, false];
    } else if (length === bytes.length) {
      const larger = new Uint8Array(2 * length);
      larger.set(bytes);
      bytes = larger;
    }
  }
  if (length > 0 || isTooLong) yield [isTooLong ? undefined : decoded(bytes.subarray(0, length))];
}
