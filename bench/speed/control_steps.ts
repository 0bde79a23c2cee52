import { controller, type ControllerOptions, drivenPendulum, fit, simulate } from "../../mod.ts";
import { mean, quantile } from "../../numerics/statistics/descriptive.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { modelText } from "../../report/model/model_summary.ts";
import { textTable } from "../../support/text_table.ts";
import { trueStep } from "../../systems/step.ts";
import { milliseconds } from "./measure.ts";

const DT = 0.1;
const NOISE = 0.02;
const HORIZON = 30;
const STEPS = { all: 150, swinging: 40 };
const LOOPS = 6;

/** The swing-up would pass it. */
const SPEED_LIMIT = 3.5;

/** The time of each control step of a swing-up, beside that of one free run over the horizon. */
export function controlSteps(): string {
  const record = simulate(drivenPendulum, {
    dt: DT,
    steps: 40,
    episodes: 50,
    hold: 5,
    noise: NOISE,
  });
  const model = fit(record, { delays: 0 });
  const advance = trueStep(drivenPendulum, DT);
  const { normal } = randomStream(1, "loop");
  const loopsWith = (limits: ControllerOptions["limits"]): number[][] =>
    Array.from({ length: LOOPS }, () => {
      const mpc = controller(model, { horizon: HORIZON, limits: { torque: [-2, 2], ...limits } });
      let state = [0, 0];
      return Array.from({ length: STEPS.all }, () => {
        const measured = state.map((value) => value + NOISE * normal());
        let input: number[] = [];
        const time = milliseconds(() => input = mpc.step(measured, { theta: Math.PI }));
        state = advance(state, input);
        return time;
      });
    }).slice(1);
  const free = loopsWith({});
  const limited = loopsWith({ omega: [-SPEED_LIMIT, SPEED_LIMIT] });
  const inputs = Array.from({ length: HORIZON }, () => [1]);
  const freeRun = quantile(
    Array.from(
      { length: 2000 },
      () => milliseconds(() => model.rollout([1, 0], { steps: HORIZON, inputs })),
    ),
    0.5,
  );
  const phases = {
    "first step": [0, 1],
    "swinging up": [1, STEPS.swinging],
    "balancing": [STEPS.swinging, STEPS.all],
    "all but the first": [1, STEPS.all],
  };
  const rows = Object.entries({ "": free, ", with a speed limit": limited }).flatMap((
    [kind, loops],
  ) =>
    Object.entries(phases).map(([name, [from, to]]) => {
      const times = loops.flatMap((own) => own.slice(from, to));
      return [
        name + kind,
        ...[mean(times), quantile(times, 0.5), quantile(times, 0.99), mean(times) / freeRun].map((
          value,
        ) => value.toPrecision(2)),
      ];
    })
  );
  return `The pendulum: ${modelText(model)}\n${
    textTable([["ms per control step", "mean", "median", "99%", "mean ÷ a free run"], ...rows])
  }`;
}
