// Fetches the recommended papers and puts them in the order shown. The list is made of
// batches: the first k results, and those that each "Show more" adds below them.

import * as api from "./api.js";
import { currentQuery, listLength } from "./query.js";

/** @import { State } from "./state.js" */
/** @import { Answer, Result, Topic } from "./types.js" */

/**
 * @typedef {object} Section The results of one batch in one topic. Outside Explore, the whole list.
 * @property {Result[]} results
 * @property {number} batch From zero.
 * @property {Topic & {index: number}} [topic] With its place among the topics.
 */
/** @typedef {Answer<Result> & {sections: Section[]}} Listing Its results are in the order of its sections. */

/** @type {Record<string, "missing" | "new">} */
const queryOfMode = { missed: "missing", new: "new" };

/** How many results "Show more" adds. */
export const batchSize = 20;

/**
 * Returns the length of the list after each batch.
 * @param {State} state
 */
function batchEnds(state) {
  const ends = [];
  for (let end = state.k; end < listLength(state); end += batchSize) ends.push(end);
  return [...ends, listLength(state)];
}

/**
 * A larger k only extends the answer of explore, so one request serves all batches.
 * @param {State} state
 * @param {AbortSignal} signal
 * @returns {Promise<Listing>}
 */
async function fetchByTopic(state, signal) {
  const answer = await api.ask("explore", currentQuery(state), signal);
  const sections = batchEnds(state).flatMap((end, batch, ends) => {
    const start = ends[batch - 1] ?? 0;
    const added = answer.results.slice(start, end);
    return answer.topics.map((topic, index) => ({
      results: added.filter((result) => topic.results.includes(result.id)),
      batch,
      topic: { ...topic, index },
    }));
  });
  return {
    ...answer,
    results: sections.flatMap((section) => section.results),
    // The first batch names every topic, even one that has no result in it.
    sections: sections.filter((section) => section.batch === 0 || section.results.length > 0),
  };
}

/**
 * A diversifier may pick quite other papers at a larger k. So each batch has a request of
 * its own, and takes from the answer only papers that are not listed yet.
 * @param {State} state
 * @param {AbortSignal} signal
 * @returns {Promise<Listing>}
 */
async function fetchRanked(state, signal) {
  /** @type {Answer<Result>} */
  let list = { seeds: [], results: [], notes: [] };
  const name = queryOfMode[state.mode] ?? "recommend";
  for (const k of batchEnds(state)) {
    const answer = await api.ask(name, { ...currentQuery(state), k }, signal);
    const listed = new Set(list.results.map((result) => result.id));
    const unlisted = answer.results.filter((result) => !listed.has(result.id));
    list = { ...answer, results: [...list.results, ...unlisted].slice(0, k) };
  }
  return { ...list, sections: [{ results: list.results, batch: 0 }] };
}

/** @type {(state: State, signal: AbortSignal) => Promise<Listing>} */
export const fetchListing = (state, signal) => (state.mode === "explore" ? fetchByTopic(state, signal) : fetchRanked(state, signal));
