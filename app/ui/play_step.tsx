/** @jsxImportSource npm:preact@11.3.0 */

import type { VNode } from "./libraries.ts";
import { ModelChoice } from "./model_choice.tsx";
import { Step } from "./parts.tsx";
import { Attractors } from "./play/attractors.tsx";
import { Control } from "./play/control.tsx";
import { Frequencies } from "./play/frequencies.tsx";
import { numeric } from "./play/parts.tsx";
import { Response } from "./play/response.tsx";
import { entryOf, type State } from "./store.ts";

/** What is typed here goes by the channels' names, so it stays when the model changes. */
export function PlayStep(state: State): VNode {
  const shown = entryOf(state, state.shown);
  const isDriven = shown && numeric(shown.inputs).length > 0;
  return (
    <Step number={4} title="Play with it">
      {!shown && (
        <p class="note">
          You will be able to move an input, see the frequency response, let a controller drive the
          model, and find what it settles into.
        </p>
      )}
      {shown && (
        <div>
          <div class="row">
            <ModelChoice state={state} label="Model to play with" />
          </div>
          <Response entry={shown} />
          {isDriven && <Frequencies entry={shown} />}
          {isDriven && <Control entry={shown} />}
          <Attractors entry={shown} />
          {!isDriven && (
            <p class="note">
              A frequency response and a controller need an input that is a number.
            </p>
          )}
        </div>
      )}
    </Step>
  );
}
