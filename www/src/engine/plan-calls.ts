import type { CompareView, Pin, PlanView, SweepView } from "../../generated/types";
import * as wasm from "../../generated/wasm/layerplan";
import { packed } from "../state/long-list";
import { misshapen } from "../state/shape";
import { isProblem, problem, reportProgress } from "./messages";

/** Refuses what no editor could mend. A bad value is let through, to be flagged at its field. */
function check(scenario: string): void {
  try {
    wasm.check(scenario);
  } catch (error) {
    if (!isProblem(error) || !error.path || !["invalid_value", "missing_field"].includes(error.code)) throw error;
  }
}

/** What a worker does to make plans. Scenarios are JSON text. */
export const planCalls = {
  readScenario(text: string): unknown {
    check(text);
    const scenario = JSON.parse(text.trim());
    const fault = misshapen(scenario);
    if (fault) throw problem("invalid_value", fault);
    return packed(scenario);
  },
  readJson: (text: string): unknown => packed(JSON.parse(text)),
  plan: (scenario: string, title: number, pinned: string, mayPreview: boolean): PlanView =>
    (mayPreview ? wasm.preview : wasm.plan)(scenario, title, pinned),
  pin: (scenario: string): Pin => wasm.pin(scenario),

  // These four are run by a `Pool`.
  comparePart: (scenario: string, index: number, of: number): string =>
    wasm.compare_part(scenario, index, of, reportProgress),
  compare: (parts: string): CompareView => wasm.compare(parts),
  sweepPart: (scenario: string, varied: string, index: number, of: number): string =>
    wasm.sweep_part(scenario, varied, index, of, reportProgress),
  sweep: (parts: string, varied: string): SweepView => wasm.sweep(parts, varied),
};
