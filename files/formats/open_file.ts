// The formats that measurements come in. Each is known by its first bytes, whatever its name.

import { InputError } from "../../support/input_error.ts";
import type { CsvFile, DataFile, SheetOptions } from "./data_file.ts";
import { Allowance } from "./limits.ts";
import { arrayFile } from "./matlab/array_table.ts";
import { isLevel4, readLevel4 } from "./matlab/level4.ts";
import { isOctaveText, readOctaveText } from "./matlab/octave_text.ts";
import { delimitedTable } from "./text/delimited.ts";

export function textFile({ name, content }: CsvFile): DataFile {
  return { table: (options) => delimitedTable(name, content, options) };
}

const REFUSED: readonly [start: RegExp, advice: string][] = [
  [
    /^\xd0\xcf.\xe0\xa1\xb1/,
    "it is an old .xls workbook, or one with a password. Save it as .xlsx without a password, or as CSV",
  ],
  [/^Octave-1-[LB]/, "it is in Octave's binary format. Load it, and save it with save -v7 FILE"],
  [/^.{257}ustar[\0 ]/s, "it is a tar archive. Unpack it, and give the files that are in it"],
];

/** HDF5 may follow a block of the user's, whose size is 512 times a power of two. */
const HDF5_STARTS = [0, 512, 1024, 2048, 4096];

const textAt = (bytes: Uint8Array, at: number, length: number): string =>
  String.fromCharCode(...bytes.subarray(at, at + length));

/** A reader that needs a library is loaded only when its format is met. */
export async function openFile(
  name: string,
  content: Uint8Array,
  options: SheetOptions = {},
): Promise<DataFile> {
  const bytes = textAt(content, 0, 3) === "\x1f\x8b\x08"
    ? (await import("./unpack.ts")).unpack(content, new Allowance(name))
    : content;
  const start = textAt(bytes, 0, 1024);
  const [, advice] = REFUSED.find(([pattern]) => pattern.test(start)) ?? [];
  if (advice) throw new InputError(`${name}: ${advice}`);
  if (start.startsWith("PK\x03\x04")) {
    return (await import("./workbook/workbook.ts")).openWorkbook(name, bytes, options);
  }
  if (start.startsWith("PAR1") && start.includes("\0")) {
    return await (await import("./parquet.ts")).openParquet(name, bytes);
  }
  const hdf5 = HDF5_STARTS.find((at) => textAt(bytes, at, 8) === "\x89HDF\r\n\x1a\n");
  if (hdf5 !== undefined) {
    const { readHdf5 } = await import("./matlab/hdf5.ts");
    return arrayFile(name, readHdf5(name, bytes.subarray(hdf5)));
  }
  if (["\0\x01IM", "\x01\0MI"].includes(start.slice(124, 128))) {
    return arrayFile(name, (await import("./matlab/level5.ts")).readLevel5(name, bytes));
  }
  if (isLevel4(bytes)) return arrayFile(name, readLevel4(name, bytes));
  if (isOctaveText(bytes)) return arrayFile(name, readOctaveText(name, bytes));
  if (
    start.startsWith("MATLAB 7.3 MAT-file") || (/\.mat$/i.test(name) && /^.{0,3}\0/s.test(start))
  ) {
    throw new InputError(`${name}: the file is damaged: it does not start as a MAT file does`);
  }
  return textFile({ name, content: bytes });
}
