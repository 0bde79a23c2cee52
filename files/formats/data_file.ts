import type { Table, TableOptions } from "../table/table.ts";

/** A file's content, and its name for messages. */
export interface CsvFile {
  /** Its name. */
  readonly name: string;
  /** Its bytes, whose encoding is detected, or its text. */
  readonly content: Uint8Array | string;
}

/** A file that is ready to be read. */
export interface DataFile {
  /** The workbook's sheet that was taken. */
  readonly sheet?: string;
  /** All of a workbook's sheets. */
  readonly sheets?: readonly string[];
  table(options: TableOptions): Table;
}

export interface SheetOptions {
  readonly sheet?: string;
  /** The sheet to take if the workbook has it. */
  readonly likelySheet?: string;
}
