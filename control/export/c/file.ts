import { type ModelData, startNeeds } from "../../../model/model_data.ts";
import { countOf } from "../../../support/describe.ts";
import { unitOf } from "../../../trajectories/files/table/names.ts";
import type { Constant, Tensor } from "../constants/constant.ts";
import { choose, quoted, tensorText, TITLE, traitsOf, usedBy } from "../source_text.ts";
import { C_CODE } from "./code.ts";

function headerOf(
  data: ModelData,
  prefix: string,
): string {
  const { states, inputs, angles, dt, feedthrough } = data.layout;
  const listed = (names: readonly string[], unitAt: (j: number) => string | undefined): string[] =>
    names.map((name, j) =>
      `  ${j}  ${quoted(name)}${unitOf(name) || !unitAt(j) ? "" : `, in ${unitAt(j)}`}`
    );
  const angleUnit = (j: number): string | undefined =>
    angles.filter(({ index }) => index === j).map(({ period }) =>
      period === 360 ? "degrees" : "radians"
    )[0];
  const inputsText = inputs.length === 0
    ? "The model has no inputs, so pass 0 for them."
    : feedthrough
    ? "`inputs` has a row for each of `rows`. `input` is that of the instant which a step reaches."
    : "`inputs` has a row for each of `rows` but the last. `input` is held during the step.";
  const lines = [
    TITLE,
    "It is C99, and needs only math.h and no heap. Include this file in one of yours.",
    "",
    `One step takes ${dt}. All values are in the units of the data that it was fitted to.`,
    "",
    "States:",
    ...listed(states, angleUnit),
    ...inputs.length > 0 ? ["Inputs:", ...listed(inputs, () => undefined)] : [],
    "",
    `  ${prefix}_state state;`,
    `  ${prefix}_init(&state, rows, inputs, count);`,
    `      Starts from \`count\` measured rows in one array, oldest first. It needs ${
      countOf(startNeeds(data).inputLag + 1, "row")
    }, and`,
    "      gives -1 if there are fewer.",
    `  ${prefix}_step(&state, input, next);`,
    "      Takes one step, and writes the states to `next`.",
    `  ${prefix}_follow(&state, input, measured);`,
    "      Takes one step, and corrects it by the row that was then measured. NAN is a missing value.",
    "",
    inputsText,
  ];
  return `/*\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */`;
}

function shapeOf(value: Tensor): string {
  return typeof value === "number" ? "" : `[${value.length}]${shapeOf(value[0])}`;
}

/** Without a point or an exponent, a long number would be an integer that C cannot hold. */
const asDoubles = (text: string): string =>
  text.replace(/(?<![\d.e]|e[-+])(\d+)(?![\d.e])/g, "$1.0");

function declaration({ name, meaning, value, isWhole }: Constant): string {
  const text = tensorText(value, "{}");
  const line = isWhole && typeof value === "number"
    ? `enum { ${name} = ${text} };`
    : `static const ${isWhole ? "int" : "double"} ${name}${shapeOf(value)} = ${
      isWhole ? text : asDoubles(text)
    };`;
  return `/* ${meaning}. */\n${line}`;
}

/** Every name at the file's level starts with `prefix`, so several models can share a program. */
export function cFile(data: ModelData, constants: readonly Constant[], prefix: string): string {
  const code = choose(C_CODE, traitsOf(data, constants));
  const used = usedBy(`${code} STATES INPUTS`, constants);
  const body = `${used.map(declaration).join("\n")}\n${code}`;
  const upper = new Set(used.map(({ name }) => name));
  const helpers = new Set(Array.from(code.matchAll(/^static \w+ (\w+)\(/gm), ([, name]) => name));
  const prefixed = body.replace(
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
  return `${headerOf(data, prefix)}\n\n#include <math.h>\n\n${prefixed}`;
}
