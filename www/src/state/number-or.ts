/** `value` as a number, or `fallback` where that is 0 or not finite, as a user's text or an overflow may be. */
export function numberOr(value: unknown, fallback: number): number {
  const number = Number(value);
  return Number.isFinite(number) && number !== 0 ? number : fallback;
}
