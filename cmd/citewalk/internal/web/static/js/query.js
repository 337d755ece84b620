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

/** @param {State} state */
export function methods({ mode, tab, ranker, diversify }) {
  if (mode === "missed") return { ranker: "blend", diversify: "none" };
  return { ranker, diversify: tab === "papers" ? diversify : "none" };
}

/** @param {State} state */
export function queryOf(state) {
  const { seeds, like, dislike, known, k, since, until, as_of } = state;
  const { ranker, diversify } = methods(state);
  return {
    seeds, like, dislike, known, k, since, until, as_of, ranker, diversify,
    ...(ranker === "darwr" && { kappa: state.kappa }),
    ...(walks(ranker) && { damping: state.damping, exact: state.exact }),
    ...(diversify === "rlm" && { gamma: state.gamma }),
    ...(state.tab === "reviewers" && { outsiders: state.outsiders }),
  };
}
