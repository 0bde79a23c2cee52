// Each step costs Σ weight (error / σ)² over the states with a target, and Σ effort (Δu / σ)² over
// the inputs. Holding an input costs nothing, so the cheapest place to rest is the target itself.

import { turnsFrom } from "../../numerics/angles.ts";

/** One state's part of the cost. */
export interface Goal {
  readonly index: number;
  readonly target: number;
  /** The root of its weight, over its standard deviation. */
  readonly scale: number;
  /** A full turn, if it is an angle. */
  readonly period?: number;
}

/** An angle's error is the chord between the two, which has no kink on the far side. */
export function residualOf({ target, scale, period }: Goal, value: number): number {
  const error = value - target;
  if (!period) return scale * error;
  return scale * period / Math.PI *
    Math.sin(Math.PI * (error - turnsFrom(0, error, period)) / period);
}

/** The derivative of that by the value. */
export function residualSlope({ target, scale, period }: Goal, value: number): number {
  const error = value - target;
  return period
    ? scale * Math.cos(Math.PI * (error - turnsFrom(0, error, period)) / period)
    : scale;
}

/** For each input: its range, its largest change in a step, and the cost of a squared change. */
export interface InputRules {
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly rates: readonly number[];
  readonly efforts: readonly number[];
}
