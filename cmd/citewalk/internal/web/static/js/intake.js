// Takes in bibliographies: chosen, dropped or pasted.

import * as api from "./api.js";
import { corpus, corpusKnown } from "./corpus.js";
import { byId, find, inTextField } from "./dom.js";
import { listsAfterMove } from "./feedback.js";
import { offerFetch } from "./fetch.js";
import { foundSeed, keyOf, learnSeeds } from "./lookups.js";
import { newSource, pastedName, sourcesWith } from "./sources.js";
import { state } from "./state.js";
import { updateWithUndo } from "./toast.js";
import { counted } from "./words.js";

/** @import { Draft, Entry, Seed, Source } from "./types.js" */

/** @param {Seed} seed */
export const entryKey = (seed) => keyOf(seed.entry ?? seed.input);

/** @type {(seeds: Seed[], status: Seed["status"]) => Seed[]} */
export const withStatus = (seeds, status) => seeds.filter((seed) => seed.status === status);

/** A check says "not found" only of the missing entries that the corpus should have. */
export const missingLabel = () => (state.mode === "check" ? "not in the corpus" : "not found");

/**
 * Counts the entries that are no seeds, in a phrase for each kind that there is.
 * @param {Seed[]} seeds
 */
export function countOthers(seeds) {
  const kinds = /** @type {const} */ ([["ambiguous", "to settle"], ["missing", missingLabel()], ["unlinked", "unusable"]]);
  return kinds.flatMap(([status, words]) => {
    const count = withStatus(seeds, status).length;
    return count > 0 ? [`${count} ${words}`] : [];
  });
}

/**
 * Returns the entries for which no one paper was found. The server doubts a file of which it finds
 * nothing, and the found entries go on as bare ids. So the rest of their files are kept without a file too.
 * @param {Seed[]} notFound
 * @param {Seed[]} all
 * @returns {Entry[]}
 */
function entriesToKeep(notFound, all) {
  const soundFiles = new Set(all.filter((seed) => seed.id).map((seed) => seed.entry?.file));
  return notFound.flatMap(({ entry }) => {
    if (!entry) return [];
    return soundFiles.has(entry.file) && !entry.error ? { ...entry, file: undefined, line: undefined } : entry;
  });
}

/**
 * Adds entries to the user's papers, and says how many were found, repeated and not found.
 * @param {Seed[]} seeds
 * @param {Draft[]} drafts The papers that they were read from.
 * @param {Source[]} sources The files and lists that they came in.
 */
export function addEntries(seeds, drafts = [], sources = []) {
  const found = seeds.flatMap(({ paper }) => (paper ? [foundSeed(paper)] : []));
  const fresh = new Map(found.filter((seed) => !state.seeds.includes(seed.id)).map((seed) => [seed.id, seed]));
  const notFound = new Map(seeds.filter((seed) => !seed.id).map((seed) => [entryKey(seed), seed]));
  const added = [...fresh.values(), ...notFound.values()];
  const matched = withStatus(added, "matched").length;
  const repeated = seeds.length - added.length;
  const report = [matched ? `Added ${counted(matched, "seed")}` : "No seed added", repeated && `${repeated} already listed`, ...countOthers(added)];
  // An entry that is given again may have been found since.
  const given = new Set(seeds.map(entryKey));
  const entries = [...state.entries.filter((entry) => !given.has(keyOf(entry))), ...entriesToKeep([...notFound.values()], seeds)];
  const earlierDrafts = state.drafts.filter((old) => !drafts.some((draft) => draft.file === old.file));
  learnSeeds(added);
  const change = { ...listsAfterMove([...fresh.keys()], "seeds"), entries, drafts: [...earlierDrafts, ...drafts], sources: sourcesWith(sources), paper: "" };
  updateWithUndo(change, report.filter(Boolean).join(", "));
  if (withStatus(added, "ambiguous").length > 0) find("#entries", HTMLDetailsElement).open = true;
}

/**
 * Adds the entries of each source. One that cannot be read does not hold up the others.
 * @param {(File | string)[]} sources
 * @returns {Promise<boolean>} Whether all were read.
 */
async function addFromCorpus(sources) {
  /** @type {Seed[]} */
  let seeds = [];
  /** @type {Draft[]} */
  const drafts = [];
  const kept = [];
  const faults = [];
  byId("intake-error").textContent = "";
  for (const source of sources) {
    const name = typeof source === "string" ? pastedName : source.name;
    byId("intake-status").textContent = `Looking up the entries of ${name}…`;
    try {
      const read = await api.resolve(source, name);
      if (read.seeds.length === 0) faults.push(`There are no entries in ${name}.`);
      seeds = seeds.concat(read.seeds);
      drafts.push(...read.drafts);
      kept.push(newSource(source, read.seeds));
    } catch (error) {
      faults.push(`Could not read ${name}: ${api.explain(error).replace(`${name}: `, "")}`);
    }
  }
  byId("intake-status").textContent = "";
  byId("intake-error").textContent = faults.join("\n");
  if (seeds.length > 0) addEntries(seeds, drafts, kept);
  return faults.length === 0;
}

/**
 * Adds the entries of the sources, and offers to fetch the papers around them.
 * @param {(File | string)[]} sources
 * @returns {Promise<boolean>} Whether all were read.
 */
export async function addBibliographies(...sources) {
  await corpusKnown;
  const wereRead = corpus.isEmpty || (await addFromCorpus(sources));
  if (wereRead && sources.length > 0) offerFetch({ sources, afterwards: () => addFromCorpus(sources) });
  return wereRead;
}

function acceptDrops() {
  /** @param {boolean} on */
  const showDropZone = (on) => document.body.classList.toggle("dropping", on);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    showDropZone(true);
  });
  addEventListener("dragleave", (event) => showDropZone(event.relatedTarget !== null && document.body.matches(".dropping")));
  addEventListener("drop", (event) => {
    showDropZone(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    addBibliographies(...event.dataTransfer.files);
  });
}

function acceptPastes() {
  const dialog = find("#paste-dialog", HTMLDialogElement);
  const pasted = find("#pasted", HTMLTextAreaElement);
  byId("paste").addEventListener("click", () => dialog.showModal());
  dialog.addEventListener("submit", async (event) => {
    if (event.submitter === byId("paste-add") && (await addBibliographies(pasted.value))) pasted.value = "";
  });
  addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text").trim();
    if (!text) return;
    // A field keeps what is pasted into it, except that the search box would run the lines of a list together.
    const isListInSearchBox = event.target === byId("search") && text.includes("\n");
    if (inTextField(event) && !isListInSearchBox) return;
    event.preventDefault();
    pasted.value = text;
    if (!dialog.open) dialog.showModal();
  });
}

export function startIntake() {
  const file = find("#file", HTMLInputElement);
  byId("choose").addEventListener("click", () => file.click());
  file.addEventListener("change", async () => {
    await addBibliographies(...(file.files ?? []));
    file.value = "";
  });
  acceptDrops();
  acceptPastes();
}
