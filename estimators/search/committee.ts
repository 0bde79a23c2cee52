// Bagged ensemble selection (Caruana, Niculescu-Mizil, Crew and Ksikes, 2004). Members join one at
// a time, with repeats, by the held-out error of their mean forecast. That is done several times,
// each among half of the candidates and with the groups of rows weighed at random, so that no
// candidate's luck in one group decides.

import { log } from "../../numerics/elementary.ts";
import { dot } from "../../numerics/linear/matrix.ts";
import type { Random } from "../../numerics/statistics/random.ts";
import { groupBy } from "../../support/group_by.ts";
import { beats, ranked, type Scored } from "../validation/comparison.ts";
import { COMMITTEE } from "./policy.ts";

export interface Candidate extends Scored {
  /** Those of its held-out forecasts. */
  readonly errors: Float32Array;
}

export interface Committee<Member> extends Candidate {
  /** The weights add up to 1. The heaviest is first. */
  readonly members: readonly { readonly member: Member; readonly weight: number }[];
}

/** Moves `mean` by a share of the way to `errors`, into `out`. */
function blend(
  mean: Float32Array,
  errors: Float32Array,
  share: number,
  out: Float32Array,
): Float32Array {
  for (let at = 0; at < mean.length; at++) out[at] = mean[at] + share * (errors[at] - mean[at]);
  return out;
}

function seated<Member extends Candidate>(
  candidates: readonly Member[],
  lossOf: (errors: Float32Array) => number,
): Member[] {
  const mean = new Float32Array(candidates[0].errors.length);
  const spare = mean.slice();
  return Array.from({ length: COMMITTEE.seats }, (_, seat) => {
    const losses = candidates.map(({ errors }) =>
      lossOf(blend(mean, errors, 1 / (seat + 1), spare))
    );
    const best = candidates[Math.max(0, losses.indexOf(Math.min(...losses)))];
    blend(mean, best.errors, 1 / (seat + 1), mean);
    return best;
  });
}

export function chooseCommittee<Member extends Candidate>(
  all: readonly Member[],
  scoresOf: (errors: Float32Array) => number[],
  random: Random,
): Committee<Member> {
  const candidates = ranked(all).slice(0, COMMITTEE.candidates);
  const [best] = candidates;
  const seats = Array.from({ length: COMMITTEE.bags }, () => {
    const half = candidates.filter(() => random.uniform() < 0.5);
    const weights = best.scores.map(() => -log(1 - random.uniform()));
    const lossOf = (errors: Float32Array): number => dot(weights, scoresOf(errors).map(log));
    return seated(half.length > 0 ? half : candidates, lossOf);
  });
  const counted = [...groupBy(seats.flat(), (member) => member)]
    .sort(([, a], [, b]) => b.length - a.length).slice(0, COMMITTEE.members);
  const errors = new Float32Array(best.errors.length);
  let total = 0;
  for (const [member, { length }] of counted) {
    blend(errors, member.errors, length / (total += length), errors);
  }
  const committee = {
    members: counted.map(([member, { length }]) => ({ member, weight: length / total })),
    scores: scoresOf(errors),
    rows: best.rows,
    errors,
  };
  // Where one member is far ahead, as on clean data, the others only hold it back.
  return beats(best, committee) ? soleMember(best) : committee;
}

export function soleMember<Member extends Candidate>(member: Member): Committee<Member> {
  const { scores, rows, errors } = member;
  return { members: [{ member, weight: 1 }], scores, rows, errors };
}
