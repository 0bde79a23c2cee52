import type { Layout } from "../layout.ts";
import type { ModelData } from "../model_data.ts";
import type { Dictionary } from "../operators/dictionary.ts";
import type { Runner } from "../runner.ts";
import { type Columns, Filter } from "./filter.ts";
import type { Dynamics } from "./state_space.ts";

/** The part of a {@link Runner} that needs only the dynamics. */
export function filterRunner(
  dynamics: Dynamics,
  layout: Columns & Pick<Layout, "delays">,
  dictionary?: Dictionary,
): Pick<Runner, "start" | "step" | "follow"> & { readonly filter: Filter } {
  const filter = new Filter(dynamics, layout, dictionary);
  return {
    filter,
    start: (signals, from, now) => filter.run(signals, from + layout.delays, now),
    step(inputs, now, out) {
      filter.transition.advance(filter.state, inputs, now);
      filter.read(out);
    },
    follow(signals, now, out) {
      filter.predict(signals.inputs, now);
      filter.read(out);
      filter.correct(signals, now + 1);
    },
  };
}

/** A step is outside the data from this many half-widths on, which is 5% of the range beyond it. */
export const OUTSIDE = 1.1;

export function refinedRunner(
  data: ModelData,
  dynamics: Dynamics,
  dictionary?: Dictionary,
): Runner {
  const { filter, ...moves } = filterRunner(dynamics, data.layout, dictionary);
  const { transition } = filter;
  return {
    ...moves,
    state: filter.state,
    coordinates: () => filter.state,
    isOutside: () => !(transition.distance <= OUTSIDE),
    nearest() {
      const [term] = transition.terms;
      term?.gate(transition.z);
      return term ? Math.max(0, term.shares.indexOf(Math.max(...term.shares))) : 0;
    },
    spread: (kind) => Array.from(data.calibration[kind], (size, j) => size * data.scaling.scale[j]),
  };
}
