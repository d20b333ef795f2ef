const ROUND = [10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 65, 70, 80, 90];

/** Round numbers for a slider over a wide range. */
export function roundStops(from: number, to: number): number[] {
  const powers = Array.from({ length: 14 }, (_, i) => i - 6);
  return powers
    .flatMap((power) => ROUND.map((digits) => Number(`${digits}e${power}`)))
    .filter((stop) => stop >= from && stop <= to);
}

export function evenStops(from: number, to: number, step: number): number[] {
  return Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) =>
    Number((from + i * step).toPrecision(10)),
  );
}
