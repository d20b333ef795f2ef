import type { App } from "../app";
import { numberField } from "../ui/fields";
import { capitalised, termsOf } from "../ui/terms";
import { evenStops, roundStops } from "./stops";

const BUDGETS = roundStops(300, 100_000);
const LAYERS = evenStops(1, 10, 1);

export function budget(app: App) {
  const field = {
    path: "budget_kbps",
    label: capitalised(termsOf(app).budget),
    unit: "kbit/s",
    empty: "no limit",
  } as const;
  return numberField(app, { ...field, stops: BUDGETS, restsAt: Number.POSITIVE_INFINITY });
}

export function layerCount(app: App) {
  if (app.store.get("method.name") === "unicast" || app.store.get("method.name") === "relay") return;
  return numberField(app, { path: "max_layers", label: `Most ${termsOf(app).layer}s`, stops: LAYERS });
}
