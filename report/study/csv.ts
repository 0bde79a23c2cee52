import { csvText } from "../../support/csv_text.ts";
import { furtherOptions, optionText } from "../labels.ts";
import type { Cell, Results } from "./results.ts";

type Field = string | number;

function fields({ options }: Cell, names: readonly string[]): Field[] {
  return names.map((name) =>
    typeof options[name] === "number" ? options[name] : optionText(options[name])
  );
}

/** The three CSV files of a run, by name. */
export function csvFiles({ cells, contests }: Results): Record<string, string> {
  const further = furtherOptions(cells);
  const variant = ["degree", "clusters"];
  const label = (cell: Cell): Field[] => [cell.system, cell.config, cell.method];
  const file = (columns: string, rows: [Cell, Field[]][]): string =>
    csvText([
      ["system", "config", "method", ...columns.split(","), ...further],
      ...rows.map(([cell, values]) => [...label(cell), ...values, ...fields(cell, further)]),
    ]);
  return {
    "results.csv": file(
      "degree,clusters,seed,metric,value",
      cells.flatMap((cell) =>
        cell.trials.flatMap(({ seed, scores }) =>
          Object.entries(scores).map((
            score,
          ): [Cell, Field[]] => [cell, [...fields(cell, variant), seed, ...score]])
        )
      ),
    ),
    "summary.csv": file(
      "degree,clusters,metric,seeds,mean,low,high",
      cells.flatMap((cell) =>
        Object.entries(cell.summary).map(([metric, { mean, radius }]): [Cell, Field[]] => [
          cell,
          [
            ...fields(cell, variant),
            metric,
            cell.trials.length,
            mean,
            mean - radius,
            mean + radius,
          ],
        ])
      ),
    ),
    "comparisons.csv": file(
      "against,degree,clusters,metric,ratio,p,outcome",
      contests.flatMap(({ cell, baseline, metrics }) =>
        Object.entries(metrics).map(([metric, { ratio, p, outcome }]): [Cell, Field[]] => [
          cell,
          [baseline.method, ...fields(cell, variant), metric, ratio, p, outcome],
        ])
      ),
    ),
  };
}
