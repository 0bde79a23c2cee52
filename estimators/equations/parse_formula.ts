// From the text of one formula to data. The text is never run.

import jsep from "jsep";
import { type Expression, FUNCTIONS, OPERATORS } from "../../model/equations/expression.ts";
import { countOf, describe } from "../../support/describe.ts";
import { InputError, messageOf } from "../../support/input_error.ts";
import { suggest } from "../../support/suggest.ts";

const MOST = { characters: 2000, brackets: 20 };

/**
 * The library forgets brackets, and so could not tell -x^2 from (-x)^2. They become calls of this.
 */
const GROUP = "$";

/** A name in quotes, a power, a call, or a bracket. */
const TOKENS = /"[^"]*"|'[^']*'|\^|[\p{L}\p{N}_]\s*\(|[()]/gu;

const ALIASES = new Map([["ln", "log"], ["arctan", "atan"], ["sgn", "sign"]]);

function inLibraryForm(text: string): string {
  let depth = 0;
  const rewritten = text.replace(/[−–]/g, "-").replace(TOKENS, (token) => {
    depth += Number(token.endsWith("(")) - Number(token === ")");
    if (depth > MOST.brackets) {
      throw new InputError(`expected brackets at most ${MOST.brackets} deep, found more`);
    }
    return token === "^" ? "**" : token === "(" ? ` ${GROUP}(` : token;
  });
  if (depth === 0) return rewritten;
  throw new InputError(`${describe(text)} lacks ${depth > 0 ? "a closing" : "an opening"} bracket`);
}

function negated(expression: Expression): Expression {
  return typeof expression === "number" ? -expression : ["*", -1, expression];
}

function call({ callee, arguments: given }: jsep.CallExpression): Expression {
  if (callee.type !== "Identifier") throw new InputError("expected a * before a bracket");
  const name = ALIASES.get(`${callee.name}`) ?? `${callee.name}`;
  const args = given.map(converted);
  if (name === GROUP && args.length === 1) return args[0];
  if (name === GROUP) throw new InputError("expected one formula between brackets");
  if (!Object.hasOwn(FUNCTIONS, name)) {
    throw new InputError(
      `there is no function "${name}"; ${suggest(name, Object.keys(FUNCTIONS))}`,
    );
  }
  const { length } = FUNCTIONS[name];
  if (args.length === length) return [name, ...args];
  if (args.length > length && (name === "min" || name === "max")) {
    return args.reduce((first, second) => [name, first, second]);
  }
  throw new InputError(`${name} takes ${countOf(length, "argument")}, found ${args.length}`);
}

function binary({ operator, left, right }: jsep.BinaryExpression): Expression {
  if (operator === "**" && left.type === "UnaryExpression") {
    const argument = { type: "BinaryExpression", operator, left: left.argument, right };
    return converted({ ...left, argument });
  }
  const name = operator === "**" ? "^" : operator;
  if (Object.hasOwn(OPERATORS, name)) return [name, converted(left), converted(right)];
  throw new InputError(
    `expected one of + - * / ^, found ${operator}. For a condition, use min, max or sign`,
  );
}

function converted(given: jsep.Expression): Expression {
  const node = given as jsep.CoreExpression;
  switch (node.type) {
    case "Identifier":
      return node.name;
    case "Literal":
      if (typeof node.value === "string" || Number.isFinite(node.value)) {
        return node.value as string | number;
      }
      throw new InputError(`expected a finite number or a name, found ${node.raw}`);
    case "UnaryExpression":
      if (node.operator === "+") return converted(node.argument);
      if (node.operator === "-") return negated(converted(node.argument));
      throw new InputError(`expected one of + - * / ^, found ${node.operator}`);
    case "BinaryExpression":
      return binary(node);
    case "CallExpression":
      return call(node);
    case "Compound":
      throw new InputError(
        node.body.length === 0
          ? "expected a formula, found nothing"
          : "expected an operator between two terms. A product needs its *, a number has a point and no comma, and a name with a space needs quotes",
      );
    default:
      throw new InputError(
        "expected only numbers, names, + - * / ^, brackets and functions. A name with other signs needs quotes",
      );
  }
}

export function parseFormula(text: string): Expression {
  if (text.length > MOST.characters) {
    throw new InputError(`expected at most ${MOST.characters} characters, found ${text.length}`);
  }
  const rewritten = inLibraryForm(text);
  let tree: jsep.Expression;
  try {
    tree = jsep(rewritten);
  } catch (error) {
    const cause = messageOf(error).replace(/ at character \d+$/, "")
      .replace(/^Variable names cannot.*/, "A product needs its *");
    throw new InputError(`cannot read ${describe(text)}. ${cause}`);
  }
  return converted(tree);
}
