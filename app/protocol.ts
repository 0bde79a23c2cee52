// What the page and its workers say to each other. All of it survives a structured clone.

import type { Fact } from "../report/model/understanding.ts";
import type { Verdict } from "../report/model/verdict.ts";
import type { FitFlags } from "../stages/fit_flags.ts";
import type { Problem } from "./problem.ts";

export type { FitFlags };

/** The id of the element that holds the workers' code. */
export const WORKER_SCRIPT = "worker-script";

export interface Request {
  readonly id: number;
  readonly name: string;
  readonly args: readonly unknown[];
}

export type Response =
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly problem: Problem }
  | { readonly progress: number };

/** A file that the user gave. A clone is another object, so the id tells which it is. */
export interface Source {
  readonly id: number;
  readonly file: File;
}

/** Files, and how to read and fit them. */
export interface Study {
  readonly sources: readonly Source[];
  readonly flags: FitFlags;
  /** The user's equations, as typed. */
  readonly equations?: string;
  /** The file of a model that is to be updated. */
  readonly from?: string;
}

export const ROLES = ["state", "input", "time", "episode", "ignore"] as const;
export type Role = typeof ROLES[number];

export interface ColumnView {
  readonly name: string;
  /** What a flag calls it. */
  readonly key: string;
  /** The one that a fit gives it. */
  readonly role: Role;
  readonly isAngle: boolean;
  /** Its numbers in each table, from all rows. Empty where it has none. */
  readonly values: readonly Float64Array[];
  /** If it is a category: the words that its values 0, 1 … stand for. */
  readonly levels?: readonly string[];
  /** Its first text, if it has any. */
  readonly text?: string;
  /** Why it is left out, if that was not asked for. */
  readonly reason?: string;
}

/** What is understood of some files. */
export interface Preview {
  /** The name of each run. Files that are joined by time make one. */
  readonly tables: readonly string[];
  readonly columns: readonly ColumnView[];
  readonly sheets: readonly string[];
  /** The lines that the command prints, each with its label. */
  readonly facts: readonly Fact[];
  /** Why they cannot be fitted as they are. */
  readonly problem?: Problem;
}

/** A state or an input, as far as the training data shows it. */
export interface Channel {
  readonly name: string;
  readonly low: number;
  readonly high: number;
  /** Its value where the model rests. */
  readonly rest: number;
  /** A category's. It rests at the first. */
  readonly levels?: readonly string[];
}

/** Numbers, or a category's level, by the names of channels. Those left out are at rest. */
export type Values = Readonly<Record<string, number | string>>;

/** A model, and everything that is said of it. HTML in it has every name escaped. */
export interface ModelView extends Verdict {
  /** The model file. */
  readonly text: string;
  readonly summary: string;
  /** Its idle inputs and its calendar, and what an update changed. */
  readonly facts: readonly Fact[];
  readonly warnings: readonly { readonly message: string; readonly remedy?: FitFlags }[];
  readonly leadHtml: string;
  readonly sections: readonly { readonly title: string; readonly html: string }[];
  /** The whole report, as a file. */
  readonly report: string;
  readonly isCutShort: boolean;
  readonly states: readonly Channel[];
  /** Those that can be set: not the idle ones, nor the calendar. */
  readonly inputs: readonly Channel[];
  /** About how many steps a response lasts. */
  readonly settling: number;
  /** The most steps before an input acts. */
  readonly deadTime: number;
}

/** Sentences, and the figures and tables under them. */
export interface Exhibit {
  readonly findings: readonly string[];
  readonly html: string;
}

/** A model's test on one file, or on files that are joined. */
export interface Test {
  readonly files: readonly string[];
  readonly result?: Exhibit & { readonly warmup: number };
  readonly problem?: Problem;
}

/** One signal of a simulation. */
export interface Trace {
  readonly name: string;
  readonly values: readonly number[];
  readonly low?: readonly number[];
  readonly high?: readonly number[];
}

export interface Simulation {
  readonly times: readonly number[];
  readonly timeLabel: string;
  readonly states: readonly Trace[];
  readonly inputs: readonly Trace[];
  readonly notes: readonly string[];
}

export interface Bode {
  readonly frequencies: readonly number[];
  readonly label: string;
  readonly gains: readonly number[];
  readonly phases: readonly number[];
  readonly notes: readonly string[];
}

/** A task for the controller. Names are those of the model. */
export interface ControlTask {
  readonly state: string;
  /** Default: one that it can reach. */
  readonly target?: number;
  readonly horizon: number;
  readonly limits: Readonly<Record<string, readonly number[]>>;
  /** The inputs that it may not set. They stay at rest. */
  readonly disturbances: readonly string[];
  readonly steps: number;
}

export interface ClosedLoop extends Simulation {
  readonly target: number;
}
