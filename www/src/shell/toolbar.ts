import { html } from "lit";
import type { App } from "../app";
import { examples, untouchedExample } from "../examples";
import { chooseFile } from "../files/open";
import { select } from "../ui/fields";
import { iconButton } from "../ui/icons";
import { menu } from "../ui/menu";
import { exportItems } from "./exports";
import { showRecent } from "./recent";
import { share } from "./share";
import { showNew, useSwitch } from "./uses";

function scenarioPicker(app: App) {
  const { scenario, name } = app.store.now;
  const example = untouchedExample(scenario);
  const isEdited = examples.some((example) => example.name === name);
  const isSaved = scenario === app.saved?.scenario;
  const choices = {
    ...(app.saved ? { saved: `${app.saved.name}, as saved` } : {}),
    ...(example || isSaved ? {} : { own: isEdited ? `${name}, edited` : name }),
    ...Object.fromEntries(examples.map(({ name }) => [name, name])),
    ...(app.standalone ? { recent: "Recent scenarios…" } : {}),
  };
  return select("example", "Example", choices, example?.name ?? (isSaved ? "saved" : "own"), (choice) => {
    const chosen = choice === "saved" ? app.saved : examples.find(({ name }) => name === choice);
    if (chosen) app.store.open(chosen.scenario, chosen.name);
    else if (choice === "recent") showRecent(app);
  });
}

export function toolbar(app: App) {
  const { store } = app;
  const pinned = store.get("view.pin") != null;
  return html`<header class="toolbar">
    <span class="brand"><span class="mark"></span>layerplan</span>
    <div class="opening">${useSwitch(app)}${scenarioPicker(app)}
      <button type="button" @click=${() => showNew(app)}>New</button><button type="button" @click=${() => chooseFile(app)}>Open file</button></div>
    ${app.standalone ? html`<slot name="links"></slot>` : ""}
    <div class="history">
      ${iconButton("undo", "Undo", () => store.undo(), !store.canUndo)}
      ${iconButton("redo", "Redo", () => store.redo(), !store.canRedo)}
    </div>
    <div class="actions">
      <button type="button" aria-pressed=${pinned} ?disabled=${!pinned && !app.plan.value} title="Show later changes as differences from this plan"
        @click=${() => togglePin(app)}>${pinned ? "Pinned" : "Pin plan"}</button>
      ${app.standalone ? html`<button type="button" @click=${() => share(app)}>Share</button>` : ""}
      ${menu("Export", exportItems(app))}
    </div>
  </header>`;
}

function togglePin(app: App): void {
  if (app.store.get("view.pin") != null) app.store.set("view.pin", undefined);
  else if (app.result) app.store.set("view.pin", { ...app.plan.value?.scores, ...app.plan.value?.pin });
  else app.notify("There is no plan for this scenario yet; pin it once there is.");
}
