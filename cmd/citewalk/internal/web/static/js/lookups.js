// Remembers what the server found for each id and entry, since the page's state holds only those.

import * as api from "./api.js";
import { corpus, corpusKnown } from "./corpus.js";
import { readsText } from "./query.js";
import { state } from "./state.js";

/** @import { Entry, Paper, Seed } from "./types.js" */

/** @type {Map<string, Seed>} */
const entries = new Map();
/** @type {Set<string>} */
const asked = new Set();

/** Fires "change" when more is known. */
export const lookups = new EventTarget();

/**
 * Returns what tells an id or an entry from others. Its place in a file does so only if it has nothing else.
 * @param {string | Entry} given
 */
export function keyOf(given) {
  if (typeof given === "string") return given;
  return JSON.stringify(given.error && !given.key ? given : { ...given, file: undefined, line: undefined });
}

/** @param {string | Entry} given */
export const entryOf = (given) => entries.get(keyOf(given));

/** @param {Seed[]} seeds */
export function learnSeeds(seeds) {
  for (const seed of seeds) entries.set(keyOf(seed.entry ?? seed.input), seed);
  lookups.dispatchEvent(new Event("change"));
}

/** @param {Paper} paper Without citation links, it is a seed only of a query that reads text. */
export const canSeed = (paper) => readsText(state) || paper.reference_count + paper.citation_count > 0;

/** @type {(paper: Paper) => Seed} The entry that the open mode's answer gives for the paper's id. */
export function foundSeed(paper) {
  return { input: paper.id, id: paper.id, status: canSeed(paper) ? "matched" : "unlinked", paper };
}

/** @param {Paper} paper */
export function learnPaper(paper) {
  if (!entries.has(paper.id)) entries.set(paper.id, foundSeed(paper));
}

/**
 * Returns the papers that count as seeds: each matched one once, however many entries name it.
 * @param {Seed[]} seeds
 */
export function seedPapers(seeds) {
  const papers = seeds.flatMap(({ status, paper }) => (status === "matched" && paper ? [paper] : []));
  return [...new Map(papers.map((paper) => [paper.id, paper])).values()];
}

/** Has lookUp try again the ids that it did not find. */
export const forgetFailures = () => asked.clear();

/** @param {string[]} ids Those that are new are looked up, one at a time to spare the server. */
export async function lookUp(ids) {
  await corpusKnown;
  if (corpus.isEmpty) return;
  const fresh = ids.filter((id) => !entries.has(id) && !asked.has(id));
  for (const id of fresh) asked.add(id);
  for (const id of fresh) {
    // A paper that cannot be looked up goes on being shown by its id.
    const paper = await api.paper(id, 1).catch(() => undefined);
    if (paper) learnSeeds([{ input: id, id: paper.id, status: "matched", paper }]);
  }
}
