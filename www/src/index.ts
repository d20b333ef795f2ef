import { define, LayerPlan } from "./element";

define(LayerPlan);
