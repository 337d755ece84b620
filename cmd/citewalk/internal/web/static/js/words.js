// Puts papers and numbers into words.

/** @import { Member } from "./types.js" */

/** @type {(n: number, noun: string, plural?: string) => string} */
export const counted = (n, noun, plural = `${noun}s`) => `${n.toLocaleString("en")} ${n === 1 ? noun : plural}`;

/** @type {(text: string) => string} */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(text: string) => string} */
export const unbroken = (text) => text.replaceAll(" ", "\u00a0");

/** @type {(...parts: (string | number | false | undefined)[]) => string} */
export const joinWithDots = (...parts) => parts.filter(Boolean).join("\u00a0· ");

/** @type {(paper: Member) => string} */
export const titleOf = (paper) => paper.title || paper.id;

/** @type {(text: string, length: number) => string} */
export function clipped(text, length) {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join("").trimEnd()}…` : text;
}

/** @param {string} name As "Given Family" or "Family, Given", perhaps with a suffix or DBLP's number. */
function familyName(name) {
  const bare = name.replace(/,?\s+(\d{4}|Jr\.?|Sr\.?|II|III)$/, "").trim();
  return bare.includes(",") ? bare.slice(0, bare.indexOf(",")) : (bare.split(/\s+|\.(?=\S)/).at(-1) ?? bare);
}

/** @type {(paper: Member) => string} The first author, or else the start of the title. */
export const shortName = (paper) => (paper.authors[0] ? familyName(paper.authors[0]) : clipped(titleOf(paper), 20));

/** @type {(paper: Member) => string} */
export const label = (paper) => `${shortName(paper)} ${paper.year || ""}`.trim();

/** @type {(paper: Pick<Member, "authors">, most?: number) => string} */
export function authorsOf({ authors }, most = 4) {
  const separator = authors.some((name) => name.includes(",")) ? "; " : ", ";
  return authors.length > most ? `${authors.slice(0, Math.max(1, most - 1)).join(separator)} et al.` : authors.join(separator);
}
