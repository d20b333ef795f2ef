import { type PageMark, pageMarks, pageTexts, sharedText } from "./long-list";
import { isTree, valueAt, withValue } from "./paths";

type Piece = string | Blob;

/** A scenario with its long `audience.clients` apart, so that a worker need read only the pages that it lacks. */
export interface Apart {
  rest: Pieces;
  rows: Blob;
  pages: PageMark[];
}

/** Text in pieces, so that long lists are shared and never copied. A worker gets it as one string. */
export class Pieces {
  constructor(
    readonly pieces: readonly Piece[],
    readonly apart?: Apart,
  ) {}

  /** Roughly its bytes. */
  get size(): number {
    return this.pieces.reduce((sum, piece) => sum + (typeof piece === "string" ? piece.length : piece.size), 0);
  }

  get blob(): Blob {
    return new Blob([...this.pieces]);
  }

  equals(other: unknown): boolean {
    const { pieces } = this;
    return (
      other instanceof Pieces &&
      other.pieces.length === pieces.length &&
      other.pieces.every((piece, i) => piece === pieces[i])
    );
  }
}

/** `rowsOf` gives the text of a long list's rows, and nothing for other values. */
function write(value: unknown, rowsOf: (value: object) => Piece | undefined): Piece[] {
  const pieces: Piece[] = [];
  let text = "";
  const add = (value: unknown): void => {
    const rows = typeof value === "object" && value !== null ? rowsOf(value) : undefined;
    if (rows !== undefined) {
      pieces.push(`${text}[`, rows);
      text = "]";
    } else if (Array.isArray(value)) {
      text += "[";
      for (const [i, item] of value.entries()) {
        if (i) text += ",";
        add(item);
      }
      text += "]";
    } else if (isTree(value)) {
      const fields = Object.entries(value).filter(([, field]) => field !== undefined);
      text += "{";
      for (const [i, [name, field]] of fields.entries()) {
        text += `${i ? "," : ""}${JSON.stringify(name)}:`;
        add(field);
      }
      text += "}";
    } else text += JSON.stringify(value) ?? "null";
  };
  add(value);
  return [...pieces, text];
}

/** JSON for a worker or a file. It takes no longer for a million rows than for a thousand. */
export function toPieces(value: unknown): Pieces {
  const clients = valueAt(value, "audience.clients");
  const pages = pageMarks(clients);
  const rows = pages && sharedText(clients as object);
  const apart = pages &&
    rows instanceof Blob && { rest: toPieces(withValue(value, "audience.clients", [])), rows, pages };
  return new Pieces(write(value, sharedText), apart || undefined);
}

export function toJson(value: unknown): string {
  return write(value, (list) => pageTexts(list)?.join()).join("");
}

/** Past this size, a scenario is too slow to lay out for reading. */
const LARGEST_INDENTED_BYTES = 1e6;

/** JSON for people to keep: indented, unless it is very long. */
export function toFile(value: unknown): Blob {
  const text = toPieces(value);
  return new Blob([text.size > LARGEST_INDENTED_BYTES ? text.blob : JSON.stringify(value, null, 2), "\n"]);
}
