import { InputError, messageOf, RunError } from "../support/input_error.ts";
import type { Command } from "./arguments.ts";

/** Each command starts without loading the others. */
export const COMMANDS: Record<string, () => Promise<{ command: Command }>> = {
  pipeline: () => import("./commands/pipeline.ts"),
  fit: () => import("./commands/fit.ts"),
  predict: () => import("./commands/predict.ts"),
  score: () => import("./commands/score.ts"),
  follow: () => import("./commands/follow.ts"),
  inspect: () => import("./commands/inspect.ts"),
  linearize: () => import("./commands/linearize.ts"),
  attractors: () => import("./commands/attractors.ts"),
  export: () => import("./commands/export.ts"),
  simulate: () => import("./commands/simulate.ts"),
  app: () => import("./commands/app.ts"),
  cache: () => import("./commands/cache.ts"),
};

/**
 * One line. An error that was not foreseen has the place that threw, which may be in a user's own
 * module.
 */
export function errorText(error: unknown): string {
  if (error instanceof InputError || error instanceof RunError) return error.message;
  const place = /^\s+at .*?([^\s(]+:\d+):\d+/m.exec((error as Error)?.stack ?? "")?.[1];
  return messageOf(error) + (place ? ` (thrown in ${place})` : "");
}
