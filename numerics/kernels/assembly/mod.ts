// @ts-nocheck: AssemblyScript

export { absorbRows, dot } from "./dense.ts";
export { logGaussianBound, logScores } from "./gaussian.ts";
export { squaredResiduals, weightedMoments } from "./polynomial.ts";
export { exponentiate, raiseBest, rescale } from "./softmax.ts";
