// The tuned numbers that all families share. Each family, and the referee, has a policy.ts of its
// own, and a number that only one file needs may stand in that file. docs/reference/development.md
// says how to change one safely.
//
// "Measured" marks a choice that was compared with others on the measured suite and the simulated
// plants. A number without that word has only the reason that stands beside it.

/**
 * Measured on 13 records: the best trial alone had 26% more error, and one greedy selection 7%
 * more than a bagged one. Trimming 20% or 35% differed by 1%, and 10% was 5% worse on
 * the plants. Halving or doubling the candidates or the seats changed the error by 1% at most.
 */
export const COMMITTEE = { candidates: 24, bags: 10, seats: 4, members: 7, trimmed: 0.3 };

/** Free runs within this many standard deviations leave nothing for later families to find. */
export const CLEAN = 1e-5;

/** The most transitions that a search looks at, where they are separate. This bounds the time. */
export const MOST_SEPARATE_ROWS = 12_000;
