// Bagged ensemble selection (Caruana, Niculescu-Mizil, Crew and Ksikes, 2004). Members join one at
// a time, with repeats, by the held-out error of their mean forecast. That is done several times,
// each among half of the candidates and with the groups of rows weighed at random, so that no
// candidate's luck in one group decides.

import { log } from "../numerics/elementary.ts";
import { dot } from "../numerics/linear/matrix.ts";
import { trimmedMean } from "../numerics/statistics/descriptive.ts";
import type { Random } from "../numerics/statistics/random.ts";
import { groupBy } from "../support/group_by.ts";
import { beats, ranked, type Scored } from "../estimators/validation/comparison.ts";
import type { Blend } from "../estimators/validation/referee.ts";
import { COMMITTEE } from "./policy.ts";

export interface Nominee extends Scored {
  /** Those of its held-out forecasts. */
  readonly errors: Float32Array;
}

export interface Committee<Member> extends Scored {
  /** The heaviest is first. */
  readonly members: Blend<Member>;
}

/** The scores of a mean forecast. */
export type Judge = (blend: Blend) => number[];

/** How blends are scored. */
export interface Judges {
  /** By their weighted mean, which is quick enough to try thousands. */
  readonly judge: Judge;
  /** As a committee forecasts: by their trimmed mean, which ignores a member that runs away. */
  readonly judgeAsRun: Judge;
}

/**
 * The share that a committee's mean leaves out at each end. It never leaves one member alone to
 * decide.
 */
export function trimmingOf(members: Blend<unknown>): number {
  if (members.length === 1) return COMMITTEE.trimmed;
  const heaviest = Math.max(...members.map(({ weight }) => weight));
  return Math.min(COMMITTEE.trimmed, (1 - heaviest) / 2);
}

/** The errors of the members' trimmed mean. */
export function trimmedErrors(blend: Blend): Float32Array {
  const [{ member: { errors: first } }] = blend;
  if (blend.length === 1) return first;
  const weights = blend.map(({ weight }) => weight);
  const trimmed = trimmingOf(blend);
  const values = new Float64Array(blend.length);
  const order = Int32Array.from(blend.keys());
  return first.map((_, at) => {
    for (let k = 0; k < values.length; k++) values[k] = blend[k].member.errors[at];
    return trimmedMean(values, weights, trimmed, order);
  });
}

/** Each member by its share of the seats, as far as the most that a committee has. */
function blendOf<Member>(seats: readonly Member[]): Blend<Member> {
  const counted = [...groupBy(seats, (member) => member)]
    .sort(([, a], [, b]) => b.length - a.length).slice(0, COMMITTEE.members);
  const total = counted.reduce((sum, [, { length }]) => sum + length, 0);
  return counted.map(([member, { length }]) => ({ member, weight: length / total }));
}

function seated<Member>(
  candidates: readonly Member[],
  lossOf: (blend: Blend<Member>) => number,
): Member[] {
  const seats: Member[] = [];
  while (seats.length < COMMITTEE.seats) {
    const losses = candidates.map((one) => lossOf(blendOf([...seats, one])));
    seats.push(candidates[Math.max(0, losses.indexOf(Math.min(...losses)))]);
  }
  return seats;
}

export function chooseCommittee<Member extends Nominee>(
  all: readonly Member[],
  judge: Judge,
  random: Random,
): Committee<Member> {
  const candidates = ranked(all).slice(0, COMMITTEE.candidates);
  const [best] = candidates;
  const seats = Array.from({ length: COMMITTEE.bags }, () => {
    const half = candidates.filter(() => random.uniform() < 0.5);
    const weights = best.scores.map(() => -log(1 - random.uniform()));
    const lossOf = (blend: Blend): number => dot(weights, judge(blend).map(log));
    return seated(half.length > 0 ? half : candidates, lossOf);
  });
  const members = blendOf(seats.flat());
  const committee = { members, scores: judge(members), rows: best.rows };
  // Where one member is far ahead, as on clean data, the others only hold it back.
  return beats(best, committee) ? soleMember(best) : committee;
}

export function soleMember<Member extends Nominee>(member: Member): Committee<Member> {
  return { members: [{ member, weight: 1 }], scores: member.scores, rows: member.rows };
}
