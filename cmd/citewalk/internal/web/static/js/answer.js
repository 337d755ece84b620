// Keeps the open tab's answer in step with the state. The old answer stays until the
// new one is here, and a request that has been overtaken is aborted.

import * as api from "./api.js";
import { fetchChart } from "./chart.js";
import { fetchReport, showReport } from "./check.js";
import { corpus, corpusKnown, generations } from "./corpus.js";
import { button, byId, fill, find, html } from "./dom.js";
import { periodNote, showFirstDay } from "./fresh.js";
import { showGroups } from "./groups.js";
import { batchSize, fetchListing } from "./listing.js";
import { learnSeeds } from "./lookups.js";
import { showMap } from "./map.js";
import { currentQuery, explores, listLength, readsText } from "./query.js";
import { showResults } from "./results.js";
import { hasSeeds, hasStarted, state, subscribe, update } from "./state.js";
import { counted, sentence } from "./words.js";

const panel = byId("answer");
const nextSignal = api.latestOnly();
let lastQuestion = "";
let shownTab = "";

const mostResults = () => Number(find("#k", HTMLInputElement).max) || Infinity;

/** The report of a check takes the place of all tabs. */
const openTab = () => (state.mode === "check" ? "report" : state.tab);

/** @param {string} tab Whose results are to be seen, or "" for none. */
function reveal(tab) {
  shownTab = tab;
  byId("papers").hidden = tab !== "papers";
  byId("groups").hidden = tab !== "venues" && tab !== "reviewers";
  byId("report").hidden = tab !== "report";
  byId("more").hidden = true;
}

/**
 * @param {string} heading
 * @param {string} advice
 * @param {HTMLElement} [action]
 */
function showInstead(heading, advice, action) {
  reveal("");
  fill(byId("messages"), html("div", { class: "instead" }, html("h2", {}, heading), html("p", {}, advice), action));
  byId("announcement").textContent = `${heading}. ${advice}`;
}

/** Whether the range of years applies, and is set. */
const hasYears = () => state.mode !== "new" && state.since + state.until > 0;

/** Returns a button that lifts a filter, if one is set. */
function widenButton() {
  if (explores(state) && state.match) return button("Allow any words", () => update({ match: "" }));
  if (hasYears()) return button("Allow any year", () => update({ since: 0, until: 0 }));
  return undefined;
}

/**
 * Shows all that surrounds the results: the notes and "Show more", or advice if there are none.
 * @param {import("./types.js").Answer<unknown>} answer
 */
function showAnswerFrame({ seeds, results, notes, since }) {
  learnSeeds(seeds);
  if (since) showFirstDay(since);
  if (results.length === 0 && since) {
    showInstead(`Nothing new since ${since}`, "No paper of that day or later is related to yours. Try an earlier date.");
    return;
  }
  if (results.length === 0) {
    showInstead(`No ${state.tab} to suggest`, sentence(notes.join("; ")) || "Try adding more papers.", widenButton());
    return;
  }
  reveal(state.tab);
  fill(byId("messages"), since && periodNote(since), ...notes.map((note) => html("p", { class: "notice" }, sentence(note))));
  byId("more").hidden = results.length < listLength(state) || results.length >= mostResults();
  byId("announcement").textContent = `${counted(results.length, state.tab.slice(0, -1))} suggested`;
}

function showNoStart() {
  if (readsText(state)) {
    showInstead("Nothing to start from yet", "Nothing that you gave leads to a paper of this corpus. Add a paper, or describe your subject in other words.");
  } else {
    showInstead("The walk has no paper to start from", "It needs a paper that cites, or is cited by, others in this corpus. The other modes also go by text.",
      button("Explore instead", () => update({ mode: "explore" })));
  }
}

/** @param {AbortSignal} signal */
async function check(signal) {
  // A report does not say which papers are seeds, as the list beside it must. A refusal says so too.
  api.ask("missing", currentQuery(state), signal).then((answer) => learnSeeds(answer.seeds), (error) => learnSeeds(error.seeds ?? []));
  const report = await fetchReport(signal);
  signal.throwIfAborted();
  reveal("report");
  fill(byId("messages"));
  showReport(report);
}

/** @param {AbortSignal} signal */
async function ask(signal) {
  await corpusKnown;
  signal.throwIfAborted();
  const canAsk = readsText(state) ? hasStarted() : hasSeeds() || state.entries.length > 0;
  if (corpus.isEmpty) {
    showInstead("There are no papers here yet", "The results will appear once some have been fetched.");
  } else if (state.mode === "check" && state.seeds.length + state.entries.length === 0) {
    showInstead("Nothing to check yet", "Drop a paper or a bibliography on the page, or paste your references.");
  } else if (state.mode === "check") {
    await check(signal);
  } else if (!canAsk) {
    showNoStart();
  } else if (hasYears() && state.since > state.until && state.until) {
    showInstead("The years are the wrong way round", `No paper is from ${state.since} to ${state.until}.`,
      button("Swap them", () => update({ since: state.until, until: state.since })));
  } else if (state.tab === "papers") {
    const listing = await fetchListing(state, signal);
    const chart = await fetchChart(listing, signal);
    signal.throwIfAborted();
    showAnswerFrame(listing);
    showResults(listing);
    showMap(chart);
  } else {
    const answer = await api.ask(state.tab === "venues" ? "venues" : "authors", currentQuery(state), signal);
    signal.throwIfAborted();
    showAnswerFrame(answer);
    showGroups(answer.results);
  }
}

/** @param {unknown} error */
function showFailure(error) {
  if (error instanceof api.ApiError && error.status === 422) {
    learnSeeds(error.seeds);
    showNoStart();
  } else {
    showInstead("That did not work", sentence(api.explain(error)), button("Try again", load));
  }
}

async function load() {
  const signal = nextSignal();
  if (shownTab !== openTab()) {
    reveal("");
    fill(byId("messages"));
    byId("skeleton").hidden = false;
  }
  panel.setAttribute("aria-busy", "true");
  try {
    await ask(signal);
  } catch (error) {
    if (signal.aborted) return;
    showFailure(error);
  }
  byId("skeleton").hidden = true;
  panel.setAttribute("aria-busy", "false");
}

export function startAnswer() {
  byId("more").addEventListener("click", () => update({ shown: Math.min(listLength(state) + batchSize, mostResults()) }));
  generations.addEventListener("change", load);
  subscribe(() => {
    const sources = state.mode === "check" && state.sources.map((source) => source.id);
    const question = JSON.stringify([state.tab, state.k, hasStarted(), currentQuery(state), sources]);
    if (question !== lastQuestion) load();
    lastQuestion = question;
  });
}
