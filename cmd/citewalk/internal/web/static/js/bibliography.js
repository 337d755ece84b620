// Lists the user's entries by what became of them, and the feedback given so far.

import { byline, titleLink } from "./citation.js";
import { generations } from "./corpus.js";
import { button, byId, fill, find, html, reconcile } from "./dom.js";
import { listsAfterMove } from "./feedback.js";
import { bindHighlight } from "./highlight.js";
import { countOthers, entryKey, missingLabel, withStatus } from "./intake.js";
import { entryOf, forgetFailures, keyOf, learnPaper, lookUp, lookups } from "./lookups.js";
import { readingWithout } from "./reading.js";
import { searchFor } from "./search.js";
import { blank, hasSeeds, state, subscribe } from "./state.js";
import { updateWithUndo } from "./toast.js";
import { authorsOf, clipped, counted, joinWithDots, label, sentence, titleOf } from "./words.js";

/** @import { Draft, Entry, Paper, Seed } from "./types.js" */

/** @param {Seed} seed */
const nameOf = (seed) => (seed.paper ? titleOf(seed.paper) : seed.title || seed.input);

/** @param {Seed} seed */
const otherEntries = (seed) => state.entries.filter((entry) => keyOf(entry) !== entryKey(seed));

/** @param {Seed} seed */
function remove(seed) {
  const name = seed.paper ? label(seed.paper) : clipped(nameOf(seed), 40);
  updateWithUndo({ ...listsAfterMove([seed.input]), entries: otherEntries(seed) }, `Took ${name} off the list`);
}

/**
 * @param {Seed} seed
 * @param {Paper} paper
 */
function settle(seed, paper) {
  learnPaper(paper);
  const lists = listsAfterMove([paper.id], "seeds");
  const seeds = lists.seeds.filter((id) => id !== seed.input || id === paper.id);
  updateWithUndo({ ...lists, seeds, entries: otherEntries(seed) }, `Added ${label(paper)}`);
}

/** @param {Seed} seed */
function removeFromReading(seed) {
  updateWithUndo({ reading: readingWithout(seed.input) }, `Took ${clipped(nameOf(seed), 40)} off the reading list`);
}

/** @param {Seed} seed */
function entryRow(seed, onRemove = remove) {
  const { paper } = seed;
  const search = button("Search", () => searchFor(nameOf(seed)), { class: "quiet", "aria-label": `Search for: ${nameOf(seed)}` });
  const row = html("li", { class: "entry" },
    html("div", {},
      paper ? titleLink(paper) : html("span", { class: "title" }, nameOf(seed)),
      html("p", { class: "byline" }, paper ? joinWithDots(authorsOf(paper, 1), paper.year) : seed.title && seed.input),
      seed.reason && html("p", { class: "fault" }, sentence(seed.reason), !paper && search)),
    button("×", () => onRemove(seed), { class: "quiet remove", title: "Remove", "aria-label": `Remove: ${nameOf(seed)}` }));
  if (paper) bindHighlight(row, paper.id);
  return row;
}

/** @param {Seed} seed */
function questionRow(seed) {
  const choices = (seed.candidates ?? []).map((paper) => {
    const choice = button("", () => settle(seed, paper), { class: "candidate" });
    fill(choice, html("span", { class: "title" }, titleOf(paper)), byline(paper, 2));
    return choice;
  });
  return html("li", { class: "question", "aria-label": nameOf(seed) },
    html("p", {}, html("q", {}, nameOf(seed))),
    html("p", { class: "byline" }, joinWithDots(seed.title && seed.input, sentence(seed.reason ?? ""))),
    ...choices,
    button(choices.length > 1 ? "None of these" : "Not this one", () => remove(seed), { class: "quiet" }));
}

/**
 * @param {string} id
 * @param {Seed[]} seeds
 */
function drawSection(id, seeds, row = entryRow) {
  const section = byId(id);
  const hadFocus = section.contains(document.activeElement);
  reconcile(find("ul", HTMLElement, section), seeds, (seed) => [entryKey(seed), seed.status, seed.id, seed.reason].join(), row);
  section.hidden = seeds.length === 0;
  if (hadFocus && section.hidden) find("#entries summary", HTMLElement).focus({ preventScroll: true });
}

/** @type {(id: string) => Seed} An id counts as found until the server says otherwise. */
const entryOrPlaceholder = (id) => entryOf(id) ?? { input: id, id: "", status: "matched" };

/** @type {(entry: Entry) => Seed} An entry counts as not found until the server says otherwise. */
const seedOrPlaceholder = (entry) => entryOf(entry) ?? { input: String(entry.title ?? entry.text ?? entry.key ?? ""), id: "", status: "missing", entry };

/** @param {Draft} draft */
function draftRow(draft) {
  const name = String(draft.title || draft.file || "Untitled");
  const removeDraft = () => updateWithUndo({ drafts: state.drafts.filter((other) => other.file !== draft.file) }, `Took ${clipped(name, 40)} off the list`);
  const authors = Array.isArray(draft.authors) ? authorsOf({ authors: draft.authors.map(String) }) : "";
  return html("li", { class: "entry" },
    html("div", {}, html("span", { class: "title" }, name), html("p", { class: "byline" }, joinWithDots(authors, draft.title && draft.file))),
    button("×", removeDraft, { class: "quiet remove", title: "Remove", "aria-label": `Remove: ${name}` }));
}

function drawDrafts() {
  const section = byId("drafts");
  reconcile(find("ul", HTMLElement, section), state.drafts, (draft) => JSON.stringify([draft.file, draft.title, draft.authors]), draftRow);
  section.hidden = state.drafts.length === 0;
}

/** @param {Seed[]} entries */
function tally(entries) {
  const matched = withStatus(entries, "matched");
  const seeds = new Set(matched.map((seed) => seed.id || seed.input)).size;
  const repeated = matched.length - seeds;
  return joinWithDots(counted(seeds, "seed"), repeated && `${repeated} repeated`, ...countOthers(entries));
}

function draw() {
  const entries = [...state.entries.map(seedOrPlaceholder), ...state.seeds.map(entryOrPlaceholder)];
  const liked = state.like.map(entryOrPlaceholder);
  drawDrafts();
  drawSection("found", withStatus(entries, "matched"));
  drawSection("ambiguous", withStatus(entries, "ambiguous"), questionRow);
  drawSection("missing", withStatus(entries, "missing"));
  find("#missing h3", HTMLElement).textContent = sentence(missingLabel());
  drawSection("unusable", withStatus(entries, "unlinked"));
  drawSection("reading", state.reading.map(entryOrPlaceholder), (seed) => entryRow(seed, removeFromReading));
  drawSection("liked", liked);
  drawSection("disliked", state.dislike.map(entryOrPlaceholder));
  drawSection("known", state.known.map(entryOrPlaceholder));
  byId("entries").hidden = entries.length + state.drafts.length + state.like.length + state.dislike.length + state.known.length + state.reading.length === 0;
  byId("tally").textContent = tally([...entries, ...liked]);
}

/** An answer describes the seeds and the liked papers, but not these. */
const lookUpOthers = () => lookUp([...state.reading, ...state.dislike, ...state.known]);

export function startBibliography() {
  const panel = find("#entries", HTMLDetailsElement);
  const wideScreen = matchMedia("(min-width: 820px)");
  const unfold = () => (panel.open = wideScreen.matches);
  wideScreen.addEventListener("change", unfold);
  unfold();
  byId("clear").addEventListener("click", () => updateWithUndo(blank, "Removed all your papers"));
  lookups.addEventListener("change", draw);
  subscribe(() => {
    draw();
    if (!hasSeeds() && state.entries.length > 0) panel.open = true;
    lookUpOthers();
  });
  generations.addEventListener("change", () => {
    forgetFailures();
    lookUpOthers();
  });
}
