// Numbers as people type them: with thousands marked, a decimal comma, or a unit after them.

/** For each field's unit, what else may be typed, and its size in that unit. */
const UNITS: Record<string, [RegExp, number][]> = {
  "kbit/s": [
    [/^[kK](bits?|b)?(\/s|ps)?$/, 1],
    [/^[mM](bits?|b)?(\/s|ps)?$/, 1e3],
    [/^[gG](bits?|b)?(\/s|ps)?$/, 1e6],
    [/^(bits?|b)(\/s|ps)$/, 1e-3],
  ],
  ms: [[/^(s|secs?|seconds?)$/i, 1e3]],
  s: [
    [/^(secs?|seconds?)$/i, 1],
    [/^ms$/i, 1e-3],
    [/^(mins?|minutes?)$/i, 60],
    [/^(h|hours?)$/i, 3600],
  ],
  bytes: [[/^(B|byte)$/, 1]],
  viewers: [[/^k$/i, 1e3]],
  "×": [
    [/^x$/i, 1],
    [/^%$/, 0.01],
  ],
  "": [[/^dB$/i, 1]],
};
/** In these a thousand is usual, and three decimals are not. */
const LARGE_UNITS = ["kbit/s", "ms", "bytes", "viewers", "packets"];

const NUMBER_AND_UNIT = /^([+-]?[\d.,][\d.,\s'’]*(?:e[+-]?\d+)?)\s*([\p{L}%×][\p{L}/]*)?$/iu;
const DIGITS = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Without the noise that multiplying by 100 leaves. */
export const tidy = (value: number) => Number(value.toPrecision(14));

function sizeOf(typed: string, unit: string): number | undefined {
  if (!typed || typed.toLowerCase() === unit) return 1;
  return UNITS[unit]?.find(([pattern]) => pattern.test(typed))?.[1];
}

/** Without the marks between thousands, and with a decimal point. */
function bare(digits: string): string {
  // One point alone is a decimal point.
  const [, whole, mark, rest = ""] =
    /^([+-]?[1-9]\d{0,2}([,.\s'’])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d*)?$/.exec(digits) ?? [];
  const plain = whole && mark && !DIGITS.test(digits) ? whole.replaceAll(mark, "") + rest : digits;
  return plain.replace(",", ".");
}

/** The number that `text` is in `unit`. Where it looks like one but cannot be taken, the reason and the remedy. */
export function readNumber(text: string, unit = ""): number | { doubt: string } | undefined {
  const [, spaced = "", typed = ""] = NUMBER_AND_UNIT.exec(text.trim().replace("−", "-")) ?? [];
  const digits = spaced.trim();
  const value = DIGITS.test(bare(digits)) ? Number(bare(digits)) : Number.NaN;
  if (!Number.isFinite(value))
    return /\d[,\s]+\d/.test(digits)
      ? { doubt: "which is not one number; mark thousands in threes, as in 12,500.5" }
      : undefined;
  const size = sizeOf(typed, unit);
  if (!size)
    return {
      doubt: unit ? `but this is in ${unit}; give it in that unit` : "but this has no unit; give the number alone",
    };
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits) && (size > 1 || !LARGE_UNITS.includes(unit)))
    return { doubt: `whose comma could mean ${value / 1000} or ${value}; type the one that you mean` };
  return size === 1 ? value : tidy(value * size);
}

/** The text of each rate in a list, where commas and spaces may also mark thousands. */
export function splitRates(text: string): string[] {
  const items: string[] = [];
  for (const [, gap = "", word = ""] of text.matchAll(/([\s,;]*)([^\s,;]+)/g)) {
    const [before, head = ""] = [items.at(-2), items.at(-1)];
    const isClose = /^[, \u00a0\u202f]$/.test(gap) && /^[\d, \u00a0\u202f]+$/.test(head);
    // No rate is under 10 kbit/s, starts with 0, or lies far under the one before it.
    const isPart = head.length === 1 || (head.length === 2 && (!!before?.[2] || (gap === "," && /, |;/.test(text))));
    const isThousands = /^\d{3}(?!\d)/.test(word) && (isPart || word.startsWith("0"));
    const isDecimals = gap === "," && /^\d(,\d+)?$/.test(head) && /^\d\d?(?!\d)/.test(word);
    if (head && ((isClose && (isThousands || isDecimals)) || sizeOf(word, "kbit/s")))
      items[items.length - 1] += gap + word;
    else items.push(word);
  }
  // In "1, 2, 4 Mbit/s" the unit is that of all.
  const [, last, unit] = NUMBER_AND_UNIT.exec(items.at(-1) ?? "") ?? [];
  const isShared = unit && items.slice(0, -1).every((item) => Number(item) < Number(last));
  return isShared ? items.map((item, i) => (i < items.length - 1 ? item + unit : item)) : items;
}
