import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { hasComputedImport, importsOf } from "../../support/imports_of.ts";
import { PACKAGE } from "../../support/version.ts";
import { sha256 } from "./hash.ts";
import { installedFile, isInPackage, versionsOf } from "./packages.ts";

interface Source {
  readonly hash: string;
  readonly imports: readonly string[];
  /** Why a change to what it loads could go unnoticed. */
  readonly doubts?: readonly string[];
}

/** Marks a package's file, whose imports are not followed. */
const PACKAGED = "#package";

const ROOT = new URL("../../", import.meta.url);

/** The URL of one of the project's modules, which a package may have turned into JavaScript. */
export function ownModule(path: string): string {
  return new URL(path + extname(import.meta.url), ROOT).href;
}

function resolvePackage(specifier: string, parent: string): string {
  const installed = !specifier.includes(":") && installedFile(specifier, fileURLToPath(parent));
  try {
    // An import map comes first, and its alias of a local file is followed.
    const mapped = import.meta.resolve(specifier);
    if (!installed || !isInPackage(mapped)) return mapped;
  } catch {
    if (!installed) return specifier;
  }
  return pathToFileURL(installed).href;
}

function resolveImport(specifier: string, parent: string): string {
  if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, parent).href;
  if (specifier === PACKAGE.name) return ownModule("mod");
  if (/^(node|file):/.test(specifier)) return specifier;
  const url = resolvePackage(specifier, parent);
  return isInPackage(url) ? url + PACKAGED : url;
}

/** Whether a package or a remote module is named without its exact version. */
function isFloating(url: string): boolean {
  return /^(npm|jsr|https?):/.test(url) && !/[@/]v?\d+\.\d+\.\d+/.test(url);
}

function readSource(url: string): Source {
  // What is served from a registry cannot change without its version.
  if (!url.startsWith("file:")) return { hash: `${url} ${PACKAGE.version}`, imports: [] };
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(new URL(url));
  } catch {
    return { hash: "missing", imports: [] };
  }
  if (url.endsWith(PACKAGED)) return { hash: sha256(bytes, versionsOf(url) ?? ""), imports: [] };
  const code = /\.[cm]?[jt]sx?$/.test(url) ? new TextDecoder().decode(bytes) : "";
  const imports = importsOf(code).map((specifier) => resolveImport(specifier, url));
  const path = fileURLToPath(url);
  const doubts = [
    ...hasComputedImport(code) ? [`${path} loads a module by a computed name`] : [],
    ...imports.filter(isFloating).map((name) => `${path} imports ${name} without an exact version`),
  ];
  return { hash: sha256(bytes), imports, doubts };
}

/** Hashes modules together with everything that they import. Each file is read once. */
export class CodeHasher {
  readonly warnings: Set<string> = new Set();
  readonly #sources = new Map<string, Source>();
  readonly #hashes = new Map<string, string>();

  #source(url: string): Source {
    if (!this.#sources.has(url)) this.#sources.set(url, readSource(url));
    return this.#sources.get(url)!;
  }

  #reach(urls: readonly string[]): Source[] {
    const reached = new Set(urls);
    for (const module of reached) this.#source(module).imports.forEach((next) => reached.add(next));
    return [...reached].map((module) => this.#source(module));
  }

  hash(...urls: string[]): string {
    const name = urls.join();
    if (!this.#hashes.has(name)) {
      this.#hashes.set(
        name,
        sha256(this.#reach(urls).map(({ hash }) => hash).join()),
      );
    }
    return this.#hashes.get(name)!;
  }

  /** The hash of a user's module. Whatever it cannot cover is added to `warnings`. */
  hashUserModule(url: string): string {
    for (const doubt of this.#reach([url]).flatMap(({ doubts }) => doubts ?? [])) {
      this.warnings.add(
        `${doubt}, which the cache cannot track. If that module changes, clear the cache, or results will be stale`,
      );
    }
    return this.hash(url);
  }

  /** The hash of one file alone. */
  hashFile(url: string): string {
    return this.#source(url).hash;
  }
}
