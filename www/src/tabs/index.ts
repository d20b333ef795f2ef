import type { App, View } from "../app";

export interface Tab {
  /** Its name in the element's `charts` attribute. */
  name: string;
  label: string;
  view: View;
  /** Default: always. */
  applies?(app: App): boolean;
}

export const TABS: Tab[] = [];
