// The name of a column, and the unit that may follow it.

/** A name without its unit: "θ [rad]" is "θ". */
export function withoutUnit(name: string): string {
  return name.normalize("NFKC").replace(/\s?(\[.*\]|\(.*\)|\s\/\s.*)$/, "").trim() || name;
}

export function plainName(name: string): string {
  return withoutUnit(name).toLowerCase();
}

export function unitOf(name: string): string | undefined {
  const unit = name.normalize("NFKC").slice(withoutUnit(name).length).replace(
    /^\s*\/|[[\]()\s]/g,
    "",
  );
  return unit.replace(/deg(rees?)?/i, "°") || undefined;
}
