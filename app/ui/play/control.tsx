/** @jsxImportSource npm:preact@11.3.0 */

import type { Channel, ControlTask } from "../../protocol.ts";
import { Checkbox, NumberField, RangeFields, rounded, Slider } from "../fields.tsx";
import { useByName, useComputed } from "../hooks.ts";
import { useState, type VNode } from "../libraries.ts";
import type { Entry } from "../store.ts";
import { desk } from "../workers.ts";
import { MOST_DRAWN, numeric, runnableSteps, Toy, Traces, useChannel } from "./parts.tsx";

/** The controller's first horizon is this share of a step response, within these steps. */
const HORIZON = { share: 0.3, least: 10, most: 50 };

/** Unless the user asks for more, a run has at most so many steps, and keeps up with a slider. */
const USUAL_STEPS = 250;

/**
 * The limits and the disturbances, and their fields. An input's first limits are its range in the
 * data.
 */
function useLimits(
  { states, inputs: all }: Entry,
): [Pick<ControlTask, "limits" | "disturbances">, VNode[]] {
  const [ranges, setRange] = useByName<readonly (number | null)[] | undefined>();
  const [marks, setMark] = useByName<boolean>();
  const inputs = numeric(all);
  const rangeOf = (channel: Channel): number[] | undefined => {
    if (ranges.has(channel.name)) return ranges.get(channel.name) as number[] | undefined;
    if (inputs.includes(channel)) {
      return [channel.low, channel.high].map((end) => rounded(end, channel));
    }
  };
  const disturbances = inputs.map(({ name }) => name).filter((name) => marks.get(name));
  const channels = [...inputs, ...states.slice(0, MOST_DRAWN)];
  const limits = channels.filter((one) => rangeOf(one) && !disturbances.includes(one.name))
    .map((channel) => [channel.name, rangeOf(channel)]);
  const fields = channels.map((channel) => {
    const { name } = channel;
    return (
      <div key={name}>
        {!disturbances.includes(name) && (
          <RangeFields
            label={name}
            value={rangeOf(channel)}
            onChange={(own) => setRange(name, own)}
          />
        )}
        {inputs.includes(channel) && (
          <Checkbox
            label={`${name} is a disturbance, and cannot be set`}
            value={disturbances.includes(name)}
            onChange={(is) => setMark(name, is)}
          />
        )}
      </div>
    );
  });
  return [{ limits: Object.fromEntries(limits), disturbances }, fields];
}

export function Control({ entry }: { entry: Entry }): VNode {
  const { id, text, states, settling, deadTime } = entry;
  const [channel, stateChoice] = useChannel(states, "State to control");
  const [targets, setTarget] = useByName<number>();
  const [horizon, setHorizon] = useState<number>();
  const [steps, setSteps] = useState<number>();
  const [rules, limitFields] = useLimits(entry);
  const usualHorizon = Math.min(Math.max(HORIZON.share * settling, HORIZON.least), HORIZON.most);
  const task = {
    ...rules,
    state: channel.name,
    target: targets.get(channel.name),
    horizon: horizon || deadTime + Math.round(usualHorizon),
    steps: runnableSteps(steps, deadTime + Math.min(settling, USUAL_STEPS)),
  };
  const outcome = useComputed(() => desk.call("closeLoop", text, task), [id, JSON.stringify(task)]);
  const run = outcome.value;
  const limits = new Map(Object.entries(rules.limits));
  const levelsOf = (name: string): number[] =>
    [...name === task.state ? [run!.target] : [], ...limits.get(name) ?? []].filter(
      Number.isFinite,
    );
  return (
    <Toy
      title="Let a controller drive it"
      about="A predictive controller steers the model itself, with no noise, from rest to a target. Dashed lines are the target and the limits."
      outcome={outcome}
      controls={[
        stateChoice,
        <Slider
          key="target"
          label={`Target of ${task.state}`}
          channel={channel}
          value={task.target ?? rounded(run?.target ?? channel.rest, channel)}
          onChange={(own) => setTarget(task.state, own)}
        />,
        limitFields,
        <NumberField
          key="horizon"
          label="Steps that it plans"
          hint={`${task.horizon}`}
          value={horizon}
          onChange={setHorizon}
        />,
        <NumberField
          key="steps"
          label="Steps that it runs"
          hint={`${task.steps}`}
          value={steps}
          onChange={setSteps}
        />,
      ]}
    >
      {run && <Traces entry={entry} run={run} first={task.state} levelsOf={levelsOf} />}
    </Toy>
  );
}
