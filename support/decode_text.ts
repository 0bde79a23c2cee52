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

/** A file's text, from UTF-8, UTF-16 or Windows-1252, with its line ends made "\n". */
export function decodeText(bytes: Uint8Array, file: string): string {
  let text: string;
  try {
    text = new TextDecoder(utf16Order(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Unless it streams, Node 20 reads this code page as Latin-1, and loses € and ‰.
    text = new TextDecoder(utf16Order(bytes) ?? "windows-1252").decode(bytes, { stream: true });
  }
  if (text.slice(0, 4096).includes("\0")) {
    throw new InputError(`${file}: expected a text file, found binary data. Save it as plain text`);
  }
  return text.replace(/\r+\n?/g, "\n");
}
