/** `value` times `factor`. Nothing if that is 0 or no number, as it may be after a user's text or a huge value. */
export function scaled(value: unknown, factor: number): number | undefined {
  const product = Number(value) * factor;
  return Number.isFinite(product) && product !== 0 ? product : undefined;
}
