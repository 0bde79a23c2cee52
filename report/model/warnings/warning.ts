import type { FitOptions } from "../../../estimators/settings.ts";
import type { CsvOptions } from "../../../files/options.ts";

/** Something to know before trusting a model. */
export interface Warning {
  /** What it is about, such as `outliers` or `feedback`. More kinds may be added. */
  readonly kind: string;
  /** Its cause and what to do, in a sentence or two. */
  readonly message: string;
  /** The options to read and fit again with, beside the earlier ones, where that is the cure. */
  readonly remedy?: { readonly reading?: CsvOptions; readonly fit?: FitOptions };
}

/** Rows of a recording, each by its episode and its place there. */
export type Places = readonly { readonly episode: number; readonly row: number }[];
