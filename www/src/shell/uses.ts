// Choosing what is being planned: the switch in the toolbar, and New.
import { html } from "lit";
import type { Use } from "../../generated/types";
import type { App } from "../app";
import { constants } from "../engine/constants";
import { untouchedExample } from "../examples";
import { toJson } from "../state/json";
import { isExamples, methodName } from "../state/meanings";
import { valueAt } from "../state/paths";
import type { Path } from "../state/scenario";
import { select } from "../ui/fields";
import { useOf } from "../ui/terms";

const RESENT = { paths: ["delivery", "transport"], words: "is usually simulcast, with lost packets resent" } as const;
const LOSSY = { paths: ["transport"], words: "usually cannot resend lost packets" } as const;

/** `usual` names the starter's settings that make the job what it is. */
const USES: Record<Use, { label: string; about: string; usual: { paths: readonly Path[]; words: string } }> = {
  broadcast: {
    label: "Broadcast",
    about: "IPTV, stadium or mobile multicast: layers, and the parity for each.",
    usual: LOSSY,
  },
  ladder: { label: "Streaming ladder", about: "HLS or DASH: the rate of each rung.", usual: RESENT },
  call: { label: "Video call", about: "WebRTC simulcast: the encodings that fit one uplink.", usual: RESENT },
  link: { label: "One link", about: "Contribution, FPV or game streaming: the video rate and its FEC.", usual: LOSSY },
  server: {
    label: "Server",
    about: "Unicast or relays: what each viewer is allocated.",
    usual: { paths: ["method"], words: "usually sends each viewer a stream of their own" },
  },
};

const starterOf = (use: Use) => constants().uses.find(([name]) => name === use)?.[2];

const start = (app: App, use: Use) => app.store.open(starterOf(use), `New: ${USES[use].label.toLowerCase()}`);

function holdsNoWork(app: App): boolean {
  const [{ scenario }, use] = [app.store.now, useOf(app)];
  const isStarter = use && isExamples(app.store, "audience") && toJson(scenario) === toJson(starterOf(use));
  return !!(untouchedExample(scenario) || isStarter);
}

/** With the user's work on show, only the words and views change, and the rest is offered. */
function switchTo(app: App, use: Use | undefined): void {
  const { store } = app;
  if (use && holdsNoWork(app)) {
    start(app, use);
    return;
  }
  store.set("use", use);
  app.choose("tab", undefined);
  if (!use) return;
  const { label, usual } = USES[use];
  const changes = usual.paths.map((path) => ({ path, value: valueAt(starterOf(use), path) }));
  const differs = ({ path, value }: (typeof changes)[number]) =>
    path === "method"
      ? !["unicast", "relay"].includes(methodName(store))
      : value !== (store.get(path) ?? valueAt(constants().defaults, path));
  if (changes.some(differs))
    app.notify(`Your plan is unchanged. “${label}” ${usual.words}.`, "note", {
      label: "Plan it that way",
      run: () => store.edit(changes),
    });
}

export function useSwitch(app: App) {
  const choices = {
    ...Object.fromEntries(Object.entries(USES).map(([use, { label }]) => [use, label])),
    any: "Show everything",
  };
  return select("use", "Use", choices, useOf(app) ?? "any", (use) =>
    switchTo(app, use === "any" ? undefined : (use as Use)),
  );
}

export function showNew(app: App): void {
  const choice = ([use, { label, about }]: [string, (typeof USES)[Use]]) => {
    const choose = () => {
      start(app, use as Use);
      app.showDialog();
    };
    return html`<button type="button" @click=${choose}><b>${label}</b><span class="hint">${about}</span></button>`;
  };
  const body = () => html`<div class="stack">
    <div class="uses">${Object.entries(USES).map(choice)}</div>
    <p class="hint">Then give three things: your audience, your video and your goal. Until you do, each is made up, and marked so.
      Undo brings back the scenario that is on show now.</p>
  </div>`;
  app.showDialog({ title: "What are you planning?", body });
}
