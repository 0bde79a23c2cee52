// All that differs between Deno and Node. Everything else uses the node: modules, which both have.

import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import nodeModule from "node:module";
import { availableParallelism } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { RunError } from "./input_error.ts";

const deno: typeof Deno | undefined = globalThis.Deno;

export const RUNTIME_VERSIONS: Readonly<Record<string, string>> = deno
  ? { ...deno.version }
  : { node: process.versions.node, v8: process.versions.v8 };

export function coreCount(): number {
  // Deno asks permission for the second.
  return deno ? navigator.hardwareConcurrency : availableParallelism();
}

export function isEntryPoint({ main, url }: ImportMeta): boolean {
  if (main !== undefined) return main;
  return existsSync(process.argv[1]) && realpathSync(process.argv[1]) === fileURLToPath(url);
}

/** The words that start this program again, on any machine with the same files. */
export function ownCommand(userConfig: string): string[] {
  if (!deno) return [process.execPath, realpathSync(process.argv[1])];
  // A checkout has its own import map. An installed package may rely on the user's.
  const own = new URL("../deno.json", import.meta.url);
  const isLocal = own.protocol === "file:";
  const config = [...isLocal ? [fileURLToPath(own)] : [], userConfig].find((path) =>
    existsSync(path)
  );
  return [
    deno.execPath(),
    "run",
    ...["--allow-read", "--allow-write", "--allow-env=INIT_CWD", "--ignore-env"],
    ...config ? [`--config=${config}`] : [],
    ...isLocal ? [] : [`--allow-import=${own.host}`, `--allow-net=${own.host}`],
    deno.mainModule,
  ];
}

export interface ProgramOutput {
  readonly success: boolean;
  readonly stdout: Uint8Array;
  readonly stderr: Uint8Array;
}

/**
 * Runs a program to its end, without a shell, and without the variables that match `dropped`.
 * Throws if it cannot be started.
 */
export function runProgram(
  program: string,
  args: readonly string[],
  dropped: RegExp,
): ProgramOutput {
  // Deno lets a named program run only without the variables that could load other code into it.
  const isRestricted = deno !== undefined &&
    deno.permissions.querySync({ name: "run" }).state !== "granted";
  const env = Object.fromEntries(
    Object.entries(deno?.env.toObject() ?? process.env).filter(([name]) =>
      !dropped.test(name) && !(isRestricted && /^(DY)?LD_/i.test(name))
    ),
  ) as Record<string, string>;
  if (deno) {
    return new deno.Command(program, { args: [...args], env, clearEnv: true, stdin: "null" })
      .outputSync();
  }
  const { error, status, stdout, stderr } = spawnSync(program, args, { env, maxBuffer: Infinity });
  if (error) throw error;
  return { success: status === 0, stdout, stderr };
}

/** A module and all that it imports, as one script for a browser. Deno fetches its bundler now. */
export function bundle(entry: URL): string {
  if (!deno) {
    throw new RunError("this copy of the package lacks its page, and Node cannot build it");
  }
  const config = new URL("../deno.json", import.meta.url);
  const isLocal = entry.protocol === "file:";
  const { success, stdout, stderr } = new deno.Command(deno.execPath(), {
    args: [
      ...["bundle", "--quiet", "--platform=browser", "--format=iife", "--minify"],
      ...isLocal
        ? [`--config=${fileURLToPath(config)}`, fileURLToPath(entry)]
        : ["--no-config", `--allow-import=${entry.host}`, entry.href],
    ],
    stdin: "null",
  }).outputSync();
  const decoder = new TextDecoder();
  if (!success) throw new RunError(`cannot build the page: ${decoder.decode(stderr).trim()}`);
  return decoder.decode(stdout);
}

function resolvesTo(name: string, url: string): boolean {
  try {
    return import.meta.resolve(name) === url;
  } catch {
    return false;
  }
}

/** From now on, in this thread, a module that imports `name` gets `url`. */
export function aliasImport(name: string, url: string): void {
  // Deno's import map holds for every module. Node looks from each module's own folder.
  if (deno && resolvesTo(name, url)) return;
  if (nodeModule.registerHooks) {
    nodeModule.registerHooks({
      resolve: (specifier, context, next) =>
        specifier === name ? { url, shortCircuit: true } : next(specifier, context),
      // Without this, Deno checks a module's imports before it asks the hook above.
      ...deno && { load: (url, context, next) => next(url, context) },
    });
    return;
  }
  const hook = `export const resolve = (specifier, context, next) =>
    next(specifier === ${JSON.stringify(name)} ? ${JSON.stringify(url)} : specifier, context);`;
  nodeModule.register?.(`data:text/javascript,${encodeURIComponent(hook)}`);
}

/** What to do about a module that this runtime cannot load, if the runtime is the cause. */
export function importAdvice(error: unknown): string | undefined {
  if (deno) return;
  const { code, message = "" } = error as { code?: string; message?: string };
  if (code === "ERR_UNKNOWN_FILE_EXTENSION") {
    return `Node ${process.versions.node} does not run TypeScript. Write it as JavaScript in a .mjs file, or use Deno or Node 22.18 or later`;
  }
  if (code === "ERR_UNSUPPORTED_ESM_URL_SCHEME") {
    return `Node has no npm: or jsr: imports. Run npm install beside the module, and import the package by its name`;
  }
  if (/outside a module|Unexpected token 'export'/.test(message)) return "Name the file .mjs";
}
