import { figureView } from "../ui/figure";
import type { Tab } from ".";

/** A tab for one of the plan's figures, there whenever the plan has that figure. */
export function figureTab(name: string, label: string): Tab {
  return {
    name,
    label,
    applies: (app) => app.figure(name) !== undefined,
    view(app) {
      const figure = app.figure(name);
      return figure && figureView(app, figure, { withTable: true });
    },
  };
}
