// Where the data does not support what a linearisation says.

import { hasEquations } from "../model/equations/equations.ts";
import { actingInputs, isIdle } from "../model/inputs/idle.ts";
import { summaryOf } from "../model/kinds.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { usualSizes } from "../model/usual_sizes.ts";
import { difference } from "../numerics/angles.ts";
import { rootMeanSquare } from "../numerics/statistics/descriptive.ts";
import { listText } from "../support/describe.ts";
import type { Behaviour } from "./behaviour.ts";

/** In standard deviations, as a root mean square over the states, and over the inputs. */
const NEAR = 0.35;

/**
 * A gain's doubt is worth a word if it could move a state by this share of its standard deviation.
 */
const NOTICEABLE = 0.05;

const MOST_LISTED = 4;

/** A linear model, or the user's equations, say the same wherever the data was. */
function isUnvisited(model: Model, { values, inputs, isAtRest }: Behaviour["point"]): boolean {
  const { data, data: { dwellings, layout: { angles } } } = sourceOf(model);
  if (!dwellings || !isAtRest || hasEquations(data) || summaryOf(sourceOf(model)).isLinear) {
    return false;
  }
  const sizes = usualSizes(data);
  const acting = actingInputs(data);
  const places = [...inputs.keys()].filter((k) => !isIdle(data, k));
  return dwellings.every((row) => {
    const ofStates = difference(row.slice(0, values.length), values, angles).map((gap, j) =>
      gap / sizes.states[j]
    );
    const ofInputs = acting.map((k) =>
      (row[values.length + places.indexOf(k)] - inputs[k]) / sizes.inputs[k]
    );
    return rootMeanSquare(ofStates) > NEAR || rootMeanSquare(ofInputs) > NEAR;
  });
}

/** Sentences without their full stop. */
export function doubtsOf(
  model: Model,
  { point, gains, gainErrors }: Pick<Behaviour, "point" | "gains" | "gainErrors">,
): string[] {
  const { data } = sourceOf(model);
  const sizes = usualSizes(data);
  const unsure = (gains && gainErrors ? model.states : []).flatMap((state, j) =>
    actingInputs(data).filter((k) => {
      const reach = 2 * gainErrors![j][k];
      return reach >
        Math.max(Math.abs(gains![j][k]), NOTICEABLE * sizes.states[j] / sizes.inputs[k]);
    }).map((k) => `${model.inputs[k]} on ${state}`)
  );
  const listed = unsure.length > MOST_LISTED
    ? [...unsure.slice(0, MOST_LISTED - 1), `${unsure.length - MOST_LISTED + 1} more`]
    : unsure;
  return [
    unsure.length > 0 &&
    `the data cannot tell the sign of the gain of ${
      listText(listed)
    }, which is within two standard errors of 0`,
    isUnvisited(model, point) &&
    "the data never stays near this point, so it cannot tell whether the plant rests here, or with what gain. Record the plant at rest nearby",
  ].filter((note) => typeof note === "string");
}
