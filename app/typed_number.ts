/**
 * A number as people type it in any language, with a point or a comma before its decimals. It is
 * NaN for other text, and for "1,000", which may mean 1 or 1000.
 */
export function typedNumber(text: string): number {
  const plain = text.trim().replace(/^−/, "-");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(plain)) return NaN;
  return /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(plain)
    ? Number(plain.replace(",", "."))
    : NaN;
}
