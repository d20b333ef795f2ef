import { LayerPlan } from "./element";
import { ChartElement } from "./ui/chart";

// A host page may load the script more than once.
if (!customElements.get("layer-plan")) {
  customElements.define("layer-plan-chart", ChartElement);
  customElements.define("layer-plan", LayerPlan);
}
