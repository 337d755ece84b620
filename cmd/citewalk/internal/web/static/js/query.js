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
 * The methods of every query but Explore's for papers, which takes none.
 * @param {State} state
 */
export function methods({ mode, tab, ranker, diversify }) {
  if (mode !== "walk") return { ranker: "blend", diversify: "none" };
  return { ranker, diversify: tab === "papers" ? diversify : "none" };
}

/** @param {State} state */
export const listLength = (state) => Math.max(state.k, state.shown);

/** @param {State} state */
export const explores = (state) => state.mode === "explore" && state.tab === "papers";

/** @param {State} state */
export function exploreQuery(state) {
  const { seeds, like, dislike, known, since, until, as_of, direction, match } = state;
  return { seeds, like, avoid: dislike, known, k: listLength(state), since, until, as_of, direction, match };
}

/**
 * The query for recommend, and for venues and reviewers.
 * @param {State} state
 */
export function recommendQuery(state) {
  const { seeds, like, dislike, known, since, until, as_of } = state;
  const { ranker, diversify } = methods(state);
  return {
    seeds, like, dislike, known, k: listLength(state), since, until, as_of, ranker, diversify,
    ...(ranker === "darwr" && { kappa: state.kappa }),
    ...(walks(ranker) && { damping: state.damping, exact: state.exact }),
    ...(diversify === "rlm" && { gamma: state.gamma }),
    ...(state.tab === "reviewers" && { outsiders: state.outsiders }),
  };
}
