// The page's state, which lives in the URL's fragment. Views change it only by update, and
// redraw when it changes, so a click, a bookmark and the back button all work in the same way.

/** @import { Draft, Entry, ExportDetail, Source } from "./types.js" */

const walkSettings = { kappa: 0.75, gamma: 10, ranker: "darwr", diversify: "rlm", damping: 0.9, exact: false };

/** The list starts with k results. Once "Show more" is used, shown is its length. */
export const defaultSettings = { ...walkSettings, direction: "", match: "", new_since: "", since: 0, until: 0, as_of: 0, k: 20, shown: 0 };

/** @type {Record<"seeds" | "like" | "dislike" | "known" | "reading" | "chosen", string[]>} */
const noIds = { seeds: [], like: [], dislike: [], known: [], reading: [], chosen: [] };

/** The fields that the address holds, with their defaults. */
const linkable = { ...noIds, ...defaultSettings, about: "", mode: "explore", tab: "papers", outsiders: true, paper: "" };

/**
 * seeds has the ids of the papers that were found, and entries the other entries, whole. The address
 * holds entries and drafts as JSON, but never a draft's body.
 *
 * That body and three more fields are kept only in the browser's history. details has the score and
 * reason that each chosen paper had when it was ticked. collection names the one that is open,
 * which someone else's link must not write to. sources has the user's files with every entry whole,
 * which would be too much for an address.
 * @typedef {typeof linkable & {entries: Entry[], drafts: Draft[], details: Record<string, ExportDetail>, collection: string, sources: Source[]}} State
 */

/** @type {State} */
export const blank = { ...linkable, entries: [], drafts: [], details: {}, collection: "", sources: [] };

/** @type {Record<string, (value: any) => boolean>} */
const valid = {
  mode: (mode) => ["explore", "missed", "new", "walk", "check"].includes(mode),
  new_since: (date) => /^\d{4}(-\d\d){0,2}$/.test(date),
  direction: (direction) => ["classic", "recent"].includes(direction),
  shown: (n) => Number.isInteger(n) && n > 0 && n <= 10_000,
  tab: (tab) => ["papers", "venues", "reviewers"].includes(tab),
  kappa: (x) => x >= 0 && x <= 1,
  damping: (x) => x > 0 && x < 1,
  ...Object.fromEntries(["k", "gamma", "since", "until", "as_of"].map((name) => [name, (n) => Number.isInteger(n) && n > 0])),
};

/** @type {(value: any) => boolean} */
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * Returns the objects that are written in texts, and passes over any other.
 * @param {string[]} texts
 */
function objectsIn(texts) {
  return texts.flatMap((text) => {
    try {
      return [JSON.parse(text)].filter(isObject);
    } catch {
      return [];
    }
  });
}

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
  const objects = { entries: objectsIn(parameters.getAll("entry")), drafts: objectsIn(parameters.getAll("draft")) };
  /** @type {State} */
  const given = { ...blank, ...objects, ...history.state, ...Object.fromEntries(fields) };
  // A link that sets the walk's settings means the walk, even if it does not name that mode.
  const setsWalk = Object.keys(walkSettings).some((name) => parameters.has(name));
  if (given.mode === "explore" && setsWalk) given.mode = "walk";
  if (given.mode === "new") given.tab = "papers";
  // Older links have only the title of an entry that was not found.
  given.seeds = [...new Set([...given.seeds, ...parameters.getAll("unsettled").filter(Boolean)])];
  return given;
}

/** @type {(draft: Draft) => Draft} */
export const withoutBody = (draft) => ({ ...draft, sentences: undefined });

/** @param {State} fields */
export function fragment(fields) {
  const parameters = new URLSearchParams();
  for (const [name, fallback] of Object.entries(linkable)) {
    // With a setting of the walk in it, the link would open the walk.
    if (fields.mode === "explore" && name in walkSettings) continue;
    const value = fields[/** @type {keyof typeof linkable} */ (name)];
    if (value !== fallback) for (const item of [value].flat()) parameters.append(name, String(item));
  }
  for (const entry of fields.entries) parameters.append("entry", JSON.stringify(entry));
  for (const draft of fields.drafts) parameters.append("draft", JSON.stringify(withoutBody(draft)));
  // Ids are full of colons and slashes, which a fragment may hold as they are.
  return `#${parameters.toString().replaceAll("%3A", ":").replaceAll("%2F", "/")}`;
}

export let state = read();

/** @type {(() => void)[]} */
const views = [];
let lastGesture = "";

/** @param {() => void} view Is called now, and after each change. */
export function subscribe(view) {
  views.push(view);
  view();
}

/**
 * @param {Partial<State>} change
 * @param {string} gesture Changes in a row with the same gesture are one step of the history.
 */
export function update(change, gesture = "") {
  apply(change, gesture && gesture === lastGesture ? "replaceState" : "pushState", gesture);
}

/** @param {Partial<State>} change Corrects the present step of the history, and makes no new one. */
export function amend(change) {
  apply(change, "replaceState", "");
}

/**
 * @param {Partial<State>} change
 * @param {"pushState" | "replaceState"} method
 * @param {string} gesture
 */
function apply(change, method, gesture) {
  const next = { ...state, ...change };
  if (JSON.stringify(next) === JSON.stringify(state)) return;
  state = next;
  const { drafts, details, collection, sources } = state;
  history[method]({ drafts, details, collection, sources }, "", fragment(state));
  lastGesture = gesture;
  for (const view of views) view();
}

addEventListener("popstate", () => {
  state = read();
  lastGesture = "";
  for (const view of views) view();
});

export const hasSeeds = () => state.seeds.length + state.like.length > 0;

/** Whether the user has given anything to start from, usable or not. */
export const hasStarted = () => hasSeeds() || state.entries.length + state.drafts.length > 0 || state.about !== "";
