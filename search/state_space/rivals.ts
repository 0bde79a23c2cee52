import type { Series } from "../../estimators/validation/series.ts";
import type { Core } from "../../model/model_data.ts";
import { COMMITTEE } from "../policy.ts";
import type { MemberTrial } from "./explorer.ts";
import { rivalOf } from "./rival.ts";

/**
 * The committee's members, each from another split, and then again from further splits. The data
 * cannot tell them from the model, so where they part from it, the data says little. None has a
 * dead time beyond `delays`.
 */
export function rivalsOf(members: readonly MemberTrial[], series: Series, delays: number): Core[] {
  return members[0].folds.flatMap((_, lap) =>
    members.map(({ folds }, k) => folds[(k + lap) % folds.length].network)
  ).flatMap((network) => rivalOf(network, series, delays) ?? []).slice(0, COMMITTEE.members);
}
