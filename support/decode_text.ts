import { InputError } from "./input_error.ts";

function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a byte-order mark, mostly Latin text shows as a zero in every other byte.
  const head = bytes.subarray(0, 400);
  const zeros = [0, 0];
  head.forEach((byte, i) => zeros[i % 2] += Number(byte === 0));
  if (zeros[1] > head.length / 3 && zeros[0] < head.length / 20) return "utf-16le";
  if (zeros[0] > head.length / 3 && zeros[1] < head.length / 20) return "utf-16be";
}

const PIECE_BYTES = 2 ** 20;

function* decodePieces(bytes: Uint8Array, decoder: TextDecoder): Generator<string> {
  // Unless it streams, Node 20 reads Windows-1252 as Latin-1, and loses € and ‰.
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    yield decoder.decode(bytes.subarray(at, at + PIECE_BYTES), { stream: true });
  }
  yield decoder.decode();
}

function encodingOf(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return order.toUpperCase();
  try {
    for (const _ of decodePieces(bytes, new TextDecoder("utf-8", { fatal: true })));
    return "UTF-8";
  } catch {
    return "Windows-1252";
  }
}

/** A file's text, with its line ends made "\n". It comes in pieces, so it is never held twice. */
export interface Text {
  /** UTF-8, UTF-16 or Windows-1252. */
  readonly encoding: string;
  pieces(): Generator<string>;
}

export function textOf(bytes: Uint8Array, file: string): Text {
  const encoding = encodingOf(bytes);
  if (new TextDecoder(encoding).decode(bytes.subarray(0, 4096)).includes("\0")) {
    throw new InputError(`${file}: expected a text file, found binary data. Save it as plain text`);
  }
  const withPlainEnds = (text: string): string => text.replace(/\r{1,3}\n|\r/g, "\n");
  return {
    encoding,
    *pieces() {
      let held = "";
      for (const piece of decodePieces(bytes, new TextDecoder(encoding))) {
        const text = held + piece;
        held = /\r*$/.exec(text.slice(-3))![0];
        yield withPlainEnds(text.slice(0, text.length - held.length));
      }
      yield withPlainEnds(held);
    },
  };
}

export function decodeText(bytes: Uint8Array, file: string): string {
  return [...textOf(bytes, file).pieces()].join("");
}
