// Offers to fetch papers from OpenAlex, shows what that would send, and follows the fetch.

import * as api from "./api.js";
import { announceGeneration, corpus, corpusKnown } from "./corpus.js";
import { button, byId, fill, html } from "./dom.js";
import { pastedName } from "./sources.js";
import { hasSeeds, state, subscribe } from "./state.js";
import { toast } from "./toast.js";
import { counted, sentence } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { FetchPlan, FetchStatus } from "./types.js" */

/**
 * @typedef {object} Offer What to fetch papers for.
 * @property {(File | string)[]} [sources] Files, and pasted lists.
 * @property {string[]} [seeds]
 * @property {string} [about] Only words that the user typed for this. A draft's own are unpublished.
 * @property {() => unknown} [afterwards] Is called once the corpus has what was fetched.
 */

const panel = byId("fetch");
const nextSignal = api.latestOnly();
/** In milliseconds. */
const pollInterval = 250;

const closeButton = (text = "Close") => button(text, () => fill(panel), { id: "fetch-close", class: "quiet" });

/**
 * @param {string} heading
 * @param {Child[]} content
 * @param {Child[]} buttons
 */
function show(heading, content, ...buttons) {
  const hadFocus = panel.contains(document.activeElement);
  fill(panel, html("h2", { role: "status" }, heading), ...content, html("div", { class: "actions" }, ...buttons));
  if (hadFocus) panel.querySelector("button")?.focus();
}

/** @type {(text: string | undefined, kind?: string) => Child} */
const notice = (text, kind = "") => text && html("p", { class: `notice ${kind}` }, sentence(text));

/** @param {Offer} offer */
function formOf({ sources = [], seeds = [], about = "" }) {
  const form = new FormData();
  for (const source of sources) form.append("file", typeof source === "string" ? new File([source], pastedName) : source);
  for (const seed of seeds) form.append("seed", seed);
  form.append("about", about);
  if (state.mode === "new") form.append("since", state.new_since);
  return form;
}

/**
 * @param {FetchPlan} plan
 * @param {Offer} offer
 */
function showPlan(plan, offer) {
  const { ids, searches, service, budget } = plan;
  const amounts = [ids.length > 0 && counted(ids.length, "identifier"), searches.length > 0 && counted(searches.length, "search", "searches")];
  show("Fetch the papers around yours?", [
    html("p", {}, `citewalk will look these up at ${service}, and then ask for the papers that they cite, that cite them, and that are near them. `,
      `That spends at most ${counted(budget, "credit")} of the day’s allowance. No file is sent.`),
    html("details", { open: corpus.isEmpty },
      html("summary", {}, `What may be sent: ${amounts.filter(Boolean).join(" and ")}`),
      html("ul", { id: "fetch-sent", tabindex: 0 }, ...[...searches, ...ids].map((text) => html("li", {}, text)))),
  ], button("Fetch from OpenAlex", () => start(plan, offer), { id: "fetch-start", class: "primary" }), closeButton("Not now"));
}

/**
 * Shows what a fetch would send, if the server may fetch. Nothing is sent until the user agrees.
 * @param {Offer} offer
 */
export async function offerFetch(offer) {
  await corpusKnown;
  if (!corpus.mayFetch) return;
  if (corpus.isFetching) {
    toast("One fetch runs at a time. Add this again when it has finished, to fetch around it too.");
    return;
  }
  const signal = nextSignal();
  show("Working out what to fetch…", []);
  try {
    showPlan(await api.planFetch(formOf(offer), signal), offer);
  } catch (error) {
    if (!signal.aborted) show("Nothing can be fetched for this", [notice(api.explain(error), "error")], closeButton());
  }
  panel.scrollIntoView({ block: "nearest" });
}

/**
 * @param {FetchPlan} plan
 * @param {Offer} offer
 */
async function start(plan, offer) {
  show("Starting…", []);
  try {
    await api.startFetch(plan.plan);
  } catch (error) {
    showOutcome({ state: "failed", error: api.explain(error) }, offer);
    return;
  }
  await follow(offer);
}

async function cancel() {
  await api.cancelFetch().catch((error) => toast(`Could not cancel: ${api.explain(error)}`));
}

/** Shows the progress of the fetch that is running, and returns its last status. */
async function showProgress() {
  const bar = html("progress", { "aria-labelledby": "fetch-stage" });
  const stage = html("p", { id: "fetch-stage" });
  const patience = html("p", { class: "byline" }, "This can take a few minutes. It goes on if you close the page.");
  show("Fetching from OpenAlex", [bar, stage, patience], button("Cancel", cancel, { id: "fetch-cancel" }));
  for (;;) {
    const status = await api.fetchStatus();
    if (status.state !== "running") return status;
    const { done = 0, total } = status;
    stage.textContent = `${sentence(status.stage ?? "")}${done > 0 && !total ? `: ${done.toLocaleString("en")}` : ""}`;
    if (total) bar.value = done / total;
    else bar.removeAttribute("value");
    await new Promise((resume) => setTimeout(resume, pollInterval));
  }
}

/** @param {Offer} [offer] Is unknown if the fetch began before the page was opened. */
async function follow(offer) {
  corpus.isFetching = true;
  const outcome = await showProgress().catch((error) => ({ state: /** @type {const} */ ("failed"), error: api.explain(error) }));
  corpus.isFetching = false;
  if (outcome.state === "done") {
    await announceGeneration();
    await offer?.afterwards?.();
  }
  showOutcome(outcome, offer);
}

/**
 * @param {Pick<FetchStatus, "state" | "summary" | "lacking" | "error">} outcome
 * @param {Offer} [offer]
 */
function showOutcome({ state: ending, summary, lacking = [], error }, offer) {
  const isWhole = ending === "done" && lacking.length === 0;
  let heading = "The fetch failed";
  if (ending === "done") heading = isWhole ? "Fetched" : "Fetched in part";
  if (ending === "cancelled") heading = "The fetch was cancelled";
  const text = ending === "cancelled" ? "What had come is kept for the next one." : summary;
  const again = !isWhole && offer && button("Try again", () => offerFetch(offer), { id: "fetch-again" });
  show(heading, [text && html("p", {}, text), ...lacking.map((note) => notice(note)), notice(error, "error")], again, closeButton());
}

export async function startFetch() {
  byId("fetch-around").addEventListener("click", () => {
    offerFetch({ seeds: [...state.seeds, ...state.entries.map((entry) => JSON.stringify(entry)), ...state.like] });
  });
  subscribe(() => (byId("fetch-around").hidden = !hasSeeds()));
  await corpusKnown;
  if (corpus.isFetching) await follow();
}
