// The mode "Check": what is wrong with the user's references, by kind.

import * as api from "./api.js";
import { byline, titleLink } from "./citation.js";
import { button, byId, fill, find, html } from "./dom.js";
import { offerFixes } from "./fix.js";
import { toCheck } from "./sources.js";
import { authorsOf, counted, joinWithDots, sentence } from "./words.js";

/** @import { Checked, Entry, Finding, Paper, Source } from "./types.js" */

/** @typedef {Checked & {given: Entry | string}} Item */
/** @typedef {{items: Item[], sources: Source[], bareIds: number}} Report */

/** What needs the user, the gravest first. Each is a verdict or a kind of finding. */
const concerns = [
  { kind: "retracted", label: "retracted", hint: "These papers were retracted or withdrawn." },
  { kind: "differs", label: "with mistakes", hint: "These entries disagree with the corpus, which can itself be wrong." },
  { kind: "not_found", label: "not found", hint: "The corpus should have these, and does not. Compare each with the publisher’s page." },
  { kind: "published", label: "since published", hint: "You cite these preprints, and there is a published version." },
  { kind: "duplicate", label: "listed twice", hint: "Each of these is the same paper as an earlier entry." },
];

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Report>}
 */
export async function fetchReport(signal) {
  const { sources, others } = toCheck();
  const inSources = sources.flatMap((source) => source.entries);
  // The others are checked apart, since one that the user picked for an entry is no duplicate of it.
  const lists = await Promise.all([inSources, others].map(async (entries) => {
    const checked = entries.length > 0 ? await api.check(entries, signal) : [];
    return checked.map((item, i) => ({ ...item, given: entries[i] ?? "" }));
  }));
  return { items: lists.flat(), sources, bareIds: others.filter((paper) => typeof paper === "string").length };
}

/** @param {Finding} finding */
function findingRow({ field, given, expected, source, message }) {
  // Long values are easier to compare one above the other.
  if (field !== "title" && field !== "authors") return html("p", { class: "finding" }, sentence(message));
  return html("dl", { class: "finding" },
    html("dt", {}, `Your ${field}`), html("dd", {}, given),
    html("dt", {}, `In ${source}`), html("dd", {}, expected));
}

/** @type {(lead: string, paper: Paper) => HTMLElement} */
const paperRow = (lead, paper) => html("div", { class: "compared" }, html("span", { class: "byline" }, lead), html("div", {}, titleLink(paper), byline(paper, 4)));

/**
 * Shows an entry as the user gave it, and where.
 * @param {Item} item
 */
function entryHead({ given, input, key, file, line }) {
  const { text, title, authors, venue, year } = typeof given === "string" ? { text: given } : given;
  const names = Array.isArray(authors) && authorsOf({ authors: authors.map(String) });
  const unit = /\.pdf$/i.test(file) ? "page" : "line";
  return html("div", {},
    html("p", { class: "byline" }, key && html("code", {}, `${key} `), joinWithDots(file, line > 0 && `${unit} ${line}`)),
    html("h3", { class: "title" }, String(text ?? title ?? input)),
    !text && html("p", { class: "byline" }, joinWithDots(names, venue, year)));
}

/**
 * @param {Item} item
 * @param {string} kind Of the findings to show, or the verdict whose reason to show.
 */
function itemRow(item, kind) {
  const { paper, reason, nearest = [] } = item;
  const findings = item.findings.filter((finding) => finding.kind === kind);
  const isOfVerdict = item.verdict === kind;
  return html("li", { class: "checked" },
    entryHead(item),
    ...findings.map(findingRow),
    isOfVerdict && reason && html("p", { class: "finding" }, sentence(reason)),
    paper && paperRow("In the corpus", paper),
    ...(isOfVerdict ? nearest : []).map((near) => paperRow("Nearest", near)));
}

/** @type {(items: Item[], kind: string) => Item[]} */
const ofKind = (items, kind) => items.filter((item) => item.verdict === kind || item.findings.some((finding) => finding.kind === kind));

/** @type {(items: Item[], kind: string) => HTMLElement} */
const itemList = (items, kind) => html("ul", {}, ...items.map((item) => itemRow(item, kind)));

/** @type {(items: Item[], label: string) => string} */
const tally = (items, label) => counted(items.length, label, label);

/** @param {Item[]} items */
function uncheckedSection(items) {
  return html("details", { "data-kind": "unchecked" },
    html("summary", { class: "topic" }, html("div", {},
      html("h2", {}, tally(items, "unchecked")),
      html("p", { class: "byline" }, "This corpus cannot judge these. That says nothing against them."))),
    itemList(items, "unchecked"));
}

/** @param {Item[]} items */
function headline(items) {
  const needy = items.filter((item) => item.verdict === "not_found" || item.findings.length > 0).length;
  const entries = counted(items.length, "entry", "entries");
  if (needy > 0) return `${needy.toLocaleString("en")} of ${entries} ${needy === 1 ? "needs" : "need"} a look`;
  const verified = ofKind(items, "verified").length;
  if (verified === 0) return `This corpus cannot check your ${entries}`;
  return `Nothing wrong in the ${counted(verified, "entry", "entries")} that could be checked`;
}

/**
 * Returns a count that leads to its section.
 * @param {string} text
 * @param {HTMLElement} section
 */
function jumpButton(text, section) {
  const heading = find("summary, h2", HTMLElement, section);
  return button(text, () => {
    heading.focus({ preventScroll: true });
    section.scrollIntoView();
  }, { "data-kind": section.dataset.kind });
}

/** @param {Report} report */
export function showReport({ items, sources, bareIds }) {
  const sections = concerns.flatMap(({ kind, label, hint }) => {
    const listed = ofKind(items, kind);
    if (listed.length === 0) return [];
    const head = html("div", { class: "topic" }, html("h2", { tabindex: -1 }, tally(listed, label)), html("p", { class: "byline" }, hint));
    return [html("section", { "data-kind": kind }, head, itemList(listed, kind))];
  });
  const unchecked = ofKind(items, "unchecked");
  if (unchecked.length > 0) sections.push(uncheckedSection(unchecked));
  fill(byId("findings"), ...sections);

  const jumps = sections.map((section) => jumpButton(find("h2", HTMLElement, section).textContent, section));
  fill(byId("verdicts"), ...jumps, html("span", {}, tally(ofKind(items, "verified"), "verified")));
  byId("report-heading").textContent = headline(items);
  byId("announcement").textContent = headline(items);
  byId("bare-ids").textContent = bareIds === 0 ? "" : `The page has only the id of ${counted(bareIds, "paper")}, as from a link, a collection or a search. ` +
    "That shows a retraction, but no wrong field. Add your bibliography to check those too.";
  offerFixes(sources);
}
