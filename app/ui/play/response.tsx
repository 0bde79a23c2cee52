/** @jsxImportSource npm:preact@11.3.0 */

import { NumberField } from "../controls.tsx";
import { useComputed } from "../hooks.ts";
import { useState, type VNode } from "../libraries.ts";
import type { Entry } from "../workbench.ts";
import { desk } from "../workers.ts";
import { awayFromRest, Sliders, Toy, Traces } from "./parts.tsx";

const MOST_STEPS = 5000;

export function Response({ entry }: { entry: Entry }): VNode {
  const isDriven = entry.inputs.length > 0;
  const channels = isDriven ? entry.inputs : entry.states;
  const [values, setValues] = useState(
    channels.map((own, j) => j === 0 ? awayFromRest(own) : own.rest),
  );
  const [given, setSteps] = useState<number>();
  const steps = Math.min(Math.max(Math.round(given ?? entry.settling), 2), MOST_STEPS);
  const outcome = useComputed(() => desk.call("respond", entry.text, values, steps), [
    values,
    steps,
  ]);
  return (
    <Toy
      title={isDriven ? "Move an input" : "Move the start"}
      about={`The model starts ${
        isDriven ? "at rest, and then its inputs step to these values" : "from these states"
      }. Nine measurements in ten should lie in the band.`}
      outcome={outcome}
      controls={[
        <Sliders
          key="values"
          channels={channels}
          prefix={isDriven ? "Set" : "Start"}
          values={values}
          onChange={setValues}
        />,
        <NumberField
          key="steps"
          label="Steps"
          hint={`${entry.settling}`}
          value={given}
          onChange={setSteps}
        />,
      ]}
    >
      {outcome.value && <Traces entry={entry} run={outcome.value} />}
    </Toy>
  );
}
