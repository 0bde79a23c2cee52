import { usualInputs } from "../analysis/resting_point.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { asNumbers, byPlace } from "./by_place.ts";

/** Every input: at its value in `given`, or else at its usual one. Errors name that `option`. */
export function inputsAt(
  model: Model,
  given: Readonly<Record<string, number | string>>,
  option: string,
): number[] {
  const usual = usualInputs(model);
  return byPlace(model.inputs, asNumbers(sourceOf(model).data.layout, given, option), option)
    .map((value, k) => value ?? usual[k]);
}
