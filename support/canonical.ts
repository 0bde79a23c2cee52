/** Text that is the same for equal data, whatever the order of its keys, and else differs. */
export function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${
    entries.map(([key, item]) => `${JSON.stringify(key)}:${canonical(item)}`).sort().join()
  }}`;
}
