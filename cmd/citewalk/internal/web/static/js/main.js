// Starts each part of the page.

import { startAbout } from "./about.js";
import { startAnswer } from "./answer.js";
import * as api from "./api.js";
import { startBibliography } from "./bibliography.js";
import { offerMethods, startControls } from "./controls.js";
import { showCoverage } from "./coverage.js";
import { byId } from "./dom.js";
import { startFresh } from "./fresh.js";
import { startGroups } from "./groups.js";
import { startHeader } from "./header.js";
import { startIntake } from "./intake.js";
import { startLinks } from "./links.js";
import { startMap } from "./map.js";
import { limitNeighbours, startPaper } from "./paper.js";
import { startPicker } from "./picker.js";
import { startResults } from "./results.js";
import { startSearch } from "./search.js";
import { update } from "./state.js";
import { startTabs } from "./tabs.js";
import { startToast } from "./toast.js";
import { startView } from "./view.js";

startLinks();
startHeader();
startView();
startToast();
startIntake();
startSearch();
startPicker();
startAbout();
startBibliography();
startControls();
startFresh();
startTabs();
startResults();
startMap();
startGroups();
startPaper();
startAnswer();

try {
  const status = await api.status();
  showCoverage(status);
  offerMethods(status);
  limitNeighbours(status.limits.links);
  byId("invitation").hidden = status.example.length === 0;
  byId("example").addEventListener("click", () => {
    update({ seeds: status.example });
    byId("answer").focus({ preventScroll: true });
  });
} catch (error) {
  byId("intake-error").textContent = `Could not describe the corpus: ${api.explain(error)}`;
}
