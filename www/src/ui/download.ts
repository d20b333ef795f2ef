import { dsvFormat } from "d3-dsv";

export function download(name: string, content: BlobPart, type: string): void {
  // Without a byte-order mark, Excel reads a CSV file in the local code page.
  const href = URL.createObjectURL(new Blob([name.endsWith(".csv") ? "\ufeff" : "", content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Some browsers read it only after the user has chosen a folder.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}

/** Resolves to words that say whether it worked. */
export async function copyText(text: string, remedy: string): Promise<string> {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied.";
  } catch {
    return `The browser did not allow copying; ${remedy}.`;
  }
}

export function fileName(title: string, extension: string): string {
  const words = title
    .replace(/\.json$/i, "")
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return `${words?.join("-").slice(0, 60) ?? "scenario"}.${extension}`;
}

/** Quotes a cell that holds any of these, since spreadsheets in many countries split at semicolons or tabs. */
const { formatValue } = dsvFormat(",;\t");
/** A spreadsheet would run text that starts like a formula. */
const csvCell = (cell: unknown) =>
  typeof cell === "string" ? formatValue(cell.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'")) : String(cell ?? "");

/** Written between two turns of the page's event loop. */
const CSV_ROWS_AT_ONCE = 5000;

export async function downloadCsv(name: string, rows: Iterable<readonly unknown[]>): Promise<void> {
  const parts: Blob[] = [];
  let lines: string[] = [];
  for (const row of rows) {
    if (lines.push(`${row.map(csvCell).join()}\r\n`) < CSV_ROWS_AT_ONCE) continue;
    parts.push(new Blob([lines.join("")]));
    lines = [];
    await new Promise((resolve) => setTimeout(resolve));
  }
  download(fileName(name, "csv"), new Blob([...parts, lines.join("")]), "text/csv");
}
