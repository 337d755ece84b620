// The page's state, which lives in the URL's fragment. Views change it by update, and
// draw whatever they are then told, so a click, a bookmark and the back button are alike.

/** @import { Seed } from "./types.js" */

export const defaultSettings = {
  kappa: 0.75, gamma: 10, since: 0, until: 0,
  ranker: "darwr", diversify: "rlm", damping: 0.9, as_of: 0, k: 20, exact: false,
};

/** @type {Record<"seeds" | "like" | "dislike" | "known" | "chosen", string[]>} */
const noIds = { seeds: [], like: [], dislike: [], known: [], chosen: [] };

const linkable = { ...noIds, ...defaultSettings, mode: "explore", tab: "papers", outsiders: true, paper: "" };

/**
 * Entries that name no paper yet are of no use in a link, so they ride in the history entry.
 * @typedef {typeof linkable & {unsettled: Seed[]}} State
 */

/** @type {State} */
export const blank = { ...linkable, unsettled: [] };

/** @type {Record<string, (value: any) => boolean>} */
const valid = {
  mode: (mode) => ["explore", "missed"].includes(mode),
  tab: (tab) => ["papers", "venues", "reviewers"].includes(tab),
  kappa: (x) => x >= 0 && x <= 1,
  damping: (x) => x > 0 && x < 1,
  ...Object.fromEntries(["k", "gamma", "since", "until", "as_of"].map((name) => [name, (n) => Number.isInteger(n) && n > 0])),
};

/** @returns {State} What the address says, with defaults for whatever makes no sense. */
function read() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const fields = Object.entries(linkable).map(([name, fallback]) => {
    const text = parameters.get(name);
    if (Array.isArray(fallback)) return [name, [...new Set(parameters.getAll(name).filter(Boolean))]];
    if (!text) return [name, fallback];
    if (typeof fallback === "boolean") return [name, text === "true"];
    const value = typeof fallback === "number" ? Number(text) : text;
    return [name, (valid[name]?.(value) ?? true) ? value : fallback];
  });
  return { ...Object.fromEntries(fields), unsettled: history.state?.unsettled ?? [] };
}

/** @param {Partial<State>} fields */
export function fragment(fields) {
  const parameters = new URLSearchParams();
  for (const [name, fallback] of Object.entries(linkable)) {
    const value = fields[/** @type {keyof typeof linkable} */ (name)] ?? fallback;
    if (value !== fallback) for (const item of [value].flat()) parameters.append(name, String(item));
  }
  // Ids are full of colons and slashes, which a fragment may hold as they are.
  return `#${parameters.toString().replaceAll("%3A", ":").replaceAll("%2F", "/")}`;
}

export let state = read();

/** @type {(() => void)[]} */
const views = [];
let lastGesture = "";

/** @param {() => void} view Is called now, and after each change. */
export function watch(view) {
  views.push(view);
  view();
}

/**
 * @param {Partial<State>} change
 * @param {string} gesture Changes in a row with the same gesture are one step of the history.
 */
export function update(change, gesture = "") {
  const next = { ...state, ...change };
  if (JSON.stringify(next) === JSON.stringify(state)) return;
  state = next;
  const record = gesture && gesture === lastGesture ? "replaceState" : "pushState";
  history[record]({ unsettled: state.unsettled }, "", fragment(state));
  lastGesture = gesture;
  for (const view of views) view();
}

addEventListener("popstate", () => {
  state = read();
  lastGesture = "";
  for (const view of views) view();
});

export const hasSeeds = () => state.seeds.length + state.like.length > 0;
