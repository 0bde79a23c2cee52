import { fileURLToPath } from "node:url";
import { median } from "../../numerics/statistics/descriptive.ts";

export function milliseconds(action: () => unknown): number {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/** The median time of an action, after one run to warm up. */
export function medianMilliseconds(action: () => unknown, rounds: number = 7): number {
  action();
  return median(Array.from({ length: rounds }, () => milliseconds(action)));
}

/** Runs a program to its end, and gives what it printed. */
export async function outputOf(
  program: string,
  { input = "", ...options }: Deno.CommandOptions & { input?: string },
): Promise<string> {
  const child = new Deno.Command(program, {
    ...options,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // A program that fails at once closes the pipe, and its own message is the one to show.
  const sent = new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const [{ success, stdout, stderr }] = await Promise.all([child.output(), sent]);
  const decoder = new TextDecoder();
  if (!success) throw new Error(`${program} failed:\n${decoder.decode(stderr)}`);
  return decoder.decode(stdout);
}

/** Runs one of the project's scripts in a new process. */
export function runScript(path: string, args: readonly string[]): Promise<string> {
  const file = (name: string): string => fileURLToPath(new URL(`../../${name}`, import.meta.url));
  return outputOf(Deno.execPath(), {
    args: ["run", "--allow-all", `--config=${file("deno.json")}`, file(path), ...args],
  });
}
