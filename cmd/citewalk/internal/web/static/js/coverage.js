// Says what the corpus covers, which explains a thin answer.

import { byId } from "./dom.js";
import { counted, dotted } from "./words.js";

/** @param {import("./types.js").Status} status */
export function showCoverage({ papers, linked, citations, coverage }) {
  const { sources, first_year: first, last_year: last } = coverage;
  const years = first === last ? String(first) : `${first}–${last}`;
  byId("corpus").textContent = dotted(counted(papers, "paper"), first > 0 && years);

  const sourceList = sources.map((source) => `${source.name} (${source.papers.toLocaleString("en")})`).join(", ");
  // Rounded down, so that 100% means every paper.
  const percentLinked = Math.floor((100 * linked) / Math.max(papers, 1));
  const sentences = [
    `All results and counts come from this corpus: ${counted(papers, "paper")}${first > 0 ? ` of ${years}` : ""}.`,
    sources.length === 1 && `Source: ${sourceList}.`,
    sources.length > 1 && `Sources, which may overlap: ${sourceList}.`,
    `${percentLinked}% of the papers cite or are cited by another, in ${counted(citations, "citation")}.`,
  ];
  byId("coverage").textContent = sentences.filter(Boolean).join(" ");
}
