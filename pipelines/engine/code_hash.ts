import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { importsOf } from "../../support/imports_of.ts";
import { PACKAGE } from "../../support/version.ts";
import { sha256 } from "./hash.ts";

interface Source {
  readonly hash: string;
  readonly imports: readonly string[];
}

const ENTRY_ONLY = "#entry";

const ROOT = new URL("../../", import.meta.url);

/** The URL of one of the project's modules, which a package may have turned into JavaScript. */
export function ownModule(path: string): string {
  return new URL(path + extname(import.meta.url), ROOT).href;
}

function resolveImport(specifier: string, parent: string): string {
  if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, parent).href;
  if (specifier === PACKAGE.name) return ownModule("mod");
  if (/^(npm|jsr|node):/.test(specifier)) return specifier;
  try {
    // A package counts by its entry file alone. An import map's alias of a local file is followed.
    const url = import.meta.resolve(specifier);
    return /\/(npm|node_modules)\//.test(url) ? url + ENTRY_ONLY : url;
  } catch {
    return specifier;
  }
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
  const specifiers = /\.[cm]?[jt]sx?$/.test(url) ? importsOf(new TextDecoder().decode(bytes)) : [];
  return {
    hash: sha256(bytes),
    imports: specifiers.map((specifier) => resolveImport(specifier, url)),
  };
}

/** Hashes modules together with everything that they import. Each file is read once. */
export class CodeHasher {
  readonly #sources = new Map<string, Source>();
  readonly #hashes = new Map<string, string>();

  #source(url: string): Source {
    if (!this.#sources.has(url)) this.#sources.set(url, readSource(url));
    return this.#sources.get(url)!;
  }

  hash(...urls: string[]): string {
    const reached = new Set(urls);
    const name = urls.join();
    if (!this.#hashes.has(name)) {
      for (const module of reached) {
        this.#source(module).imports.forEach((next) => reached.add(next));
      }
      this.#hashes.set(
        name,
        sha256([...reached].map((module) => this.#source(module).hash).join()),
      );
    }
    return this.#hashes.get(name)!;
  }

  /** The hash of one file alone. */
  hashFile(url: string): string {
    return this.#source(url).hash;
  }
}
