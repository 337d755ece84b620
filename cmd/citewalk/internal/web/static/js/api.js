// Calls the server. Addresses are relative, so that the page works under a proxy's prefix.

/** @import { Answer, Checked, Citation, Details, Draft, Entry, ExportDetail, Feed, FetchPlan, FetchStatus, Paper, Seed, Status, Topic } from "./types.js" */

export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status Zero if the server was not reached.
   * @param {Seed[]} seeds
   */
  constructor(message, status, seeds = []) {
    super(message);
    this.status = status;
    this.seeds = seeds;
  }
}

const retryDelays = [400, 1200, 3000];

/**
 * Tries again while the server is busy.
 * @param {string} path
 * @param {RequestInit} init
 */
async function request(path, init) {
  for (let attempt = 0; ; attempt++) {
    const response = await fetch(`api/v1/${path}`, init).catch(() => {
      init.signal?.throwIfAborted();
      throw new ApiError("the server cannot be reached. Is citewalk serve still running?", 0);
    });
    if (response.ok) return response;
    const body = await response.json().catch(() => ({}));
    const delay = retryDelays[attempt];
    if (![429, 503].includes(response.status) || !delay) {
      throw new ApiError(body.error ?? `the server answered with status ${response.status}`, response.status, body.seeds);
    }
    await new Promise((resume) => setTimeout(resume, delay * (1 + Math.random() / 2)));
  }
}

/**
 * Reads a reply, in which each paper gets its text without TeX, HTML tags and entities.
 * @param {Response} response
 */
const read = async (response) => JSON.parse(await response.text(), (_, value) => (value?.plain ? { ...value, ...value.plain } : value));

/**
 * @param {string} path
 * @param {Record<string, string>} parameters
 * @param {AbortSignal} [signal]
 */
const get = async (path, parameters, signal) => read(await request(`${path}?${new URLSearchParams(parameters)}`, { signal }));

/**
 * @param {string} path
 * @param {object} body
 * @param {AbortSignal} [signal]
 */
const post = (path, body, signal) =>
  request(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal });

/** @type {() => Promise<Status>} */
export const status = () => get("status", {});

/**
 * Sends a query. Each seed of the answer, or of the refusal, is given the entry that it stands for.
 * @param {"explore" | "missing" | "new" | "recommend" | "venues" | "authors"} name
 * @param {{seeds: (string | Entry)[], like: string[], k: number}} query
 * @param {AbortSignal} signal
 * @returns {Promise<Answer<any> & {topics: Topic[]}>}
 */
export async function ask(name, query, signal) {
  const given = [...query.seeds, ...query.like];
  /** @type {(seeds: Seed[]) => Seed[]} */
  const withEntries = (seeds) => seeds.map((seed, i) => {
    const entry = given[i];
    return typeof entry === "string" ? { ...seed, input: entry } : { ...seed, entry };
  });
  try {
    const answer = await read(await post(name, query, signal));
    return { ...answer, seeds: withEntries(answer.seeds) };
  } catch (error) {
    if (error instanceof ApiError) error.seeds = withEntries(error.seeds);
    throw error;
  }
}

/** @type {() => Promise<Feed[]>} */
export const feeds = async () => (await get("feeds", {})).feeds;

/** @type {(ids: string[], signal: AbortSignal) => Promise<Citation[]>} */
export const citations = async (ids, signal) => (await (await post("citations", { ids }, signal)).json()).citations;

/** @type {(text: string, limit: number, signal?: AbortSignal) => Promise<Paper[]>} */
export const search = async (text, limit, signal) => (await get("search", { q: text, limit: String(limit) }, signal)).results;

/** @type {(id: string, limit: number, signal?: AbortSignal) => Promise<Details>} */
export const paper = (id, limit, signal) => get("papers", { id, limit: String(limit) }, signal);

/** @type {(ids: string[], format: string, details: Record<string, ExportDetail>) => Promise<Blob>} */
export const exported = async (ids, format, details) => (await post("export", { ids, format, details })).blob();

/** @type {(path: string, content: Blob | string, name: string) => Promise<Response>} */
const upload = (path, content, name) =>
  request(`${path}?${new URLSearchParams({ name })}`, { method: "POST", headers: { "Content-Type": "application/octet-stream" }, body: content });

/** @type {(content: Blob | string, name: string) => Promise<{seeds: Seed[], drafts: Draft[]}>} */
export const resolve = async (content, name) => read(await upload("resolve", content, name));

/** @type {(seeds: (string | Entry)[], signal: AbortSignal) => Promise<Checked[]>} */
export const check = async (seeds, signal) => (await read(await post("check", { seeds }, signal))).entries;

/** @type {(content: Blob, name: string) => Promise<{file: Blob, mended: number, left: number}>} */
export const fix = async (content, name) => {
  const response = await upload("fix", content, name);
  const { headers } = response;
  return { file: await response.blob(), mended: Number(headers.get("Citewalk-Mended")), left: Number(headers.get("Citewalk-Left")) };
};

/** @type {(form: FormData, signal: AbortSignal) => Promise<FetchPlan>} */
export const planFetch = async (form, signal) => read(await request("fetch/plan", { method: "POST", body: form, signal }));

/** @param {string} plan */
export const startFetch = (plan) => post("fetch", { plan });

export const cancelFetch = () => post("fetch/cancel", {});

/** @type {() => Promise<FetchStatus>} */
export const fetchStatus = () => get("fetch", {});

/** Returns a source of signals, each of which aborts the one before it. */
export function latestOnly() {
  let controller = new AbortController();
  return () => {
    controller.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

/** @param {unknown} error */
export const explain = (error) => (error instanceof Error ? error.message : String(error));
