/** @jsxImportSource npm:preact@11.3.0 */

import type { Channel } from "../../protocol.ts";
import { NumberField, RangeFields, rounded, Slider } from "../controls.tsx";
import { useComputed } from "../hooks.ts";
import { useState, type VNode } from "../libraries.ts";
import type { Entry } from "../workbench.ts";
import { desk } from "../workers.ts";
import { awayFromRest, ChannelSelect, MOST_DRAWN, Toy, Traces } from "./parts.tsx";

/** The controller's first horizon is this share of a step response, within these steps. */
const HORIZON = { share: 0.3, least: 10, most: 50 };

/** A closed loop is run for no more steps than this, so that it keeps up with a slider. */
const LOOP_STEPS = 250;

export function Control({ entry }: { entry: Entry }): VNode {
  const { text, states, inputs, settling, deadTime } = entry;
  const usual = deadTime +
    Math.round(Math.min(Math.max(HORIZON.share * settling, HORIZON.least), HORIZON.most));
  const [place, setPlace] = useState(0);
  const [targets, setTargets] = useState(states.map(awayFromRest));
  const [horizon, setHorizon] = useState<number>();
  const [ranges, setRanges] = useState<
    Readonly<Record<string, readonly (number | null)[] | undefined>>
  >(
    Object.fromEntries(
      inputs.map((own) => [own.name, [own.low, own.high].map((end) => rounded(end, own))]),
    ),
  );
  const limits = Object.fromEntries(Object.entries(ranges).filter(([, range]) => range)) as Record<
    string,
    number[]
  >;
  const limitsOf = (name: string): number[] | undefined =>
    Object.hasOwn(limits, name) ? limits[name] : undefined;
  const { name: state } = states[place];
  const target = targets[place];
  const steps = Math.min(settling + deadTime, LOOP_STEPS + deadTime);
  const outcome = useComputed(
    () => desk.call("closeLoop", text, { state, target, horizon: horizon ?? usual, limits, steps }),
    [state, target, horizon, ranges],
  );
  const limitFields = (channels: readonly Channel[]): VNode[] =>
    channels.map(({ name }) => (
      <RangeFields
        key={name}
        label={name}
        value={limitsOf(name)}
        onChange={(range) => setRanges({ ...ranges, [name]: range })}
      />
    ));
  return (
    <Toy
      title="Let a controller drive it"
      about="A predictive controller steers the model itself, with no noise, from rest to a target. Dashed lines are the target and the limits."
      outcome={outcome}
      controls={[
        <ChannelSelect
          key="state"
          label="State to control"
          channels={states}
          place={place}
          onChange={setPlace}
        />,
        <Slider
          key="target"
          label={`Target of ${state}`}
          channel={states[place]}
          value={target}
          onChange={(own) => setTargets(targets.with(place, own))}
        />,
        limitFields([...inputs, ...states.slice(0, MOST_DRAWN)]),
        <NumberField
          key="horizon"
          label="Steps that it plans"
          hint={`${usual}`}
          value={horizon}
          onChange={setHorizon}
        />,
      ]}
    >
      {outcome.value && (
        <Traces
          entry={entry}
          run={outcome.value}
          first={state}
          levelsOf={(name) =>
            [...name === state ? [target] : [], ...limitsOf(name) ?? []].filter(Number.isFinite)}
        />
      )}
    </Toy>
  );
}
