// An error as the page shows it.

import { messageOf, type Offer, offerOf } from "../support/input_error.ts";

export interface Problem {
  readonly text: string;
  readonly offer?: Offer;
  /** If one setting is at fault: its key. The text then does not name it. */
  readonly key?: string;
  /** If that setting is the equations: the line. */
  readonly line?: number;
}

/** The key of the equations, and the name of the file that their box stands for. */
export const EQUATIONS = "equations";

/** A fault in a file is told as name:line: cause. */
const IN_EQUATIONS = new RegExp(`^${EQUATIONS}:(\\d*):? (.*)`, "s");

/** Carries a problem through promises. */
export class ProblemError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.text);
  }
}

/** An `OptionError` is known by its shape, so that the page needs no validator. */
export function problemOf(thrown: unknown): Problem {
  if (thrown instanceof ProblemError) return thrown.problem;
  const cause = thrown instanceof Error && thrown.cause || thrown;
  const { path, problem } = (cause ?? {}) as { path?: readonly string[]; problem?: string };
  if (problem && path?.length) return { text: problem, key: path[0] };
  const [, line, text] = IN_EQUATIONS.exec(messageOf(thrown)) ?? [];
  return text === undefined
    ? { text: messageOf(thrown), offer: offerOf(thrown) }
    : { text, key: EQUATIONS, line: Number(line) || undefined };
}
