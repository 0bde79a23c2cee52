import { InputError } from "../support/input_error.ts";
import { columnsNamed, findColumn, findColumns } from "./table/find_column.ts";
import type { Column, Table } from "./table/table.ts";

/** Hands out a table's columns, each to one role. */
export class Casting {
  readonly #flags = new Map<Column, string>();

  constructor(readonly table: Table) {}

  free(): Column[] {
    return this.table.columns.filter((column) => !this.#flags.has(column));
  }

  take(column: Column, flag: string): Column {
    const earlier = this.#flags.get(column);
    if (earlier) {
      throw new InputError(
        `${this.table.file}: column "${column.name}" is given to both ${earlier} and ${flag}`,
      );
    }
    this.#flags.set(column, flag);
    return column;
  }

  all(names: readonly string[] | undefined, flag: string): Column[] | undefined {
    return names?.flatMap((name) => findColumns(this.table, name, flag))
      .map((column) => this.take(column, flag));
  }

  /** The column that is named, or else the `remembered` one, or else what `detect` finds. */
  one(
    flag: string,
    { name, remembered }: { name?: string; remembered?: string },
    detect: (free: Column[]) => Column | undefined,
  ): Column | undefined {
    const isKnown = (text: string): boolean => columnsNamed(this.table, text).length > 0;
    if (name === "none" && !isKnown(name)) return;
    // Of "date,time" one is enough, since the other is joined to it.
    const column = name !== undefined
      ? findColumn(this.table, isKnown(name) ? name : name.split(",").at(-1)!, flag)
      : this.free().find((column) =>
        column.name === remembered &&
        (column.named || !this.table.hasHeader || column.position === 1)
      ) ??
        detect(this.free());
    return column && this.take(column, flag);
  }
}
