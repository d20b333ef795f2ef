import { html } from "lit";
import type { App } from "../app";
import { isTree } from "../state/paths";
import type { Row } from "../state/scenario";
import { isByHand } from "../ui/by-hand";
import { numberField, picker } from "../ui/fields";
import { grid } from "../ui/grid";
import { PERCENT, TEXT } from "../ui/input";
import { evenStops } from "./stops";

type Title = Row<"titles">;

const PARTS = ["audience", "curve"] as const;
const SKEWS = evenStops(0, 2, 0.1);

const nameOf = (title: Title, index: number) => String(title?.name ?? `title ${index + 1}`);

/** A second title needs an audience and a curve, so the first one's become shared if there are none yet. */
function add(app: App, title: NonNullable<Title>): void {
  const { store } = app;
  const titles: readonly Title[] = store.list("titles").length ? store.list("titles") : [{ name: "title 1" }];
  const shared = PARTS.filter((part) => store.get(part) == null && !(part in title)).map((part) => ({
    path: part,
    value: store.get(app.pathOf(part)),
  }));
  // Layers set by hand need some for every title.
  const { layers, base, block } = (isByHand(app) && titles[app.title]) || {};
  store.edit([...shared, { path: "titles", value: [...titles, { layers, base, block, ...title }] }]);
  app.choose("title", titles.length);
}

/** The copy takes half of the original's share, so that the shares still add up. */
function copy(app: App): void {
  const original = app.store.list("titles")[app.title];
  const share = original?.share;
  const isHalved = typeof share === "number" && original?.audience == null;
  const halved: Title = isHalved ? { share: share / 2 } : {};
  const titles: Title[] = app.store.list("titles").length ? [...app.store.list("titles")] : [{}];
  titles[app.title] = { ...(isTree(original) ? original : {}), ...halved };
  titles.push({ ...titles[app.title], name: `${nameOf(original, app.title)} copy` });
  app.store.set("titles", titles);
  app.choose("title", titles.length - 1);
}

function ownership(app: App, part: (typeof PARTS)[number]) {
  const { store } = app;
  const own = `titles[${app.title}].${part}` as const;
  const choose = (choice: string) =>
    store.edit(
      choice === "own"
        ? [{ path: own, value: store.get(part) }]
        : [
            { path: part, value: store.get(part) ?? store.get(own) },
            { path: own, value: undefined },
          ],
    );
  const label = `This title's ${part}`;
  const chosen = app.pathOf(part) === part ? "shared" : "own";
  return picker(`${part}-ownership`, { label }, { shared: "Shared", own: "Its own" }, chosen, choose);
}

export function titles(app: App) {
  const all = app.store.list("titles");
  const isClaimed = all.reduce((sum, title) => sum + (title?.audience ? 0 : Number(title?.share ?? 0)), 0) > 0.999;
  const addNew = () =>
    add(app, { name: `title ${Math.max(all.length, 1) + 1}`, ...(isClaimed ? ({ share: 0 } satisfies Title) : {}) });
  const columns = [
    { step: ".name", label: "Name", format: TEXT },
    { step: ".share", label: "Share (%)", format: PERCENT, empty: "auto" },
    { step: ".min_top_kbps", label: "Least top (kbit/s)", empty: "–" },
  ] as const;
  const skew = { label: "Skew of popularity", hint: "Zipf, for shares left on auto", empty: "0", stops: SKEWS };
  return html`${all.length ? grid(app, { path: "titles", noun: "title", columns }) : html`<p class="hint">Titles share the budget.</p>`}
    <div class="row">
      <button type="button" @click=${addNew}>Add a title</button>
      <button type="button" @click=${() => copy(app)}>Copy this title</button>
    </div>
    ${all.length > 1 ? [numberField(app, { ...skew, path: "zipf_skew" }), PARTS.map((part) => ownership(app, part))] : ""}`;
}

export function titlePicker(app: App) {
  const all = app.store.list("titles");
  if (all.length < 2) return;
  const names = Object.fromEntries(all.map((title, i) => [i, nameOf(title, i)]));
  const shared = PARTS.filter((part) => app.pathOf(part) === part);
  const hint = shared.length ? `Shares its ${shared.join(" and ")}` : undefined;
  return picker("title", { label: "Title", hint }, names, String(app.title), (i) => app.choose("title", Number(i)));
}
