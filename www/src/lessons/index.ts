// The lessons' script: the whole element, with their walks and exercises as further charts.
import { unsafeCSS } from "lit";
import { define, LayerPlan } from "../element";
import { TABS } from "../tabs";
import { EXERCISES } from "./exercise";
import styles from "./lessons.css";
import { followPrediction } from "./prediction";
import { WALKS } from "./walk";

TABS.push(...WALKS, ...EXERCISES);
define(class extends LayerPlan {
  static override styles = [...LayerPlan.styles, unsafeCSS(styles)];
});
followPrediction(document);
