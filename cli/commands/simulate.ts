import { pathToFileURL } from "node:url";
import { spacedRows } from "../../estimators/folds.ts";
import { takeRows, toRows } from "../../numerics/linear/matrix.ts";
import { CodeHasher } from "../../pipelines/engine/code_hash.ts";
import { assignmentLayer } from "../../pipelines/spec/layer.ts";
import { resolveSystem } from "../../pipelines/spec/system_source.ts";
import { integrated, type Integrator, INTEGRATORS } from "../../pipelines/wiring/integrators.ts";
import { csvText } from "../../support/csv_text.ts";
import { writeOutput } from "../../support/files.ts";
import { checkOutputs, type OutputKind } from "../../support/outputs.ts";
import { duffing } from "../../systems/duffing.ts";
import { lorenz } from "../../systems/lorenz.ts";
import { pendulum } from "../../systems/pendulum.ts";
import { coarseStepWarnings } from "../../systems/step.ts";
import type { System } from "../../systems/system.ts";
import type { FlatRecording } from "../../trajectories/recording.ts";
import { simulate, type SimulateOptions } from "../../trajectories/simulate.ts";
import {
  commaList,
  Command,
  forceOption,
  integer,
  number,
  Option,
  outputOf,
  userDirectory,
  userPath,
} from "../arguments.ts";
import { csvChunks, print, warn } from "../output.ts";

interface Flags extends SimulateOptions {
  out?: string;
  force?: boolean;
  integrator: Integrator;
}

/** Only its header tells a simulation from measurements: that of this system, or of a built-in one. */
function simulationKind(system: System): OutputKind {
  const headers = [system, duffing, pendulum, lorenz].flatMap(({ states }) =>
    [["t", ...states], ["episode", "t", ...states]].map((row) => csvText([row]))
  );
  return {
    name: "a simulation",
    startsWith: (text) => headers.some((header) => text.startsWith(header)),
  };
}

function* rowsOf({ states: names, episodes, dt }: FlatRecording): Generator<(string | number)[]> {
  const several = episodes.length > 1;
  const d = names.length;
  yield [...several ? ["episode"] : [], "t", ...names];
  for (const [episode, { states }] of episodes.entries()) {
    for (let i = 0; i < states.length / d; i++) {
      yield [
        ...several ? [episode + 1] : [],
        Number((i * dt).toPrecision(12)),
        ...states.subarray(i * d, (i + 1) * d),
      ];
    }
  }
}

/** Some hundred states from all along the first episodes. */
function spacedStates({ states: { length: width }, episodes }: FlatRecording): number[][] {
  return episodes.slice(0, 10).flatMap(({ states }) =>
    toRows(takeRows(states, width, spacedRows(states.length / width, 100)), width)
  );
}

async function run(
  name: string,
  { out, force, integrator, ...options }: Flags,
): Promise<void> {
  const layer = assignmentLayer(
    `system=${JSON.stringify(name)}`,
    pathToFileURL(`${userDirectory()}/`),
  );
  const { system: named } = await resolveSystem(
    { layers: [layer], hasher: new CodeHasher() },
    name,
  );
  const system = await integrated(named, integrator);
  checkOutputs(outputOf("--out", out, simulationKind(named)), { inputs: [userPath(name)], force });
  const recording = simulate(system, options);
  const states = spacedStates(recording);
  coarseStepWarnings(system, { dt: options.dt, states, remedy: "--integrator dopri" }).forEach(
    warn,
  );
  const chunks = csvChunks(rowsOf(recording));
  if (out) writeOutput(userPath(out), [...chunks].join(""));
  else print(chunks);
}

export const command: Command = new Command("simulate")
  .description("print trajectories of a system as CSV")
  .argument("<system>", "duffing, pendulum, lorenz, or a module's path")
  .option("--dt <step>", "the time from a row to the next", number({ above: 0 }), 0.01)
  .option("--steps <n>", "the steps in each episode", integer(1), 1000)
  .option("--episodes <n>", "how many trajectories", integer(1), 1)
  .option(
    "--start <a,b>",
    "the first trajectory's start (default: random)",
    (text) => commaList(text).map(number()),
  )
  .option("--noise <sd>", "the standard deviation of measurement noise", number(), 0)
  .option("--seed <n>", "seeds the starts and the noise", integer(), 1)
  .addOption(
    new Option("--integrator <name>", "one RK4 step, or adaptive steps").choices(INTEGRATORS)
      .default("rk4"),
  )
  .option("--out <file>", "write to this file")
  .addOption(forceOption())
  .action(run);
