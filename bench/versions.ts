// The versions of the product that can be measured, and the results that are kept of each.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { fitOnThreads } from "../cli/threads/fit_on_threads.ts";
import type {
  diagnose,
  evaluate,
  FitOptions,
  forecast,
  Model,
  readCsv,
  Recording,
} from "../mod.ts";
import type { modelText } from "../report/model/model_summary.ts";
import { InputError } from "../support/input_error.ts";
import { coreCount } from "../support/runtime.ts";

export interface Product {
  readonly readCsv: typeof readCsv;
  readonly evaluate: typeof evaluate;
  readonly forecast: typeof forecast;
  readonly diagnose?: typeof diagnose;
  readonly fitOnThreads: typeof fitOnThreads;
  readonly modelText: typeof modelText;
}

export interface Version {
  /** The commit, and after a + a hash of any changes to it. */
  readonly label: string;
  load(): Promise<Product>;
}

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const KEPT = join(ROOT, "results", "suite");

function git(...words: string[]): string {
  return execFileSync("git", words, { cwd: ROOT, encoding: "utf8", maxBuffer: 1e9, stdio: "pipe" });
}

export function hashOf(parts: readonly (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex")
    .slice(0, 7);
}

async function productIn(folder: string): Promise<Product> {
  const modules = ["mod.ts", "cli/threads/fit_on_threads.ts", "report/model/model_summary.ts"];
  const loaded = await Promise.all(
    modules.map((path) => import(pathToFileURL(join(folder, path)).href)),
  );
  return Object.assign({}, ...loaded);
}

export function workingTree(): Version {
  const added = git("ls-files", "-z", "--others", "--exclude-standard").split("\0").filter(Boolean);
  const changes = [git("diff", "HEAD"), ...added.map((path) => readFileSync(join(ROOT, path)))];
  const commit = git("rev-parse", "--short=7", "HEAD").trim();
  return {
    label: changes.some(({ length }) => length > 0) ? `${commit}+${hashOf(changes)}` : commit,
    load: () => productIn(ROOT),
  };
}

/** A commit, which is unpacked if it has to be run, or the label of results that were kept. */
export function versionNamed(name: string): Version {
  let label = name;
  try {
    if (!existsSync(join(KEPT, name))) {
      label = git("rev-parse", "--short=7", `${name}^{commit}`).trim();
    }
  } catch {
    throw new InputError(`--against: expected a commit or a label in results/suite, found ${name}`);
  }
  const source = join(KEPT, label, "source");
  return {
    label,
    load() {
      if (label.includes("+")) {
        throw new InputError(`--against: ${label} was never committed, and lacks some results`);
      }
      if (!existsSync(source)) {
        const archive = execFileSync("git", ["archive", label], { cwd: ROOT, maxBuffer: 1e9 });
        mkdirSync(`${source}.part`, { recursive: true });
        execFileSync("tar", ["-x", "--exclude=deno.json", "-C", `${source}.part`], {
          input: archive,
        });
        renameSync(`${source}.part`, source);
      }
      return productIn(source);
    },
  };
}

/**
 * The kept result of this name if there is one, unless `isFresh`. Otherwise it is measured and
 * kept.
 */
export async function kept<Figures>(
  { label, load }: Version,
  { name, isFresh }: { name: string; isFresh?: boolean },
  measure: (product: Product) => Promise<Figures>,
): Promise<Figures> {
  const path = join(KEPT, label, `${encodeURIComponent(name)}.json`);
  if (!isFresh && existsSync(path)) {
    // JSON has no infinity, which is the error of a run that diverged.
    return JSON.parse(readFileSync(path, "utf8"), (_, value) => value ?? Infinity);
  }
  const result = await measure(await load());
  mkdirSync(join(KEPT, label), { recursive: true });
  writeFileSync(path, JSON.stringify(result));
  return result;
}

/** A default fit on all cores, with the time that it took. */
export async function timedFit(
  product: Product,
  recording: Recording,
  options: FitOptions,
): Promise<{ model: Model; seconds: number; cpuSeconds: number }> {
  const start = { time: performance.now(), cpu: process.cpuUsage() };
  const { model } = await product.fitOnThreads(recording, options, coreCount());
  const { user, system } = process.cpuUsage(start.cpu);
  return {
    model,
    seconds: (performance.now() - start.time) / 1000,
    cpuSeconds: (user + system) / 1e6,
  };
}
