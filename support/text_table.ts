const TERMINAL_WIDTH = 100;

/** Text for a terminal: control characters in a user's names must not act. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (control) => control === "\n" ? control : "\ufffd",
  );
}

/** Shortens text in the middle, since a variant's options are at its end. */
export function elide(text: string, width: number): string {
  if (text.length <= width) return text;
  const head = Math.floor((width - 1) / 2);
  return `${text.slice(0, head)}…${text.slice(text.length - (width - 1 - head))}`;
}

/** Aligned columns, the first to the left and the rest to the right. The first gives way to fit. */
export function textTable(rows: readonly (readonly string[])[]): string {
  const clean = rows.map((row) => row.map((text) => printable(text).replaceAll("\n", " ")));
  const widths = clean[0].map((_, j) =>
    clean.reduce((most, row) => Math.max(most, row[j]?.length ?? 0), 0)
  );
  const others = widths.slice(1).reduce((sum, width) => sum + width + 2, 0);
  widths[0] = Math.min(widths[0], Math.max(TERMINAL_WIDTH - others, 12));
  const line = (row: string[]): string =>
    row.map((text, j) =>
      j === 0 ? elide(text, widths[0]).padEnd(widths[0]) : text.padStart(widths[j])
    ).join("  ").trimEnd();
  return clean.map(line).join("\n");
}

/** Breaks a paragraph into lines that fit a terminal after an indent. */
export function wrapText(text: string, indent: number = 0): string {
  const width = TERMINAL_WIDTH - indent;
  return printable(text).replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, "g"), "$1\n");
}
