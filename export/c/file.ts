import { checksum } from "../../model/file/model_file.ts";
import type { Constant, Tensor } from "../../model/program.ts";
import type { Precision } from "../constants/constant.ts";
import type { Exportable, ExportedFile } from "../exportable.ts";
import { Tables } from "../program/graph.ts";
import { choose, tensorText, usedBy, withoutUncalled } from "../source_text.ts";
import { C_DECLARATIONS, cCode } from "./code.ts";
import { manualOf } from "./manual.ts";
import { constantBytes, structureBytes } from "./memory.ts";
import { routineCode } from "./routine_code.ts";

/** What a program may name, beside the sizes in the declarations. */
const PUBLIC = "STATES INPUTS START_ROWS UNCONVERGED EXCEEDED SKIPPED REVERSED";

const LARGEST_FLOAT = 3.4e38;

const FAST_MATH = `#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "NAN marks a missing value here, and -ffast-math hides it. Add -fno-finite-math-only after that flag."
#endif`;

function shapeOf(value: Tensor): string {
  return typeof value === "number" ? "" : `[${value.length}]${shapeOf(value[0])}`;
}

/** Without a point or an exponent, a long number would be an integer that C cannot hold. */
function literalOf(value: number, precision: Precision): string {
  if (!Number.isFinite(value)) return value > 0 ? "HUGE_VAL" : "-HUGE_VAL";
  const rounded = precision === "single"
    ? Number(Math.fround(Math.min(Math.max(value, -LARGEST_FLOAT), LARGEST_FLOAT)).toPrecision(9))
    : value;
  return /[.e]/.test(`${rounded}`) ? `${rounded}` : `${rounded}.0`;
}

function declaration({ name, meaning, value, isWhole }: Constant, precision: Precision): string {
  const text = tensorText(value, "{}", isWhole ? String : (own) => literalOf(own, precision));
  const line = isWhole && typeof value === "number"
    ? `enum { ${name} = ${text} };`
    : `static const ${isWhole ? "int" : "double"} ${name}${shapeOf(value)} = ${text};`;
  return `/* ${meaning}. */\n${line}`;
}

/** With no type, function or literal that would bring a double in. */
function inSingle(code: string): string {
  return code.replace(/\bdouble\b/g, "float").replace(/\bHUGE_VAL\b/g, "HUGE_VALF")
    .replace(/\b(sin|cos|atan|exp|log|pow|sqrt|floor|fabs|fmin|fmax)\(/g, "$1f(")
    .replace(/(?<![\w.])(\d+\.\d+(e[-+]\d+)?|\d+e[-+]\d+)/g, "$1f");
}

function prefixed(text: string, prefix: string, constants: readonly Constant[]): string {
  const upper = new Set(constants.map(({ name }) => name));
  const helpers = new Set(Array.from(text.matchAll(/^static \w+ (\w+)\(/gm), ([, name]) => name));
  return text.replace(
    /\b(model_(\w+)|\w+)\b(\(?)/g,
    (all, word, own, call) =>
      own
        ? `${prefix}_${own}${call}`
        : upper.has(word)
        ? `${prefix.toUpperCase()}_${all}`
        : call && helpers.has(word)
        ? `${prefix}_${all}`
        : all,
  );
}

/** A static function, with the comment before it. */
const FUNCTION = /^(?:\/\*(?:[^*]|\*(?!\/))*\*\/\n)?static \w+ (\w+)\([^]*?^}\n+/gm;

const STARTERS = ["model_init", "model_control_init"];

/**
 * The C file has the header's text under the header's guard, so a program may include either. A
 * header with other sizes must not build, so each start calls a function that is named after them.
 * `more` is code that goes at the end.
 */
export function cFiles(
  { source, traits, constants, step, output, name: prefix, precision, warnings }: Exportable,
  more: string = "",
): ExportedFile[] {
  const tables = new Tables(constants);
  const printing = { tables, literal: (value: number) => literalOf(value, precision) };
  const routines = [
    "/* The state after one step. */",
    routineCode("next_state", step, printing),
    "\n/* What is modelled, at a state. */",
    routineCode("outputs", output, printing),
  ];
  const declarations = choose(C_DECLARATIONS, traits);
  const code = withoutUncalled(choose(cCode(routines.join("\n")) + more, traits), FUNCTION);
  const used = usedBy(`${PUBLIC} ${declarations} ${code}`, [...constants, ...tables.constants]);
  const shown = usedBy(`${PUBLIC} ${declarations}`, used);
  const declared = (own: readonly Constant[]): string =>
    own.map((one) => declaration(one, precision)).join("\n");
  const layout = checksum([declared(shown), declarations, precision]);
  const guard = `${prefix.toUpperCase()}_DECLARED_${layout.toUpperCase()}`;
  const match = `model_matches_its_header_${layout}`;
  const starters = STARTERS.filter((name) => declarations.includes(name));
  const header = [
    `#ifndef ${guard}\n#define ${guard}`,
    declared(shown),
    `#ifdef __cplusplus\nextern "C" {\n#endif\n${declarations}\nvoid ${match}(void);\n#ifdef __cplusplus\n}\n#endif\n#endif`,
  ];
  const definitions = [
    "#include <math.h>\n#include <string.h>",
    FAST_MATH,
    `${starters.map((name) => `#undef ${name}\n`).join("")}\nvoid ${match}(void) {}`,
    `${declared(used.filter((one) => !shown.includes(one)))}\n${code}`,
  ];
  const checks = starters.map((name) => `#define ${name}(...) (${match}(), ${name}(__VA_ARGS__))`);
  const real = precision === "single" ? 4 : 8;
  const sizes = structureBytes(declarations, used, real);
  const manual = manualOf(source, {
    prefix,
    warnings,
    type: precision === "single" ? "float" : "double",
    memory: {
      constants: constantBytes(used, real),
      state: sizes.get("model_state")!,
      controller: sizes.get("model_controller"),
    },
  });
  const textOf = (parts: readonly string[]): string => {
    const body = prefixed(`${parts.join("\n\n").trimEnd()}\n`, prefix, used);
    return `${manual}\n\n${precision === "single" ? inSingle(body) : body}`;
  };
  return [
    { ending: ".c", text: textOf([...header, ...definitions]) },
    { ending: ".h", text: textOf([...header, checks.join("\n")]) },
  ];
}
