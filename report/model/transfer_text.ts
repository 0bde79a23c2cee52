// Transfer functions as engineers write and describe them.

import type { Transfer } from "../../analysis/transfer.ts";
import { logOf, magnitude, rootsOf, scaled } from "../../numerics/frequency/complex.ts";
import type { Complex } from "../../numerics/linear/eigen.ts";
import { countOf, listText } from "../../support/describe.ts";
import { groupBy } from "../../support/group_by.ts";
import { wrapText } from "../../support/text_table.ts";
import { plainNumber } from "./quantities.ts";

export interface NamedTransfers {
  readonly transfer: readonly (readonly Transfer[])[];
  readonly outputs: readonly string[];
  readonly inputs: readonly string[];
  /** The step, or 0 if they are continuous. */
  readonly dt: number;
  /** For each output and input, whether to show it. */
  readonly shown: readonly (readonly boolean[])[];
}

const MOST_OUTPUTS = 8;

/**
 * A higher order is given by its poles and zeros, since its coefficients say nothing to a reader.
 */
const MOST_WRITTEN = 4;

/** A conjugate pair stands once, and so does a repeated root. */
export function rootsText(roots: readonly Complex[], digits: number = 5): string {
  const texts = roots.filter(({ im }) => im >= 0).map(({ re, im }) =>
    plainNumber(re, digits) + (im === 0 ? "" : ` ± ${plainNumber(im, digits)}i`)
  );
  return [...groupBy(texts, (text) => text)]
    .map(([text, { length }]) => length > 1 ? `${text} (${length} times)` : text).join(", ");
}

function polynomialText(coefficients: readonly number[], variable: string): string {
  const terms = coefficients.flatMap((coefficient, k) => {
    const power = coefficients.length - 1 - k;
    // Poles crowd about z = 1, where more digits are needed to place them.
    const size = plainNumber(Math.abs(coefficient), variable === "z" ? 6 : 4);
    const factor = power > 0 ? [variable + (power > 1 ? `^${power}` : "")] : [];
    const text = [...size === "1" && power > 0 ? [] : [size], ...factor].join(" ");
    return coefficient === 0 ? [] : `${coefficient < 0 ? "-" : "+"} ${text}`;
  });
  const sum = terms.join(" ").replace(/^\+ /, "").replace(/^- /, "-") || "0";
  return terms.length > 1 ? `(${sum})` : sum;
}

function formulaOf({ numerator, denominator, delay }: Transfer, dt: number): string {
  const variable = dt > 0 ? "z" : "s";
  const late = dt > 0 ? ` z^-${delay}` : ` e^(-${plainNumber(delay, 6)} s)`;
  return polynomialText(numerator, variable) + (delay > 0 ? late : "") +
    (denominator.length > 1 ? ` / ${polynomialText(denominator, variable)}` : "");
}

/**
 * The time constants of a stable plant, or of one with an integrator. The gain has its own table.
 */
function simpleFacts(poles: Complex[], dt: number): string[] {
  const rates = poles.map((pole) => dt > 0 ? scaled(logOf(pole), 1 / dt) : pole);
  const moving = rates.filter((rate) => magnitude(rate) * (dt || 1) > 1e-10);
  if (moving.some(({ re }) => re >= 0)) return [`unstable, with poles at ${rootsText(poles, 4)}`];
  const lags = moving.filter(({ im }) => im === 0).map(({ re }) => -1 / re).sort((a, b) => b - a);
  return [
    ...moving.length < rates.length ? ["an integrator"] : [],
    ...lags.length > 0
      ? [
        `time constant${lags.length > 1 ? "s" : ""} ${
          listText(lags.map((lag) => plainNumber(lag)))
        }`,
      ]
      : [],
    ...moving.filter(({ im }) => im > 0).map((rate) =>
      `natural frequency ${plainNumber(magnitude(rate))} with damping ratio ${
        plainNumber(-rate.re / magnitude(rate))
      }`
    ),
  ];
}

/** For each output and input: their names, the formula, and what it means. */
export function transferFacts(
  { transfer, outputs, inputs, dt, shown }: NamedTransfers,
): { label: string; formula: string; facts: string }[] {
  return transfer.slice(0, MOST_OUTPUTS).flatMap((row, j) =>
    row.flatMap((own, k) => {
      if (!shown[j][k]) return [];
      const poles = rootsOf(own.denominator);
      const isWritten = poles.length <= MOST_WRITTEN;
      const facts = [
        ...isWritten ? simpleFacts(poles, dt) : [`poles at ${rootsText(poles, 4)}`],
        ...own.delay > 0 ? [`dead time ${plainNumber(own.delay * (dt || 1), 6)}`] : [],
        ...own.zeros.length > 0
          ? [`${countOf(own.zeros.length, "zero")} at ${rootsText(own.zeros, 4)}`]
          : [],
      ];
      return {
        label: `${outputs[j]} / ${inputs[k]}`,
        formula: isWritten ? formulaOf(own, dt) : `a function of order ${poles.length}`,
        facts: facts.join("; "),
      };
    })
  );
}

export const TRANSFER_NOTE =
  "Only those of inputs that matter are shown. Each has the least order that the data supports. Times are in the data's unit, and natural frequencies in radians per that unit.";

export function transferText(named: NamedTransfers): string[] {
  const lines = transferFacts(named).map(({ label, formula, facts }) =>
    wrapText(`${label} = ${formula}`) +
    (facts && `\n${wrapText(facts, 2)}`.replaceAll("\n", "\n  "))
  );
  return lines.length > 0
    ? [["Transfer functions", ...lines, wrapText(TRANSFER_NOTE)].join("\n")]
    : [];
}
