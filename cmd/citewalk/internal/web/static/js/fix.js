// Downloads a corrected copy of a BibTeX file.

import * as api from "./api.js";
import { button, byId, download, fill, find } from "./dom.js";
import { contentOf, pastedName } from "./sources.js";
import { counted } from "./words.js";

/** @import { Source } from "./types.js" */

const chooser = find("#fix-file", HTMLInputElement);

/** @param {string} status */
function say(status, error = "") {
  byId("fix-status").textContent = status;
  byId("fix-error").textContent = error;
}

/**
 * @param {Blob} content
 * @param {string} name
 */
async function saveFixed(content, name) {
  const stem = name === pastedName ? "references" : name.replace(/\.[^.]*$/, "");
  const copy = `${stem}-fixed.bib`;
  say(`Fixing ${name}…`);
  try {
    const { file, mended, left } = await api.fix(content, name);
    download(file, copy);
    const done = mended > 0 ? `${counted(mended, "entry", "entries")} mended` : "nothing changed";
    const rest = left > 0 ? `${counted(left, "entry", "entries")} left for you to settle. Add the copy to this page to see which.` : "Nothing is left for you to settle.";
    say(`Saved ${copy}, with ${done}. ${rest}`);
  } catch (error) {
    say("", `No copy was saved: ${api.explain(error)}`);
  }
}

/** @param {Source} source */
async function fix(source) {
  const content = await contentOf(source);
  if (content) {
    await saveFixed(new Blob([content]), source.name);
  } else if (source.name === pastedName) {
    say("The page no longer has the text. Paste it again.");
    byId("paste").click();
  } else {
    say(`The page no longer has ${source.name}. Choose it again.`);
    chooser.click();
  }
}

/** @param {Source} source */
function fixButton(source) {
  const name = source.name === pastedName ? "BibTeX" : source.name;
  return button(`Download the fixed ${name}`, () => fix(source), { class: "primary" });
}

/** @param {Source[]} sources Each that is BibTeX gets a button. */
export function offerFixes(sources) {
  const fixable = sources.filter((source) => source.isBibTeX);
  fill(byId("fix-buttons"), ...fixable.map(fixButton));
  byId("fix").hidden = fixable.length === 0;
  say("");
}

export function startFix() {
  chooser.addEventListener("change", async () => {
    const [file] = chooser.files ?? [];
    if (file) await saveFixed(file, file.name);
    chooser.value = "";
  });
}
