// A package counts in a cache key by the version that is installed, and by those of its
// dependencies.

import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly dependencies?: Readonly<Record<string, string>>;
}

export function isInPackage(url: string): boolean {
  return url.startsWith("file:") && /\/(npm|node_modules)\//.test(url);
}

function* foldersAbove(file: string): Generator<string> {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    yield folder;
  }
}

/** The nearest package.json that names a package. One further in may only set the module type. */
function manifestOf(file: string): { path: string; manifest: Manifest } | undefined {
  for (const folder of foldersAbove(file)) {
    const path = join(folder, "package.json");
    try {
      const manifest: Manifest = JSON.parse(readFileSync(path, "utf8"));
      if (manifest.name && manifest.version) return { path, manifest };
    } catch {
      // This folder has none.
    }
  }
}

/** Some file of the package that `from` gets by this name, if it is installed. */
export function installedFile(specifier: string, from: string): string | undefined {
  const name = specifier.split("/").slice(0, specifier.startsWith("@") ? 2 : 1).join("/");
  for (const folder of foldersAbove(from)) {
    const path = join(folder, "node_modules", name, "package.json");
    if (existsSync(path)) return path;
  }
  try {
    return createRequire(from).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** Such as "debug@4.4.3 ms@2.1.3", for the package that holds this file. */
export function versionsOf(url: string): string | undefined {
  const first = manifestOf(fileURLToPath(url));
  if (!first) return;
  const reached = new Map([[first.path, first.manifest]]);
  for (const [path, { dependencies = {} }] of reached) {
    for (const name of Object.keys(dependencies)) {
      const file = installedFile(name, path);
      const found = file && manifestOf(file);
      if (found) reached.set(found.path, found.manifest);
    }
  }
  return [...reached.values()].map(({ name, version }) => `${name}@${version}`).join(" ");
}
