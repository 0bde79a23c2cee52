import { type DecimalMark, isMissing, parseNumber } from "./cells.ts";
import type { Column } from "./table.ts";

/** A double holds whole numbers of so many digits. */
const EXACT_DIGITS = 15;

/** Gathers one column's cells, each as a number, a text, or missing. */
export class ColumnBuilder {
  readonly #values: Float64Array;
  readonly #texts: string[] = [];
  readonly #digits: string[] = [];
  readonly #missingNumbers: readonly number[];
  /** The last row that is not empty. */
  lastFilled = -1;

  constructor(
    capacity: number,
    readonly mark: DecimalMark,
    readonly missing: readonly string[] = [],
  ) {
    this.#values = new Float64Array(capacity).fill(NaN);
    this.#missingNumbers = missing.map((text) => parseNumber(text, "either"));
  }

  /** An infinite one counts as text, so that it is named. */
  setNumber(row: number, value: number): void {
    if (Number.isNaN(value) || this.#missingNumbers.includes(value)) return;
    if (!Number.isFinite(value)) return this.set(row, `${value}`);
    this.#values[row] = value;
    this.lastFilled = row;
  }

  set(row: number, text: string, mark: DecimalMark = this.mark): void {
    if (text === "" || this.missing.includes(text)) return;
    const value = parseNumber(text, mark);
    if (!Number.isNaN(value)) {
      this.setNumber(row, value);
      if (this.#values[row] > 10 ** EXACT_DIGITS && /^\d+$/.test(text)) this.#digits[row] = text;
      return;
    }
    this.lastFilled = row;
    if (isMissing(text)) return;
    // Repeated words share one string.
    this.#texts[row] = text === this.#texts[row - 1] ? this.#texts[row - 1] : text;
  }

  cells(rows: number): Pick<Column, "values" | "texts" | "digits"> {
    return { values: this.#values.subarray(0, rows), texts: this.#texts, digits: this.#digits };
  }
}
