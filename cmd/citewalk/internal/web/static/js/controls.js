// The settings: mode, direction, words, sliders, years and the advanced methods.

import { byId, fill, find, html } from "./dom.js";
import { explores, methodNames, methods, needsWalk, walks } from "./query.js";
import { defaultSettings, state, subscribe, update } from "./state.js";

/** @param {string} id */
const input = (id) => find(`#${id}`, HTMLInputElement);
const ranker = find("#ranker", HTMLSelectElement);
const diversify = find("#diversify", HTMLSelectElement);

/** @type {Record<string, string>} */
const modeHints = {
  explore: "The best papers for each topic among yours.",
  missed: "The papers that a bibliography like yours would most likely cite.",
  new: "The latest papers on your subject, cited yet or not.",
  walk: "A random walk along citations, which reaches further afield.",
  check: "Whether your references are real, right and current.",
};

/** @type {Record<string, (keyof typeof defaultSettings)[]>} */
const advancedSettings = { explore: ["as_of"], missed: ["as_of"], new: [], walk: ["ranker", "diversify", "damping", "as_of", "exact"] };

/** Safari allows a page 100 changes of its history in 10 seconds. */
const sliderInterval = 120;

/**
 * @param {"kappa" | "gamma"} name
 * @param {(value: number) => string} describe
 * @param {() => boolean} applies
 */
function bindSlider(name, describe, applies) {
  const slider = input(name);
  let timer = 0;
  /** @param {number} value */
  const show = (value) => {
    byId(`${name}-value`).textContent = slider.disabled ? "not used here" : describe(value);
    slider.style.setProperty("--filled", `${(100 * (value - Number(slider.min))) / (Number(slider.max) - Number(slider.min))}%`);
  };
  slider.addEventListener("input", () => {
    show(slider.valueAsNumber);
    timer ||= setTimeout(() => {
      timer = 0;
      update({ [name]: slider.valueAsNumber }, name);
    }, sliderInterval);
  });
  subscribe(() => {
    slider.disabled = !applies();
    if (timer) return;
    slider.valueAsNumber = state[name];
    show(state[name]);
  });
}

/** @param {"since" | "until" | "as_of" | "damping" | "k"} name */
function bindNumber(name) {
  const field = input(name);
  field.addEventListener("change", () => {
    if (!field.reportValidity()) return;
    const value = field.valueAsNumber || defaultSettings[name];
    update(name === "k" ? { k: value, shown: 0 } : { [name]: value }, name);
  });
  let shown = NaN;
  subscribe(() => {
    // What is half typed survives a change to another setting.
    if (shown !== state[name]) field.value = String(state[name] || "");
    shown = state[name];
  });
}

function bindMatch() {
  const field = input("match");
  const apply = () => update({ match: field.value.trim() });
  field.addEventListener("change", apply);
  field.addEventListener("input", () => {
    // The field's own clear button fires no change.
    if (!field.value) apply();
  });
  let shown = "";
  subscribe(() => {
    if (shown !== state.match) field.value = state.match;
    shown = state.match;
  });
}

function draw() {
  const used = methods(state);
  find(`#modes [value=${state.mode}]`, HTMLInputElement).checked = true;
  byId("controls").dataset.mode = state.mode;
  byId("mode-hint").textContent = modeHints[state.mode] ?? "";
  find(`#directions [value="${state.direction}"]`, HTMLInputElement).checked = true;
  find("#explore-settings", HTMLFieldSetElement).disabled = !explores(state);
  ranker.value = used.ranker;
  diversify.value = used.diversify;
  diversify.disabled = state.tab !== "papers";
  for (const option of diversify.options) option.disabled = needsWalk(option.value) && !walks(used.ranker);
  input("damping").disabled = input("exact").disabled = !walks(used.ranker);
  input("exact").checked = state.exact;
  const changed = (advancedSettings[state.mode] ?? []).filter((name) => state[name] !== defaultSettings[name]).length;
  byId("advanced-toggle").textContent = changed ? `Advanced (${changed})` : "Advanced";
}

/** @param {import("./types.js").Status} status */
export function offerMethods(status) {
  /** @param {string} name */
  const option = (name) => html("option", { value: name }, methodNames[name] ?? name);
  fill(ranker, ...status.rankers.map(option));
  fill(diversify, ...status.diversifiers.map(option));
  input("k").max = String(status.limits.k);
  draw();
}

export function startControls() {
  bindSlider("kappa", (kappa) => `κ ${kappa.toFixed(2)}`, () => methods(state).ranker === "darwr");
  bindSlider("gamma", (gamma) => `γ ${gamma}`, () => methods(state).diversify === "rlm");
  for (const name of /** @type {const} */ (["since", "until", "as_of", "damping", "k"])) bindNumber(name);
  bindMatch();
  byId("controls").addEventListener("submit", (event) => event.preventDefault());
  byId("modes").addEventListener("change", () => {
    const mode = find("#modes :checked", HTMLInputElement).value;
    update({ mode, tab: mode === "new" ? "papers" : state.tab });
  });
  byId("directions").addEventListener("change", () => update({ direction: find("#directions :checked", HTMLInputElement).value }));
  ranker.addEventListener("change", () => {
    const fits = walks(ranker.value) || !needsWalk(state.diversify);
    update({ ranker: ranker.value, diversify: fits ? state.diversify : defaultSettings.diversify });
  });
  diversify.addEventListener("change", () => update({ diversify: diversify.value }));
  input("exact").addEventListener("change", () => update({ exact: input("exact").checked }));
  byId("reset").addEventListener("click", () => update(defaultSettings));
  byId("advanced-toggle").addEventListener("click", () => {
    const hidden = byId("advanced").toggleAttribute("hidden");
    byId("advanced-toggle").setAttribute("aria-expanded", String(!hidden));
  });
  subscribe(draw);
}
