// Fits Lorenz (3,3,12) to so many transitions, so many times, in a process of its own so that its
// memory can be measured. Prints the time of an iteration and the peak memory after each fit.

import process from "node:process";
import { edmd, fit } from "../../mod.ts";
import { CASES, dataFor, labelsFor } from "./cases.ts";

const ITERATIONS = 20;

const [n, repeats] = Deno.args.map(Number);
const preset = Deno.args[2] as "paper" | "adaptive";
const lorenz = CASES[2];
const data = dataFor(lorenz, n);
const labels = labelsFor(lorenz, data);
const fits = Array.from({ length: repeats }, () => {
  const stamps: number[] = [];
  const start = performance.now();
  const onProgress = (): number => stamps.push(performance.now());
  const options = {
    predictor: edmd({ degree: lorenz.degree }),
    labels,
    iterations: ITERATIONS,
    tolerance: 0,
    onProgress,
  };
  fit(data, { ...options, preset, psi0: preset === "paper" ? lorenz.psi0 : undefined });
  // Progress is reported once in each iteration, before anything else reports it.
  const iteration = (stamps[ITERATIONS - 1] - stamps[0]) / (ITERATIONS - 1);
  return {
    iteration,
    total: performance.now() - start,
    megabytes: process.resourceUsage().maxRSS / 1000,
  };
});
console.log(JSON.stringify(fits));
