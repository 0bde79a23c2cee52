// Which trials become the model. It reads only their held-out errors and a few traits.

import { beats, type Proof, ranked, smallestEqual } from "../estimators/validation/comparison.ts";
import { COMPARISON } from "../estimators/validation/policy.ts";
import { randomStream } from "../numerics/statistics/random.ts";
import {
  chooseCommittee,
  type Committee,
  type Judge,
  type Judges,
  type Nominee,
  soleMember,
} from "./committee.ts";
import { unbiasedScores } from "./selection_bias.ts";

export interface Traits {
  readonly isLinear: boolean;
  /**
   * If a choice proves unsound, the best of tier 0 and the best of tiers 0 and 1 stand by. Tier 0
   * is a family's simplest.
   */
  readonly tier: 0 | 1 | 2;
  /** Only trials of one structure may share a committee. */
  readonly structure?: string;
}

export interface Entrant extends Nominee, Traits {
  /** How many numbers were fitted. */
  readonly size: number;
}

/** How a family's trials are chosen among. */
export interface Rules {
  /** Whether it can make one model of several trials. */
  readonly distils?: boolean;
  /** What it must gain to be chosen over a family that needs no proof. */
  readonly proof?: Proof;
  /**
   * At a fixed order, an integrator has fewer parameters than a pole, and is no simpler for that.
   */
  readonly isOrderFixed?: boolean;
}

/** The trials of one family that may be chosen. */
export interface Field<One extends Entrant> extends Rules {
  readonly entrants: readonly One[];
}

export interface Judging extends Judges {
  readonly seed: number;
}

/** What a family puts forward. */
interface Bid<One> {
  readonly proof?: Proof;
  /** The best that it can do, and the simplest that is as good. */
  readonly best: Committee<One>;
  readonly simplest: Committee<One>;
  readonly reserves: readonly One[];
}

/**
 * For each structure, its linear trials and then all of its trials. The least claims come first,
 * and so does the structure of the simplest linear model. Structures are never mixed: where one
 * member imitates another's drift with a slow pole, what is distilled from both has no true gain.
 */
function claimsOf<One extends Entrant>({ entrants, isOrderFixed }: Field<One>): One[][] {
  const linear = entrants.filter(({ isLinear }) => isLinear);
  const simplest = isOrderFixed
    ? ranked(linear).at(0)
    : smallestEqual(linear, undefined, COMPARISON.forLarger);
  const ordered = [...simplest ? [simplest] : [], ...ranked(entrants)];
  return [...new Set(ordered.map(({ structure }) => structure))].flatMap((structure) =>
    [linear, entrants].map((some) => some.filter((one) => one.structure === structure))
      .filter(({ length }) => length > 0)
  );
}

/**
 * The committee of the least claim that no other beats. The more its trials differ, the more a
 * committee owes to luck, so each is judged on rows that had no say in choosing its members.
 */
function leastClaim<One extends Entrant>(
  field: Field<One>,
  judging: Judging,
): Committee<One> {
  const { judge, seed } = judging;
  const together = <Member extends Nominee>(
    some: readonly Member[],
    own: Judge,
  ): Committee<Member> => chooseCommittee(some, own, randomStream(seed, "committee"));
  const claims = claimsOf(field).map((trials) => ({
    trials,
    scores: unbiasedScores(trials, judging, together),
    rows: trials[0].rows,
  }));
  const [leader] = ranked(claims);
  return together(claims.find((one) => !beats(leader, one, COMPARISON.forLarger))!.trials, judge);
}

function bidOf<One extends Entrant>(field: Field<One>, judging: Judging): Bid<One> {
  const { entrants, distils, proof } = field;
  const best = distils ? leastClaim(field, judging) : soleMember(ranked(entrants)[0]);
  const { structure } = best.members[0].member;
  const plain = entrants.filter((one) => one.tier === 0 && one.structure === structure);
  const single = smallestEqual(distils ? plain : entrants, best);
  return {
    proof,
    best,
    simplest: single ? soleMember(single) : best,
    reserves: [entrants.filter(({ tier }) => tier <= 1), plain]
      .flatMap((some) => smallestEqual(some) ?? []),
  };
}

/** The choice, and then single trials to fall back on. It is empty if there are no trials. */
export function choose<One extends Entrant>(
  fields: readonly Field<One>[],
  judging: Judging,
): Committee<One>[] {
  const bids = fields.filter(({ entrants }) => entrants.length > 0)
    .map((field) => bidOf(field, judging));
  if (bids.length === 0) return [];
  const ordered = ranked(bids.map((bid) => ({ ...bid.best, bid })));
  const usual = ordered.find(({ bid }) => !bid.proof);
  const { bid: { simplest } } = ordered.find((one) =>
    !usual || one === usual || beats(one, usual, one.bid.proof)
  )!;
  const reserves = new Set(ranked(bids.flatMap((bid) => bid.reserves)));
  if (simplest.members.length === 1) reserves.delete(simplest.members[0].member);
  return [simplest, ...[...reserves].map(soleMember)];
}
