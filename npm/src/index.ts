import { ask } from "./engine.js";
import type {
  Chart,
  ChartOptions,
  Comparison,
  Export,
  ExportFormat,
  ExportOptions,
  FecOptions,
  FecReport,
  Imported,
  ImportOptions,
  Recovery,
  RecoveryOptions,
  Report,
  SampleCheck,
  Scenario,
  SimulateOptions,
  Simulation,
  Sweep,
  SweepOptions,
} from "./generated/types.js";

export { LayerplanError } from "./error.js";
export type {
  Audience,
  AudienceSummary,
  Chart,
  ChartOptions,
  Client,
  Compared,
  Comparison,
  Condition,
  Curve,
  Export,
  ExportFormat,
  ExportOptions,
  FecOptions,
  FecReport,
  ImportOptions,
  Ladder,
  LayerReport,
  Method,
  Recovery,
  RecoveryOptions,
  Report,
  Rungs,
  SampleCheck,
  Scenario,
  SimulateOptions,
  Simulation,
  Sweep,
  SweepOptions,
  SweepPoint,
  Title,
  TitleReport,
  Trace,
  ViewerGroup,
  ViewerPromise,
  Warning,
} from "./generated/types.js";

/** What a file holds: its text, not its path, or its bytes. */
export type FileContents = string | ArrayBuffer | ArrayBufferView | Blob;

/** The scenario that a file goes into, which is left unchanged. Default: an empty one with `max_block_failure` at 0.001. */
export interface Into {
  into?: Scenario | string;
}

/** A scenario with a file's data in it, and notes on what was read, assumed and skipped. */
export type Reading<Found extends keyof Imported = never> = Pick<Imported, "scenario" | "notes"> & {
  [Key in Found]-?: NonNullable<Imported[Key]>;
};

/** The scenario to start from for a use. Its audience, curve and budget are made up, and `from_example` says so. */
export async function starter(use: NonNullable<Scenario["use"]>): Promise<Scenario> {
  return JSON.parse(await ask<string>("starter", null, "", String(use)));
}

/** Plans a scenario, given as an object or as JSON text, with its own method, and scores the plan. */
export async function plan(scenario: Scenario | string): Promise<Report> {
  return ask("plan", null, scenario);
}

/** Runs the methods in the scenario's `compare`, or all of them. One that cannot run gives its `error`. */
export async function compare(scenario: Scenario | string): Promise<Comparison> {
  return ask("compare", null, scenario);
}

/** Checks the plan's score by sending seeded packets through each client's channel. */
export async function simulate(scenario: Scenario | string, options: SimulateOptions = {}): Promise<Simulation> {
  return ask("simulate", options, scenario);
}

/** Plans on random halves of the measured clients and scores on the others, to show what to expect on new viewers. */
export async function checkSample(scenario: Scenario | string): Promise<SampleCheck> {
  return ask("sample", null, scenario);
}

/** Varies one number of a scenario, planning again at each value, holding the plan, or comparing methods. */
export async function sweep(scenario: Scenario | string, options: SweepOptions): Promise<Sweep> {
  return ask("sweep", options, scenario);
}

/** Scores one FEC code on one link, or finds the least parity for a target or the best code under a cap. */
export async function fec(options: FecOptions): Promise<FecReport> {
  return ask("fec", options, "");
}

/** Compares FEC with resending on one link. Given its capacity, it also chooses between them, and the video rate. */
export async function recovery(options: RecoveryOptions): Promise<Recovery> {
  return ask("recovery", options, "");
}

/** Plans a scenario, and writes the plan as another tool's settings, as CSV or as a report. */
export async function exportPlan(
  scenario: Scenario | string,
  format: ExportFormat,
  options: ExportOptions = {},
): Promise<Export> {
  return ask("export", options, scenario, String(format));
}

/** Plans a scenario, and draws a figure as SVG: `clusters`, `layers`, `quality`, `curve`, `compare`, `sweep` or a method's own. */
export async function chart(scenario: Scenario | string, name: string, options: ChartOptions = {}): Promise<Chart> {
  return ask("chart", options, scenario, String(name));
}

const EMPTY: Scenario = { max_block_failure: 0.001 };

async function read(kind: string, file: FileContents, options: ImportOptions & Into): Promise<Reading<keyof Imported>> {
  const { into = EMPTY, ...answers } = options ?? {};
  const imported = await ask<Imported & { scenario: string }>("import", answers, into, kind, file);
  return { ...imported, scenario: JSON.parse(imported.scenario) } as Reading<keyof Imported>;
}

/** Reads measured links, a histogram or percentiles from CSV, other delimited text, xlsx or JSON. */
export function importAudience(file: FileContents, options: ImportOptions & Into = {}): Promise<Reading<"summary">> {
  return read("audience", file, options);
}

/** Reads throughput traces as the audience, from one file or several. The scenario needs a `player` to play them. */
export async function importSessions(
  files: FileContents | FileContents[],
  options: ImportOptions & Into = {},
): Promise<Reading> {
  const [first, ...others] = Array.isArray(files) ? files : [files];
  const { scenario, notes } = await read("sessions", first as FileContents, options);
  for (const file of others) {
    const more = await read("sessions", file, { ...options, into: EMPTY });
    scenario.audience?.clients?.push(...(more.scenario.audience?.clients ?? []));
    notes.push(...more.notes);
  }
  return { scenario, notes };
}

/** Reads rates and qualities from the same kinds of file, keeping the best point at each rate. */
export function importCurve(file: FileContents, options: ImportOptions & Into = {}): Promise<Reading> {
  return read("curve", file, options);
}

/** Reads ping output, a string of 0 and 1, or sequence numbers, and gives every link its loss and burst. */
export function importTrace(file: FileContents, options: ImportOptions & Into = {}): Promise<Reading<"trace">> {
  return read("trace", file, options);
}

/** Reads the video rungs of an HLS playlist or a DASH manifest, and makes them the method. */
export function importLadder(file: FileContents, options?: Into): Promise<Reading<"ladder">>;
/** The same, where the file leaves a choice open, such as that of the codec. */
export function importLadder(file: FileContents, options?: ImportOptions & Into): Promise<Reading<"ladder">>;
export function importLadder(file: FileContents, options: ImportOptions & Into = {}): Promise<Reading<"ladder">> {
  return read("ladder", file, options);
}
