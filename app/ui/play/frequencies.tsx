/** @jsxImportSource npm:preact@11.3.0 */

import { Chart } from "../chart.tsx";
import { Name } from "../controls.tsx";
import { useComputed } from "../hooks.ts";
import { useState, type VNode } from "../libraries.ts";
import type { Entry } from "../workbench.ts";
import { desk } from "../workers.ts";
import { ChannelSelect, Sliders, Toy } from "./parts.tsx";

export function Frequencies(
  { entry: { text, states, inputs, settling } }: { entry: Entry },
): VNode {
  const [point, setPoint] = useState(inputs.map(({ rest }) => rest));
  const [input, setInput] = useState(0);
  const [state, setState] = useState(0);
  const outcome = useComputed(
    () => desk.call("frequencyResponse", text, point, { input, state, settling }),
    [point, input, state],
  );
  const bode = outcome.value;
  return (
    <Toy
      title="Move the operating point"
      about="The response to a small sine, where the model rests under these inputs. That of a linear model is the same everywhere."
      outcome={outcome}
      controls={[
        <Sliders key="point" channels={inputs} prefix="Hold" values={point} onChange={setPoint} />,
        <ChannelSelect
          key="input"
          label="From the input"
          channels={inputs}
          place={input}
          onChange={setInput}
        />,
        <ChannelSelect
          key="state"
          label="To the state"
          channels={states}
          place={state}
          onChange={setState}
        />,
      ]}
    >
      {bode && (
        <div>
          <h4>
            Gain, in <Name text={states[state].name} /> per unit of{" "}
            <Name text={inputs[input].name} />
          </h4>
          <Chart
            label="Gain against frequency"
            x={bode.frequencies}
            values={bode.gains}
            isLog={{ x: true, y: true }}
          />
          <h4>Phase, in degrees</h4>
          <Chart
            label="Phase against frequency"
            x={bode.frequencies}
            xLabel={bode.label}
            values={bode.phases}
            isLog={{ x: true }}
          />
        </div>
      )}
    </Toy>
  );
}
