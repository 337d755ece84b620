// Turns the state into a query, and knows which settings each method heeds.

/** @import { State } from "./state.js" */

/** @type {Record<string, string>} */
export const methodNames = {
  darwr: "Direction-aware walk", paperrank: "PaperRank", pagerank: "PageRank", cocitation: "Co-citation",
  coupling: "Bibliographic coupling", blend: "Blend of signals",
  rlm: "Relaxed local maxima", none: "Nothing: the plain top", lm: "Local maxima", il1: "IL1", il2: "IL2", dragon: "DRAGON",
  pdivrank: "Pointwise DivRank", cdivrank: "Cumulative DivRank", grasshopper: "Grasshopper", gsparse: "GSparse", feed: "Feed",
};

/** @param {string} ranker */
export const walks = (ranker) => !["cocitation", "coupling", "blend"].includes(ranker);

/** @param {string} diversifier */
export const needsWalk = (diversifier) => ["dragon", "pdivrank", "cdivrank", "grasshopper", "gsparse", "feed"].includes(diversifier);

/**
 * The methods of a query. Explore and What's new take none, and rank as blend does.
 * @param {State} state
 */
export function methods({ mode, tab, ranker, diversify }) {
  if (mode !== "walk") return { ranker: "blend", diversify: "none" };
  return { ranker, diversify: tab === "papers" ? diversify : "none" };
}

/**
 * Whether the query reads text beside links. If so, it can use the user's description, papers
 * without links and entries that were not found.
 * @param {State} state
 */
export const readsText = (state) => methods(state).ranker === "blend";

/**
 * The part of every query that says what to start from.
 * @param {State} state
 */
function startingPoint(state) {
  const { seeds, entries, drafts, like, about } = state;
  return { seeds: [...seeds, ...entries], like, drafts, ...(readsText(state) && { about }) };
}

/** @param {State} state */
export const listLength = (state) => Math.max(state.k, state.shown);

/** @param {State} state */
export const explores = (state) => state.mode === "explore" && state.tab === "papers";

/** @param {State} state */
function exploreQuery(state) {
  const { dislike, known, since, until, as_of, direction, match } = state;
  return { ...startingPoint(state), avoid: dislike, known, k: listLength(state), since, until, as_of, direction, match };
}

/** @param {State} state */
function freshQuery(state) {
  const { dislike, known, new_since } = state;
  return { ...startingPoint(state), dislike, known, k: listLength(state), since: new_since };
}

/**
 * The query for recommend, and for venues and reviewers.
 * @param {State} state
 */
function recommendQuery(state) {
  const { dislike, known, since, until, as_of } = state;
  const { ranker, diversify } = methods(state);
  return {
    ...startingPoint(state), dislike, known, k: listLength(state), since, until, as_of, ranker, diversify,
    ...(ranker === "darwr" && { kappa: state.kappa }),
    ...(walks(ranker) && { damping: state.damping, exact: state.exact }),
    ...(diversify === "rlm" && { gamma: state.gamma }),
    ...(state.tab === "reviewers" && { outsiders: state.outsiders }),
  };
}

/**
 * The query of the open mode and tab.
 * @param {State} state
 */
export function currentQuery(state) {
  // A check asks for no results. This query only says what became of each of the user's papers.
  if (state.mode === "check") return { ...startingPoint(state), k: 1 };
  if (state.mode === "new") return freshQuery(state);
  return explores(state) ? exploreQuery(state) : recommendQuery(state);
}
