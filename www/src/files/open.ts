import type { App } from "../app";

/** Takes an opened, dropped or pasted file that is no scenario. What it throws is shown to the user. */
export async function openDataFile(_app: App, _file: File): Promise<void> {
  throw new Error("it is no scenario; open a JSON file that layerplan saved");
}
