import { getHeapStatistics } from "node:v8";
import { edmd, fit } from "../../mod.ts";
import { median } from "../../numerics/statistics/descriptive.ts";
import { textTable } from "../../support/text_table.ts";
import { CASES, dataFor } from "./cases.ts";
import { medianMilliseconds } from "./measure.ts";

const STEPS = 200;
const RUNS = 500;

/** The heap's growth over a call. A collection can fall into some calls, but not into most. */
function bytesAllocated(action: () => unknown): number {
  return median(Array.from({ length: 51 }, () => {
    const before = getHeapStatistics().used_heap_size;
    action();
    return getHeapStatistics().used_heap_size - before;
  }));
}

/** The extra bytes of a longer run, which leaves out what a call costs once. */
function bytesPerStep(run: (steps: number) => unknown): string {
  return ((bytesAllocated(() => run(3000)) - bytesAllocated(() => run(1000))) / 2000).toFixed(0);
}

function outputAlone(steps: number): number[][] {
  const states = [[0.5, 0.5]];
  while (states.length <= steps) states.push([states.length + 0.5, 0.5]);
  return states;
}

export function rolloutSteps(): string {
  const [pendulum] = CASES;
  const data = dataFor(pendulum);
  const rows = (["paper", "adaptive"] as const).map((preset) => {
    const model = fit(data, {
      predictor: edmd({ degree: pendulum.degree }),
      clusters: pendulum.clusters,
      preset,
    });
    const run = (steps: number): unknown => model.rollout([2.8, 0], { steps });
    const time = medianMilliseconds(() => Array.from({ length: RUNS }, () => void run(STEPS)));
    return [
      preset === "paper" ? "geometric gate" : "variance gate",
      (1000 * time / (RUNS * STEPS)).toFixed(2),
      bytesPerStep(run),
    ];
  });
  medianMilliseconds(() => outputAlone(1e5));
  return textTable([[pendulum.name, "µs per step", "bytes per step"], ...rows, [
    "the output alone",
    "",
    bytesPerStep(outputAlone),
  ]]);
}
