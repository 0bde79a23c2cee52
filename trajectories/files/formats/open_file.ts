// The formats that measurements come in. Each is known by its first bytes, whatever its name.

import { InputError } from "../../../support/input_error.ts";
import type { CsvFile, DataFile, SheetOptions } from "./data_file.ts";
import { delimitedTable } from "./delimited.ts";

export function textFile({ name, content }: CsvFile): DataFile {
  return { table: (options) => delimitedTable(name, content, options) };
}

const REFUSED: readonly [start: RegExp, advice: string][] = [
  [
    /^MATLAB 7\.3|^\x89HDF/,
    "it is a version 7.3 MAT file, or other HDF5. In MATLAB, load it and save it again with save(name, '-v7')",
  ],
  [
    /^\xd0\xcf.\xe0\xa1\xb1/,
    "it is an old .xls workbook, or one with a password. Save it as .xlsx without a password, or as CSV",
  ],
];

/** The readers of workbooks and MAT files are loaded only when one is met. */
export async function openFile(
  name: string,
  bytes: Uint8Array,
  options: SheetOptions = {},
): Promise<DataFile> {
  const start = String.fromCharCode(...bytes.subarray(0, 128));
  const [, advice] = REFUSED.find(([pattern]) => pattern.test(start)) ?? [];
  if (advice) throw new InputError(`${name}: ${advice}`);
  if (start.startsWith("PK\x03\x04")) {
    return await (await import("./workbook.ts")).openWorkbook(name, bytes, options);
  }
  if (["\0\x01IM", "\x01\0MI"].includes(start.slice(124))) {
    return await (await import("./mat_table.ts")).openMat(name, bytes);
  }
  if (/\.mat$/i.test(name) && start.slice(0, 4).includes("\0")) {
    throw new InputError(
      `${name}: expected a level 5 MAT file, found an older or damaged one. In MATLAB, load it and save it again with save(name, '-v7')`,
    );
  }
  return textFile({ name, content: bytes });
}
