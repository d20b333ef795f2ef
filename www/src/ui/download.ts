export function download(name: string, content: BlobPart, type: string): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Some browsers read it only after the user has chosen a folder.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}

export function fileName(title: string, extension: string): string {
  const words = title
    .replace(/\.json$/i, "")
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return `${words?.join("-").slice(0, 60) ?? "scenario"}.${extension}`;
}

function csvCell(cell: unknown): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet would run text that starts like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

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
