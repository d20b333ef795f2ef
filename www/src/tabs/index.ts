import type { App, View } from "../app";
import { calculator } from "../files/calculator";
import { compare } from "./compare";
import { figureTab } from "./figure";
import { layerTable } from "./layer-table";
import { simulation } from "./simulation";
import { sweep } from "./sweep";

export interface Tab {
  /** Its name in the element's `charts` attribute. */
  name: string;
  label: string;
  view: View;
  /** Default: always. */
  applies?(app: App): boolean;
}

export const TABS: Tab[] = [
  { name: "table", label: "Layers", view: layerTable },
  figureTab("block", "Priority block"),
  figureTab("descent", "Descent"),
  { name: "compare", label: "Compare methods", view: compare },
  { name: "sweep", label: "What if", view: sweep },
  figureTab("quality", "Who gets what"),
  { name: "simulation", label: "Simulation", view: simulation },
  { name: "fec", label: "FEC calculator", view: calculator },
];
