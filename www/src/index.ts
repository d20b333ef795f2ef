// Each part of this folder imports only from those listed before it, types included:
// styles → examples → state → engine → video → app → ui → files → controls → tabs → keep → shell → element → lessons → index
import { define, LayerPlan } from "./element";

define(LayerPlan);
