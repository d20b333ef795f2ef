import type { FileKind, ImportOptions } from "../../generated/types";

export interface Filter {
  column: number;
  /** `=` is equals and `~` is contains. */
  test: string;
  text: string;
}

/** What the user has said about a file. Columns are given by place, as `#3`, since names may repeat. */
export class Answers {
  kind?: FileKind;
  sheet?: string;
  decimal?: string;
  lost?: string;
  /** The condition that an audience is for. Empty for the scenario's own audience. */
  into = "";
  /** What `lost` is chosen from, which the file tells only while it asks. */
  statuses: string[] = [];
  readonly columns = new Map<string, string>();
  readonly units = new Map<string, string>();
  filters: Filter[] = [];

  constructor(readonly changed: () => void) {}

  /** Another kind or sheet has other columns. */
  startOver(change: { kind?: FileKind; sheet?: string }): void {
    this.columns.clear();
    this.units.clear();
    [this.filters, this.statuses, this.lost] = [[], [], undefined];
    this.set(change);
  }

  set(change: Partial<Pick<Answers, "kind" | "sheet" | "decimal" | "lost" | "filters" | "into">>): void {
    Object.assign(this, change);
    this.changed();
  }

  chooseColumn(field: string, column: string): void {
    this.columns.set(field, column);
    this.units.delete(field);
    this.changed();
  }

  chooseUnit(field: string, unit: string): void {
    if (unit) this.units.set(field, unit);
    else this.units.delete(field);
    this.changed();
  }

  get options(): ImportOptions {
    const { sheet, decimal, lost } = this;
    const where = this.filters
      .filter(({ text }) => text)
      .map(({ column, test, text }) => `#${column + 1}${test}${text}`);
    return {
      sheet,
      decimal,
      lost,
      where,
      column: Object.fromEntries(this.columns),
      unit: Object.fromEntries(this.units),
    };
  }
}
