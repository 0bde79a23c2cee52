import {
  drivenKernelFamily,
  kernelFamily,
  longLinearFamily,
  sparseFamily,
} from "./autoregression/families.ts";
import { equationsFamily } from "./equations/family.ts";
import type { Family } from "./family.ts";
import { mixtureFamily } from "./mixture/family.ts";
import { stateSpaceFamily } from "./state_space/family.ts";
import { updateFamily } from "./update/family.ts";

/**
 * Every family, in the order in which they search. Those that must be asked for, and then the cheap
 * ones, come first.
 */
export const FAMILIES: readonly Family[] = [
  updateFamily,
  equationsFamily,
  mixtureFamily,
  longLinearFamily,
  sparseFamily,
  kernelFamily,
  stateSpaceFamily,
  drivenKernelFamily,
];
