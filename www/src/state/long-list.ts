// A million rows as objects would stall the page whenever they were parsed, copied or written. So a long list is kept
// as pages of JSON text: a row is parsed when it is looked at, and an edit rewrites one page and shares the rest.

const LONG_ROWS = 500;
const PAGE_ROWS = 4096;
/** Text of this length is worth a blob, which passes to a worker or to storage without being copied. */
const BLOB_CHARACTERS = 500_000;
const PARSED_PAGES = 8;

interface Page {
  /** The rows' JSON, without the list's brackets. */
  readonly text: string;
  readonly rows: number;
  readonly blob?: Blob;
}

interface Contents {
  readonly pages: readonly Page[];
  whole?: string | Blob;
}

const contents = new WeakMap<object, Contents>();
const parsed = new Map<Page, readonly unknown[]>();

function toPages(rows: readonly unknown[]): Page[] {
  const count = Math.ceil(rows.length / PAGE_ROWS);
  const start = (page: number) => Math.floor((page * rows.length) / count);
  return Array.from({ length: count }, (_, page) => {
    const own = rows.slice(start(page), start(page + 1));
    const text = JSON.stringify(own).slice(1, -1);
    return { text, rows: own.length, blob: count > 1 || text.length > BLOB_CHARACTERS ? new Blob([text]) : undefined };
  });
}

function rowsOf(page: Page): readonly unknown[] {
  if (!parsed.has(page) && parsed.size >= PARSED_PAGES) parsed.clear();
  const rows = parsed.get(page) ?? JSON.parse(`[${page.text}]`);
  parsed.set(page, rows);
  return rows;
}

/** The page that holds `row`, and the row's place in it. A row past the end is placed in the last. */
function locate(pages: readonly Page[], row: number): [page: number, place: number] {
  let [page, place] = [0, row];
  for (; page < pages.length - 1 && place >= (pages[page] as Page).rows; page++) place -= (pages[page] as Page).rows;
  return [page, place];
}

/** Reads as an array does, so that views need not know. */
function longList(pages: readonly Page[]): readonly unknown[] {
  const length = pages.reduce((sum, page) => sum + page.rows, 0);
  const isRow = (key: string | symbol) => typeof key === "string" && Number(key) < length;
  const list = new Proxy([], {
    has: (array, key) => isRow(key) || key in array,
    get(array, key) {
      if (!isRow(key)) return key === "length" ? length : Reflect.get(array, key);
      const [page, place] = locate(pages, Number(key));
      return rowsOf(pages[page] as Page)[place];
    },
  });
  contents.set(list, { pages });
  return list;
}

/** `value`, or a copy of it in which each long list is what `wrap` makes of its pages. */
function withPages(value: unknown, wrap: (pages: Page[]) => unknown): unknown {
  if (typeof value !== "object" || value === null || contents.has(value)) return value;
  if (value instanceof Set) return wrap([...value]);
  if (Array.isArray(value) && value.length > LONG_ROWS) return wrap(toPages(value));
  const fields = Object.entries(value).map(([name, field]) => [name, withPages(field, wrap), field] as const);
  if (fields.every(([, after, before]) => Object.is(after, before))) return value;
  return Array.isArray(value) ? fields.map(([, item]) => item) : Object.fromEntries(fields);
}

/** In a worker: JSON in a form that is cheap to post, for `paged` to take. No JSON holds a set, so a set marks pages. */
export function packed(value: unknown): unknown {
  return withPages(value, (pages) => new Set(pages));
}

/** JSON, plain or `packed`, as the store holds it. */
export function paged(value: unknown): unknown {
  return withPages(value, longList);
}

/** The same for a host's own objects: a copy, as JSON would make it, in which long lists are written only once. */
export function pagedCopy(value: unknown): unknown {
  if (Array.isArray(value)) return value.length > LONG_ROWS ? longList(toPages(value)) : Array.from(value, pagedCopy);
  const isPlain = value?.constructor === Object && !("toJSON" in Object(value));
  if (!isPlain) return JSON.parse(JSON.stringify(value) ?? "null");
  const fields = Object.entries(value).filter(([, field]) => field !== undefined && typeof field !== "function");
  return Object.fromEntries(fields.map(([name, field]) => [name, pagedCopy(field)]));
}

/** A copy of any list, with `rows` in place of the `removed` rows from `start` on. */
export function spliced(list: readonly unknown[], start: number, removed: number, rows: readonly unknown[]) {
  const replace = (items: readonly unknown[], at: number) => {
    const before = items.slice(0, at);
    // A gap is filled as JSON would fill it: `map` and its like skip holes, which views do not expect.
    while (rows.length && before.length < at) before.push(null);
    return before.concat(rows, items.slice(at + removed));
  };
  const pages = contents.get(list)?.pages;
  if (!pages) return replace(list, start);
  const [[first, place], [last]] = [locate(pages, start), locate(pages, start + Math.max(removed - 1, 0))];
  const edited = replace(pages.slice(first, last + 1).flatMap(rowsOf), place);
  const all = [...pages.slice(0, first), ...toPages(edited), ...pages.slice(last + 1)];
  return all.length ? longList(all) : [];
}

/** A long list's pages as text; nothing for any other value. */
export function pageTexts(value: object): string[] | undefined {
  return contents.get(value)?.pages.map(({ text }) => text);
}

/** A long list's JSON without its brackets, always the same object; nothing for any other value. */
export function sharedText(value: object): string | Blob | undefined {
  const list = contents.get(value);
  if (!list) return;
  const parts = () => list.pages.flatMap(({ blob, text }) => [",", blob ?? text]).slice(1);
  list.whole ??= list.pages.some(({ blob }) => blob) ? new Blob(parts()) : parts().join("");
  return list.whole;
}

/** A page as a worker tells it from others, and finds it in its list's `sharedText`. */
export type PageMark = [id: number, rows: number, bytes: number];

const ids = new WeakMap<Page, number>();
let lastId = 0;

/** Nothing, unless `value` is a list of several pages. */
export function pageMarks(value: unknown): PageMark[] | undefined {
  const pages = contents.get(value as object)?.pages;
  if (!pages || pages.length < 2) return;
  return pages.map((page) => {
    if (!ids.has(page)) ids.set(page, ++lastId);
    return [ids.get(page) ?? 0, page.rows, (page.blob ?? new Blob([page.text])).size];
  });
}
