// Keeps the open tab's answer in step with the state. The old answer stays until the
// new one is here, and a request that has been overtaken is aborted.

import * as api from "./api.js";
import { learnSeeds } from "./catalogue.js";
import { fetchChart } from "./chart.js";
import { button, byId, fill, find, html } from "./dom.js";
import { showGroups } from "./groups.js";
import { batchSize, fetchListing } from "./listing.js";
import { showMap } from "./map.js";
import { exploreQuery, explores, listLength, recommendQuery } from "./query.js";
import { showResults } from "./results.js";
import { hasSeeds, state, update, watch } from "./state.js";
import { counted, sentence } from "./words.js";

const panel = byId("answer");
const nextSignal = api.latestOnly();
let asked = "";
let shownTab = "";

const mostResults = () => Number(find("#k", HTMLInputElement).max) || Infinity;

/** @param {string} tab Whose results are to be seen, or "" for none. */
function reveal(tab) {
  shownTab = tab;
  byId("papers").hidden = tab !== "papers";
  byId("groups").hidden = tab === "papers" || tab === "";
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

/** Returns a button that lifts a filter, if one is set. */
function widenButton() {
  if (explores(state) && state.match) return button("Allow any words", () => update({ match: "" }));
  if (state.since || state.until) return button("Allow any year", () => update({ since: 0, until: 0 }));
  return undefined;
}

/** @param {import("./types.js").Answer<unknown>} answer */
function frame({ seeds, results, notes }) {
  learnSeeds(seeds);
  if (results.length === 0) {
    showInstead(`No ${state.tab} to suggest`, sentence(notes.join("; ")) || "Try adding more papers.", widenButton());
    return;
  }
  reveal(state.tab);
  fill(byId("messages"), ...notes.map((note) => html("p", { class: "notice" }, sentence(note))));
  byId("more").hidden = results.length < listLength(state) || results.length >= mostResults();
  byId("announcement").textContent = `${counted(results.length, state.tab.slice(0, -1))} suggested`;
}

/** @param {AbortSignal} signal */
async function ask(signal) {
  if (!hasSeeds()) {
    showInstead("No paper to start from yet", "Settle an entry under “Your papers”, or add another paper.");
  } else if (state.since > state.until && state.until) {
    showInstead("The years are the wrong way round", `No paper is from ${state.since} to ${state.until}.`,
      button("Swap them", () => update({ since: state.until, until: state.since })));
  } else if (state.tab === "papers") {
    const listing = await fetchListing(state, signal);
    const chart = await fetchChart(listing, signal);
    signal.throwIfAborted();
    frame(listing);
    showResults(listing);
    showMap(chart);
  } else {
    const answer = await api.groups(state.tab === "venues" ? "venues" : "authors", recommendQuery(state), signal);
    signal.throwIfAborted();
    frame(answer);
    showGroups(answer.results);
  }
}

/** @param {unknown} error */
function showFailure(error) {
  if (error instanceof api.ApiError && error.seeds.length > 0) {
    learnSeeds(error.seeds);
    showInstead("None of your papers is in the citation graph", "Suggestions follow citations. Add a paper that cites, or is cited by, others in this corpus.");
  } else {
    showInstead("That did not work", sentence(api.explain(error)), button("Try again", load));
  }
}

async function load() {
  const signal = nextSignal();
  if (shownTab !== state.tab) {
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
  watch(() => {
    const query = explores(state) ? exploreQuery(state) : recommendQuery(state);
    const question = JSON.stringify([state.tab, state.k, query]);
    if (question !== asked) load();
    asked = question;
  });
}
