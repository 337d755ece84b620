// The shapes of /api/v1, as far as the page reads them.

/**
 * @typedef {object} Paper
 * @property {string} id
 * @property {string} title
 * @property {string[]} authors
 * @property {number} year Zero if unknown.
 * @property {string} [date] When it first appeared: a day, a month or, in an answer of new, a year.
 * @property {string} [abstract]
 * @property {string} venue
 * @property {string} [doi]
 * @property {string} [arxiv]
 * @property {string} [url]
 * @property {string} [open_copy]
 * @property {boolean} [retracted]
 * @property {number} reference_count
 * @property {number} citation_count
 */

/**
 * An entry of a bibliography, whole. The page sends back its other fields as they came.
 * @typedef {{key?: string, title?: string, authors?: string[], venue?: string, year?: number, abstract?: string,
 *   text?: string, file?: string, line?: number, error?: string}} Entry
 */

/**
 * @typedef {object} Seed An entry of a bibliography, and what was found for it.
 * @property {string} input
 * @property {"matched" | "unlinked" | "ambiguous" | "missing"} status
 * @property {string} id
 * @property {string} [title]
 * @property {string} [reason]
 * @property {Paper} [paper]
 * @property {Paper[]} [candidates]
 * @property {Entry} [entry] Unless it was given as an id or a text.
 */

/**
 * @typedef {object} Source A file or a pasted list that the user gave. It is the page's own, and no shape of the API.
 * @property {string} id
 * @property {string} name
 * @property {boolean} isBibTeX
 * @property {(Entry | string)[]} entries
 * @property {string[]} listed What stands for them among the user's papers: ids, and the keys of those not found.
 */

/** @typedef {{kind: string, field: string, given: string, expected: string, source?: string, message: string}} Finding */

/**
 * @typedef {object} Checked An entry, and what a check says of it.
 * @property {string} input
 * @property {string} key
 * @property {string} file
 * @property {number} line
 * @property {"verified" | "differs" | "not_found" | "unchecked"} verdict
 * @property {Finding[]} findings
 * @property {Paper} [paper]
 * @property {string} [reason] Why there is no paper.
 * @property {Paper[]} [nearest]
 */

/** @typedef {Paper & {score: number, reason: {text: string, seeds: {id: string}[]}}} Result */
/** @typedef {{label: string, seeds: string[], results: string[]}} Topic */
/** @typedef {{score: number, reason: string}} ExportDetail */
/** @typedef {{name: string, score: number, papers: number, best: Paper[]}} Group */
/** @typedef {Pick<Paper, "id" | "title" | "authors" | "year" | "venue">} Member */
/** @typedef {Paper & {members: Member[], references: Paper[], citers: Paper[]}} Details */
/** @typedef {{name: string, url: string}} Feed */
/** @typedef {[citing: string, cited: string]} Citation */

/**
 * @template T
 * @typedef {{seeds: Seed[], results: T[], notes: string[], since?: string}} Answer
 */

/**
 * @typedef {object} Status
 * @property {number} papers
 * @property {number} linked The papers that cite or are cited by another.
 * @property {number} citations
 * @property {{sources: {name: string, papers: number}[], first_year: number, last_year: number}} coverage
 * @property {string[]} rankers
 * @property {string[]} diversifiers
 * @property {string[]} example
 * @property {{k: number, links: number}} limits
 */

/**
 * What an uploaded paper says of itself.
 * @typedef {object} Draft
 * @property {string} [file]
 * @property {string} title
 * @property {string} abstract
 * @property {string[]} [authors]
 * @property {object[]} [sentences]
 * @property {string[]} ids The papers of the corpus that may be the draft.
 */

/** @typedef {{plan: string, service: string, budget: number, ids: string[], searches: string[]}} FetchPlan */

/**
 * @typedef {object} FetchStatus
 * @property {boolean} allowed
 * @property {boolean} has_corpus
 * @property {"idle" | "running" | "done" | "cancelled" | "failed"} state
 * @property {string} [stage]
 * @property {number} [done]
 * @property {number} [total]
 * @property {string} [summary]
 * @property {string[]} [lacking]
 * @property {string} [error]
 */

export {};
