/** Why a file is refused. Without `size`, it is only known to be past the limit. */
export function tooLarge(limit: number, size?: number): string {
  const most = limit / 2 ** 20;
  const found = size === undefined ? `over ${most}` : Math.ceil(size / 2 ** 20);
  return `it has ${found} MiB, and the limit is ${most} MiB`;
}
