// Python's keywords as a command's flags.

import { listItem, rangeText } from "../../support/comma_list.ts";
import { InputError } from "../../support/input_error.ts";
import { suggest } from "../../support/suggest.ts";
import { type Command, type Option, repeated } from "../arguments.ts";

const isMap = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** `from` is a word of Python's own, so it may end in an underscore, like any other. */
const keywordOf = (name: string): string => name.replace(/^--|_$/g, "").replaceAll("-", "_");

const listOf = (items: readonly unknown[]): string =>
  items.map((item) => listItem(`${item}`)).join(",");

/** The texts of an option, which is given once for each. */
function textsOf(option: Option, value: unknown): string[] {
  if (option.parseArg === repeated) {
    return isMap(value)
      ? Object.entries(value).map(([key, own]) => `${key}=${JSON.stringify(own)}`)
      : [value].flat().map(String);
  }
  if (typeof value === "boolean" && option.argChoices?.includes("on")) {
    return [value ? "on" : "off"];
  }
  if (Array.isArray(value)) {
    if (option.flags.includes("<A:B>")) return [rangeText(value)];
    return [listOf(value.map((item) => Array.isArray(item) ? rangeText(item) : item))];
  }
  if (!isMap(value)) return [`${value}`];
  return [
    listOf(
      Object.entries(value).map(([name, own]) =>
        `${name}=${Array.isArray(own) ? rangeText(own) : own}`
      ),
    ),
  ];
}

/** None, and an empty list, leave a flag out. */
export function flagsOf(
  { options }: Command,
  keywords: Readonly<Record<string, unknown>>,
): string[] {
  const known = options.map(({ long }) => keywordOf(long!));
  return Object.entries(keywords).flatMap(([name, value]) => {
    const option = options[known.indexOf(keywordOf(name))];
    if (!option) throw new InputError(`unknown keyword "${name}"; ${suggest(name, known)}`);
    if (value === null || (typeof value === "object" && Object.keys(value).length === 0)) return [];
    if (option.isBoolean()) return value ? [option.long!] : [];
    return textsOf(option, value).map((text) => `${option.long}=${text}`);
  });
}
