import type { App } from "../app";
import { planExports } from "../files/export-dialog";
import { savePage } from "../files/one-file";
import { toFile } from "../state/json";
import { download, fileName } from "../ui/download";
import type { MenuItem } from "../ui/menu";
import { showEmbedCode } from "./embed";

export function saveScenario(app: App): void {
  const { scenario, name } = app.store.now;
  download(fileName(name, "json"), toFile(scenario), "application/json");
}

/** The Export menu. */
export function exportItems(app: App): MenuItem[] {
  const report = app.result;
  return [
    ...planExports(app),
    { label: "Scenario as JSON", run: () => saveScenario(app) },
    {
      label: "Result as JSON",
      disabled: !report,
      run: () => download("result.json", `${JSON.stringify(report, null, 2)}\n`, "application/json"),
    },
    ...(app.standalone
      ? [
          { label: "This page as one file", run: () => savePage(app) },
          { label: "Copy embed code…", run: () => showEmbedCode(app) },
        ]
      : []),
  ];
}
