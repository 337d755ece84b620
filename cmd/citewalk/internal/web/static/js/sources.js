// Remembers each file and pasted list as it was given. Elsewhere an entry that was found goes on as
// a bare id, but a check needs all its fields, and a fix needs the file's bytes.

import { keyOf } from "./lookups.js";
import { state } from "./state.js";

/** @import { Seed, Source } from "./types.js" */

export const pastedName = "pasted text";

/** @type {Map<string, Blob>} The BibTeX that was given since the page was loaded, by the id of its source. */
const contents = new Map();

/** @param {File | string} given */
const isBibTeX = (given) => (typeof given === "string" ? /^\s*@\s*[a-z]+\s*[{(]/im.test(given) : /\.bib(tex)?$/i.test(given.name));

/**
 * @param {File | string} given
 * @param {Seed[]} seeds What was found for its entries.
 * @returns {Source}
 */
export function newSource(given, seeds) {
  const isPasted = typeof given === "string";
  const name = isPasted ? pastedName : given.name;
  const source = {
    id: `${Date.now()} ${name}`, name, isBibTeX: isBibTeX(given),
    // No check reads an abstract, and each step of the history holds a copy of the entries.
    entries: seeds.map(({ entry, input }) => (typeof entry === "object" ? { ...entry, abstract: undefined } : input)),
    listed: seeds.map((seed) => seed.id || keyOf(seed.entry ?? seed.input)),
  };
  if (source.isBibTeX) contents.set(source.id, isPasted ? new Blob([given]) : given);
  return source;
}

/** @param {Source} source */
const citationKeys = (source) => source.entries.map((entry) => typeof entry === "object" && entry.key).join();

/** @type {(a: Source, b: Source) => boolean} A fixed copy has another name, but the same keys. */
const areVersions = (a, b) => (a.name === b.name && a.name !== pastedName) || (a.isBibTeX && b.isBibTeX && citationKeys(a) === citationKeys(b));

/**
 * Returns the sources with new ones added. Each takes the place of its earlier versions, and also
 * stands for what they listed, so that an entry which was corrected is no longer checked as it was.
 * @param {Source[]} added
 */
export function sourcesWith(added) {
  const replacements = added.map((source) => {
    const versions = [source, ...state.sources.filter((old) => areVersions(old, source))];
    return { ...source, listed: [...new Set(versions.flatMap((version) => version.listed))] };
  });
  return [...state.sources.filter((old) => !added.some((source) => areVersions(old, source))), ...replacements];
}

/**
 * Returns the bytes of a source, unless the page was reloaded or the file has changed since.
 * @param {Source} source
 */
export const contentOf = async (source) => contents.get(source.id)?.arrayBuffer().catch(() => undefined);

/**
 * Returns what to check. A source is checked whole for as long as any of its entries is among the
 * user's papers. The others are the papers that came in no source.
 */
export function toCheck() {
  const papers = [...state.seeds, ...state.entries];
  const keys = new Set(papers.map(keyOf));
  const sources = state.sources.filter((source) => source.listed.some((key) => keys.has(key)));
  const inSources = new Set(sources.flatMap((source) => source.listed));
  return { sources, others: papers.filter((paper) => !inSources.has(keyOf(paper))) };
}
