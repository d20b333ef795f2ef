import type { Export, FecView, FileView } from "../../generated/types";
import * as wasm from "../../generated/wasm/layerplan";
import { packed } from "../state/long-list";
import { readBytes } from "./blobs";

/** What a worker does with files. It reads a file itself, so that the page never holds the bytes. */
export const fileCalls = {
  /** `data` is the reading's own, parsed and packed. */
  readFile(file: Blob, kind: string, options: string): FileView & { data?: unknown } {
    const view: FileView = wasm.read_file(readBytes(file), kind, options);
    if (!view.reading) return view;
    return { ...view, reading: { ...view.reading, data: "" }, data: packed(JSON.parse(view.reading.data)) };
  },
  exportPlan: (scenario: string, format: string, title?: number): Export => wasm.export_plan(scenario, format, title),
  calculateFec: (question: string): FecView => wasm.calculate_fec(question),
};
