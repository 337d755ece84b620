// Saves papers in a file for a reference manager.

import * as api from "./api.js";
import { download } from "./dom.js";
import { toast } from "./toast.js";
import { counted } from "./words.js";

/** @type {Record<string, string>} */
const extensions = { bibtex: "bib", ris: "ris", csv: "csv", "csl-json": "json" };

/**
 * @param {string[]} ids
 * @param {string} format
 * @param {Record<string, import("./types.js").ExportDetail>} details By id, for the columns of CSV.
 */
export async function savePapers(ids, format, details = {}) {
  try {
    download(await api.exported(ids, format, details), `citewalk.${extensions[format]}`);
    toast(`Exported ${counted(ids.length, "paper")}`);
  } catch (error) {
    toast(`Could not export: ${api.explain(error)}`);
  }
}
