// The tabs for papers, venues and reviewers.

import { assign, byId } from "./dom.js";
import { state, subscribe, update } from "./state.js";

export function startTabs() {
  const tabs = [...byId("tabs").querySelectorAll("button")];
  tabs.forEach((tab, i) => {
    tab.addEventListener("click", () => update({ tab: tab.value }));
    tab.addEventListener("keydown", (event) => {
      const index = { ArrowLeft: i - 1, ArrowRight: (i + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (index === undefined || event.altKey || state.mode === "new") return;
      event.preventDefault();
      tabs.at(index)?.focus();
      tabs.at(index)?.click();
    });
  });
  subscribe(() => {
    for (const tab of tabs) assign(tab, { "aria-selected": String(tab.value === state.tab), tabindex: tab.value === state.tab ? 0 : -1 });
    // "What's new?" lists only papers.
    for (const tab of tabs) tab.hidden = state.mode === "new" && tab.value !== "papers";
    const hasTabs = state.mode !== "check";
    byId("tabs").hidden = !hasTabs;
    assign(byId("answer"), { role: hasTabs ? "tabpanel" : "region", "aria-labelledby": hasTabs ? `tab-${state.tab}` : "check-mode" });
  });
}
