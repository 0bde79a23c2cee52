import { type InputColumn, inputColumns } from "../../model/inputs/columns.ts";
import { actingInputs } from "../../model/inputs/idle.ts";
import { type Model, sourceOf } from "../../model/model.ts";

/** The inputs that a user can set, as the columns that the user knows. */
export function settableInputs(model: Model): InputColumn[] {
  const { data } = sourceOf(model);
  const acting = actingInputs(data);
  return inputColumns(data.layout).filter(({ places }) => acting.includes(places[0]));
}
