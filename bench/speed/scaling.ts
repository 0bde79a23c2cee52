import { median } from "../../numerics/statistics/descriptive.ts";
import { textTable } from "../../support/text_table.ts";
import { runScript } from "./measure.ts";

const FITS = 12;

export async function scaling(): Promise<string> {
  const rows: string[][] = [];
  for (const preset of ["paper", "adaptive"]) {
    let smallest: number | undefined;
    for (const n of [100_000, 1_000_000]) {
      const fits: Record<"iteration" | "total" | "megabytes", number>[] = JSON.parse(
        await runScript("bench/speed/large_fit.ts", [`${n}`, `${FITS}`, preset]),
      );
      const iteration = median(fits.map(({ iteration }) => iteration));
      const total = median(fits.map(({ total }) => total));
      const peaks = [0, FITS / 2 - 1, FITS - 1].map((k) => fits[k].megabytes.toFixed(0));
      rows.push([
        `${preset}, N = ${n}`,
        iteration.toFixed(1),
        (iteration / (smallest ??= iteration)).toFixed(1),
        (total / 1000).toFixed(2),
        peaks.join(", "),
      ]);
    }
  }
  return textTable([[
    "Lorenz (3,3,12)",
    "ms per iteration",
    "growth",
    "s per fit",
    `peak MB after 1, ${FITS / 2}, ${FITS} fits`,
  ], ...rows]);
}
