// The list of recommended papers, and the choice among them to export.

import { byline, outsideLinks, titleLink } from "./citation.js";
import { byId, find, html, reconcile } from "./dom.js";
import { savePapers } from "./export.js";
import { markButton } from "./feedback.js";
import { tie } from "./highlight.js";
import { state, update, watch } from "./state.js";
import { sentence, titleOf } from "./words.js";

/** @import { Result } from "./types.js" */

const list = byId("results");
const all = find("#choose-all", HTMLInputElement);
/** @type {string[]} */
let shown = [];

/**
 * A choice outlasts the list it was made in, so that papers can be gathered from several.
 * @param {string[]} ids
 * @param {boolean} chosen
 */
function choose(ids, chosen) {
  const others = state.chosen.filter((id) => !ids.includes(id));
  update({ chosen: chosen ? [...others, ...ids] : others }, "choose");
}

/** @param {Result} result */
function card(result) {
  const box = html("input", { type: "checkbox", value: result.id, "aria-label": `Select for export: ${titleOf(result)}` });
  box.addEventListener("change", () => choose([result.id], box.checked));
  const item = html("li", { class: "result" },
    html("label", { class: "margin" }, html("span", { class: "rank", "aria-hidden": "true" }), box),
    html("div", {},
      html("h3", {}, titleLink(result)),
      byline(result, 4),
      html("p", { class: "reason" }),
      html("div", { class: "actions" },
        markButton(result, "like"), markButton(result, "dislike"), markButton(result, "known"),
        html("span", { class: "links" }, ...outsideLinks(result)))));
  tie(item, result.id);
  return item;
}

function drawChoice() {
  for (const box of list.querySelectorAll("input")) box.checked = state.chosen.includes(box.value);
  const count = shown.filter((id) => state.chosen.includes(id)).length;
  all.checked = count > 0 && count === shown.length;
  all.indeterminate = count > 0 && !all.checked;
  byId("choose-none").hidden = state.chosen.length === 0;
  byId("save").textContent = state.chosen.length ? `Export ${state.chosen.length} selected` : "Export all";
}

/** @param {Result[]} results */
export function showResults(results) {
  shown = results.map((result) => result.id);
  reconcile(list, results, (result) => result.id, card).forEach((item, i) => {
    find(".rank", HTMLElement, item).textContent = String(i + 1);
    find(".reason", HTMLElement, item).textContent = sentence(results[i]?.reason.text ?? "");
  });
  drawChoice();
}

export function startResults() {
  all.addEventListener("change", () => choose(shown, all.checked));
  byId("choose-none").addEventListener("click", () => update({ chosen: [] }));
  byId("save").addEventListener("click", () => savePapers(state.chosen.length ? state.chosen : shown, find("#format", HTMLSelectElement).value));
  watch(drawChoice);
}
