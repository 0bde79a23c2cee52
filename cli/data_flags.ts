import { readInput } from "../support/files.ts";
import { type CsvFile, MAX_CSV_BYTES } from "../trajectories/csv/read_csv.ts";
import {
  commaList,
  type Command,
  InvalidArgumentError,
  number,
  Option,
  repeated,
  userPath,
} from "./arguments.ts";

function rowRange(text: string): [number, number] {
  const [, start, end] = text.match(/^(\d*):(\d*)$/) ?? [];
  const range: [number, number] = [Number(start), Number(end || Infinity)];
  if (range[0] < range[1]) return range;
  throw new InvalidArgumentError("Expected A:B with A below B, such as 0:500 or 500:.");
}

/** Adds the flags that say how to read a CSV file. */
export function withDataFlags(command: Command): Command {
  return command
    .option("--state <a,b>", "the state columns, by name or by position from 1", commaList)
    .option("--inputs <u>", "the control inputs", commaList)
    .option("--time <t>", 'the time column, or "none"')
    .option("--episode <id>", 'the column that tells episodes apart, or "none"')
    .option(
      "--dt <step>",
      "the step; the rows are then taken as evenly spaced",
      number({ above: 0 }),
    )
    .option("--rows <A:B>", "use these rows, counted from 0 and without B", rowRange)
    .option("--angles <a>", "the states that are angles", commaList)
    .option(
      "--missing <value>",
      "what the file has in place of a missing value, such as -9999; repeatable",
      repeated,
    )
    .addOption(
      new Option("--decimal <mark>", "the decimal mark, where it is unclear").choices([
        "point",
        "comma",
      ]),
    );
}

export function csvFile(name: string): CsvFile {
  return { name, content: readInput(userPath(name), MAX_CSV_BYTES) };
}
