// @ts-nocheck: AssemblyScript

export { absorbRows, completeRows, dot } from "./dense.ts";
export { logGaussianBound, logScores } from "./gaussian.ts";
export { squaredResiduals, weightedMoments } from "./polynomial.ts";
export { blockThresholds, listReaching } from "./reach.ts";
export { invertTotals, raiseBest, rescale } from "./softmax.ts";
