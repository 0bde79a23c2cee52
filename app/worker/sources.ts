// Opens the user's files, and keeps the last ones open while their settings change.

import type { DataFile, SheetOptions } from "../../files/formats/data_file.ts";
import { MAX_FILE_BYTES } from "../../files/formats/limits.ts";
import { openFile } from "../../files/formats/open_file.ts";
import { type FileOptions, fileShape } from "../../files/options.ts";
import type { Table } from "../../files/table/table.ts";
import { splitFlags } from "../../stages/fit_flags.ts";
import { tooLarge } from "../../support/file_size.ts";
import { InputError, messageOf } from "../../support/input_error.ts";
import { strictMap, validate } from "../../support/validate.ts";
import type { Study } from "../protocol.ts";

export async function bytesOf(file: File, limit: number): Promise<Uint8Array> {
  try {
    if (file.size > limit) throw new Error(tooLarge(limit, file.size));
    return new Uint8Array(await file.arrayBuffer());
  } catch (error) {
    throw new InputError(`cannot read ${file.name}: ${messageOf(error)}`);
  }
}

export async function dataFile(file: File, options: SheetOptions): Promise<DataFile> {
  return openFile(file.name, await bytesOf(file, MAX_FILE_BYTES), options);
}

/** The plots and the reader ask for the same table, unless rows are picked. */
function keepingLastTable(file: DataFile): DataFile {
  let last: { key: string; table: Table } | undefined;
  return {
    ...file,
    table(options): Table {
      const key = JSON.stringify(options);
      if (last?.key !== key) last = { key, table: file.table(options) };
      return last.table;
    },
  };
}

let opened: { key: string; files: DataFile[] } | undefined;

export async function filesOf({ sources, flags: { sheet } }: Study): Promise<DataFile[]> {
  const key = JSON.stringify([sources.map(({ id }) => id), sheet]);
  if (opened?.key === key) return opened.files;
  const files = await Promise.all(sources.map(({ file }) => dataFile(file, { sheet })));
  opened = { key, files: files.map(keepingLastTable) };
  return opened.files;
}

/** The reader's flags, checked. */
export function readingOf({ flags }: Study): FileOptions {
  if (flags.state?.length === 0) {
    throw new InputError("no column is a state. Give that role to what the model should predict");
  }
  return validate(strictMap(fileShape), splitFlags(flags).reading);
}
