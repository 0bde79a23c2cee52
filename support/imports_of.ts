const COMMENT_LINE = /^\s*(\/\/|\*(?!\/)).*$/gm;
const TYPE_IMPORT = /^(import|export)\s+type\s+\{[^}]*\}\s*from\s*\S+/gm;
const SPECIFIER =
  /\b(?:from|import|require(?=\s*\())\s*\(?\s*(?:"([^"\n]+)"|'([^'\n]+)'|(?<=\(\s*)`([^`\n$]+)`)/g;

/**
 * What a module loads when it runs. JavaScript lexers stumble on TypeScript, and a compiler takes
 * too long to start, so this matches text. It may find too much, which a cache key can bear.
 */
export function importsOf(source: string): string[] {
  const code = source.replace(COMMENT_LINE, "").replace(TYPE_IMPORT, "");
  return [...code.matchAll(SPECIFIER)].map((match) => match[1] ?? match[2] ?? match[3]);
}

const COMPUTED = /(?<![\w.$])(?:import|require)\s*\((?!\s*(?:"[^"\n]*"|'[^'\n]*'|`[^`$]*`)\s*[,)])/;

/**
 * Whether it loads a module by anything but a plain text, which {@link importsOf} cannot follow.
 */
export function hasComputedImport(source: string): boolean {
  return COMPUTED.test(source.replace(COMMENT_LINE, ""));
}
