// Long linear models, sparse polynomials and kernels: three families of one kind of model.

import { describeAutoregression } from "../../estimators/autoregression/describe.ts";
import {
  type AutoregressionSettings,
  fitAutoregression,
} from "../../estimators/autoregression/fit_autoregression.ts";
import { timeScaleOf } from "../../estimators/autoregression/time_scale.ts";
import { degreesOf } from "../../estimators/predictors/edmd.ts";
import { cw } from "../../estimators/responsibilities/cw.ts";
import type { Request } from "../../estimators/settings.ts";
import { ranked } from "../../estimators/validation/comparison.ts";
import { errorsByState } from "../../estimators/validation/free_runs.ts";
import { calibrationOf, heldOutSteps } from "../../estimators/validation/one_step.ts";
import { COMPARISON, SPLITS } from "../../estimators/validation/policy.ts";
import { isDriven, totalLength, typicalLength } from "../../estimators/validation/series.ts";
import { type Autoregression, layoutFor } from "../../model/autoregression/autoregression.ts";
import {
  autoregressionKind,
  autoregressionText,
  polynomialDegree,
} from "../../model/autoregression/kind.ts";
import type { Work } from "../../support/work.ts";
import type { Board } from "../board.ts";
import type { Family, Finished, Problem, Setting } from "../family.ts";
import { isRunning } from "../fit_data.ts";
import { isRecording } from "../../trajectories/chains.ts";
import type { Trial } from "../trial.ts";
import { climb, type Grid } from "./climb.ts";
import { type Ground, kernelGrid, linearGrid, sparseGrid } from "./grids.ts";
import { KERNELS, MEMORY, ROUNDS } from "./policy.ts";
import { autoregressionFitter } from "./trial_fit.ts";

type OwnTrial = Trial<AutoregressionSettings, Autoregression>;

/** Each of these options asks for a mixture or a state-space model. */
function isOpen({ predictor, responsibility, clusters, delays, order, refine }: Request): boolean {
  return degreesOf(predictor).length > 1 && responsibility.weigh === cw().weigh &&
    [clusters, delays, order, refine].every((option = "auto") => option === "auto");
}

function settingOf(model: Autoregression, { layout, warmUp }: AutoregressionSettings): Setting {
  return {
    kind: autoregressionKind.name,
    text: autoregressionText(model, layout.states.length),
    delays: warmUp - 1,
    degree: polynomialDegree(model.regression),
    clusters: 1,
  };
}

/** One fit can afford more centres than each of many trials. */
function inFull(spec: AutoregressionSettings): AutoregressionSettings {
  const { method } = spec;
  if (method.name !== "kernel") return spec;
  return {
    ...spec,
    method: { ...method, centers: Math.round(Math.sqrt(KERNELS.finalWork) * method.centers) },
  };
}

function* finish(trial: OwnTrial, board: Board): Work<Finished> {
  const { referee, referee: { series } } = board;
  const spec = inFull(trial.spec);
  const folds = yield* board.runnersOf(trial);
  const steps = heldOutSteps(folds, referee);
  const layout = layoutFor(spec.layout, spec.memory);
  const { length: width } = layout.states;
  const fitted = fitAutoregression(series, spec)!;
  const data = {
    ...describeAutoregression(fitted, { series, layout, errors: errorsByState(steps, width) }),
    warmUp: spec.warmUp,
    calibration: calibrationOf(steps, width),
    history: [],
  };
  return { data, folds, setting: settingOf(fitted.model, spec) };
}

function familyOf(
  gridFor: (ground: Ground) => Grid<AutoregressionSettings>,
  { cost, only }: {
    cost: number;
    /**
     * The plants that it is for, if not all. A family for driven ones searches last, and goes
     * beyond its first trials only if they lead.
     */
    only?: "driven" | "free";
  },
): Family<AutoregressionSettings, Autoregression> {
  return {
    ...autoregressionFitter,
    plan({ data, request, series, embeddings: { layout } }: Problem) {
      // A memory of an angle that goes round and round would never repeat.
      if (
        !isOpen(request) || !isRecording(data) || !isRunning(series) ||
        series.rotating.length > 0 || only === (isDriven(series) ? "free" : "driven")
      ) return;
      const timeScale = timeScaleOf(series);
      const affordable = SPLITS.mostWarmUpShare * typicalLength(series.stretches);
      const wanted = Math.floor(Math.min(MEMORY.warmUp * timeScale, affordable));
      const mayBeOdd = [series.stateMoments, series.inputMoments].every(({ means, deviations }) =>
        means.every((mean, j) => Math.abs(mean) < KERNELS.mostOddOffset * deviations[j])
      );
      const ground = {
        layout,
        timeScale,
        mayBeOdd,
        rows: totalLength(series.stretches),
        rounds: ROUNDS[request.effort],
      };
      return {
        cost,
        proof: COMPARISON.forAutoregression,
        warmUp: isDriven(series) ? undefined : wanted,
        explore(board, earlier) {
          const { warmUp } = board.referee;
          const grid = gridFor({
            ...ground,
            warmUp,
            timeScale: Math.min(timeScale, warmUp / MEMORY.warmUp),
          });
          return climb(
            board,
            autoregressionFitter,
            grid,
            only === "driven" ? ranked(earlier)[0] : undefined,
          );
        },
        isAllowed: () => true,
        traitsOf({ spec }) {
          const isLinear = spec.method.name === "linear";
          return { isLinear, tier: isLinear ? 0 : 1 };
        },
        settingOf: ({ folds, spec }) => settingOf(folds[0], spec),
        finish: ({ members: [{ member }] }, board) => finish(member, board),
      };
    },
  };
}

export const longLinearFamily: Family = familyOf(linearGrid, { cost: 0.2 });
export const sparseFamily: Family = familyOf(sparseGrid, { cost: 0.3 });

/** Without inputs, kernels mostly win, and they show how far ahead the plant can be predicted. */
export const kernelFamily: Family = familyOf(kernelGrid, {
  cost: 1,
  only: "free",
});

/** With inputs, they seldom win. */
export const drivenKernelFamily: Family = familyOf(kernelGrid, {
  cost: 0.5,
  only: "driven",
});
