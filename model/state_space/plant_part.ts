// A refined model holds a plant, and also what its sensors add: coloured noise, and drift. Gains,
// poles and controllers are those of the plant alone.

import type { Layer } from "./layer.ts";
import type { Dynamics, StateSpace } from "./state_space.ts";

/** A matrix of so many rows, with only the rows and the columns that pass a test. */
function part(
  matrix: Float64Array,
  rows: number,
  keeps: { row?(i: number): boolean; column?(j: number): boolean },
): Float64Array {
  const width = matrix.length / rows;
  return matrix.filter((_, at) =>
    (keeps.row?.(Math.floor(at / width)) ?? true) && (keeps.column?.(at % width) ?? true)
  );
}

/**
 * The drifts that are left out. Without inputs or other states, they are all the plant there is.
 */
function leftOut({ drifts = [], size, taps }: StateSpace): readonly number[] {
  return taps.length > 0 && drifts.length < size ? drifts : [];
}

/** The entries of s that `plantPart` keeps. */
export function keptStates(space: StateSpace): number[] {
  return [...Array(space.size).keys()].filter((i) => !leftOut(space).includes(i));
}

/** For each output, how far the drifts that `plantPart` leaves out move it in a step. */
export function driftsPerStep(space: StateSpace): number[] {
  const { size, base, observation, layer } = space;
  const rate = (i: number): number =>
    base[i * base.length / size] + (layer?.linear[i * base.length / size] ?? 0);
  return Array.from(
    { length: observation.length / (size + 1) },
    (_, j) =>
      leftOut(space).reduce((sum, i) => sum + observation[j * (size + 1) + 1 + i] * rate(i), 0),
  );
}

export function plantPart(
  { space, observer: { colour, opening, ...observer } }: Dynamics,
): Dynamics {
  const { size, layer, readout } = space;
  const dropped = leftOut(space);
  const whole = size + (colour?.length ?? 0);
  const outputs = observer.noise.length;
  const row = (i: number): boolean => i < size && !dropped.includes(i);
  const column = (j: number): boolean => !dropped.includes(j - 1);
  const rowsOf = (matrix: Float64Array): Float64Array => part(matrix, size, { row });
  const columnsOf = ({ linear, gates, slopes, powers, directions }: Layer): Layer => ({
    linear: part(linear, outputs, { column }),
    gates: part(gates, powers.length, { column }),
    slopes: part(slopes, powers.length, { column }),
    powers,
    directions,
  });
  return {
    space: {
      ...space,
      size: size - dropped.length,
      integrators: space.integrators - dropped.length,
      drifts: dropped.length > 0 ? undefined : space.drifts,
      rotors: space.rotors.map((rotor) => ({
        ...rotor,
        index: rotor.index - dropped.filter((i) => i < rotor.index).length,
      })),
      base: rowsOf(space.base),
      observation: part(space.observation, outputs, { column }),
      corrections: space.corrections.map((one) => ({ ...one, directions: rowsOf(one.directions) })),
      layer: layer &&
        { ...layer, linear: rowsOf(layer.linear), directions: rowsOf(layer.directions) },
      readout: readout && columnsOf(readout),
    },
    observer: {
      ...observer,
      // Nothing here starts as a recorded episode does.
      opening: opening && !opening.near ? { ...opening, gain: rowsOf(opening.gain) } : undefined,
      encoder: part(observer.encoder, whole, { row }),
      doubt: part(observer.doubt, whole, { row, column: row }),
      disturbance: part(observer.disturbance, whole, { row, column: row }),
    },
  };
}
