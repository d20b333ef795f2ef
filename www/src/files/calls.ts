import type { Export, FecView, FileView } from "../../generated/types";
import * as wasm from "../../generated/wasm/layerplan";

/** Only workers have it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(file: Blob): ArrayBuffer };

/** What a worker does with files. It reads a file itself, so that the page never holds the bytes. */
export const fileCalls = {
  readFile: (file: Blob, kind: string, options: string): FileView =>
    wasm.read_file(new Uint8Array(new FileReaderSync().readAsArrayBuffer(file)), kind, options),
  exportPlan: (scenario: string, format: string, title?: number): Export => wasm.export_plan(scenario, format, title),
  calculateFec: (question: string): FecView => wasm.calculate_fec(question),
};
