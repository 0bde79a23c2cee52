/** The pipelines that can be run or extended by name. Each is the YAML file beside this module. */
export const BUILT_IN_PIPELINES: readonly string[] = [
  "duffing",
  "pendulum",
  "lorenz",
  "paper-duffing",
  "paper-pendulum",
  "paper-lorenz",
  "paper",
];

export function builtInUrl(name: string): URL {
  return new URL(`../${name}.yaml`, import.meta.url);
}
