// The pieces by which a paper is shown, wherever it appears.

import { html } from "./dom.js";
import { addressOf } from "./links.js";
import { authorsOf, joinWithDots, titleOf, unbroken } from "./words.js";

/** @import { Paper } from "./types.js" */

/** @param {Paper} paper */
export const retraction = (paper) => paper.retracted && html("strong", { class: "retracted" }, "Retracted");

/**
 * Links to the paper's page.
 * @param {Paper} paper
 */
export const titleLink = (paper) =>
  html("a", { class: "title", href: addressOf(paper.id), "data-opens": paper.id }, retraction(paper), titleOf(paper));

/**
 * @param {Paper} paper
 * @param {number} authors The most to name.
 */
export function byline(paper, authors) {
  const cited = paper.citation_count > 0 && unbroken(`cited by ${paper.citation_count.toLocaleString("en")}`);
  return html("p", { class: "byline" }, joinWithDots(authorsOf(paper, authors), paper.venue, paper.year, cited));
}

/** @param {Paper} paper */
export const abstractOf = (paper) => html("p", { class: "abstract" }, paper.abstract);

/** @param {string} id */
const asPath = (id) => id.split("/").map(encodeURIComponent).join("/");

/** @param {string} address */
const isWebLink = (address) => /^https?:\/\//.test(address) && URL.canParse(address);

/**
 * Links to the paper elsewhere, by http or https alone.
 * @param {Paper} paper
 */
export function outsideLinks(paper) {
  /** @type {Map<string, string>} */
  const links = new Map();
  if (paper.doi) links.set("DOI", `https://doi.org/${asPath(paper.doi)}`);
  if (paper.arxiv) links.set("arXiv", `https://arxiv.org/abs/${asPath(paper.arxiv)}`);
  if (links.size === 0 && paper.url && isWebLink(paper.url)) {
    links.set(new URL(paper.url).hostname.replace(/^www\./, ""), paper.url);
  }
  if (paper.open_copy && isWebLink(paper.open_copy)) links.set("Open copy", paper.open_copy);
  return [...links].map(([name, href]) =>
    html("a", { class: "outside", href, target: "_blank", rel: "noopener noreferrer", "aria-label": `${name}: ${titleOf(paper)}` }, name));
}
