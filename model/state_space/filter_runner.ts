import type { Layout } from "../layout.ts";
import type { ModelData } from "../model_data.ts";
import type { Dictionary } from "../operators/dictionary.ts";
import type { Runner } from "../runner.ts";
import { type Columns, Filter } from "./filter.ts";
import { sharesOf } from "./shares.ts";
import { type Dynamics, longestLag } from "./state_space.ts";

/** The part of a {@link Runner} that needs only the dynamics. */
export function filterRunner(
  dynamics: Dynamics,
  layout: Columns & Pick<Layout, "delays">,
  dictionary?: Dictionary,
): Pick<Runner, "start" | "step" | "follow"> & { readonly filter: Filter } {
  const filter = new Filter(dynamics, layout, dictionary);
  const skipped = dynamics.observer.prior ? longestLag(dynamics.space) : layout.delays;
  return {
    filter,
    start: (signals, from, now) => filter.run(signals, Math.min(now, from + skipped), now),
    step(inputs, now, out) {
      filter.advance(inputs, now);
      filter.read(inputs, now + 1, out);
    },
    follow(signals, now, out) {
      filter.predict(signals.inputs, now);
      filter.read(signals.inputs, now + 1, out);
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
      const shares = sharesOf(transition, filter.readout);
      return Math.max(0, shares.indexOf(Math.max(...shares)));
    },
    spread: (kind) => Array.from(data.calibration[kind], (size, j) => size * data.scaling.scale[j]),
    doubt: () => Array.from(filter.variances, Math.sqrt),
  };
}
