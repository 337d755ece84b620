// Starts each part of the page.

import { startAbout } from "./about.js";
import { startAnswer } from "./answer.js";
import * as api from "./api.js";
import { startBibliography } from "./bibliography.js";
import { startCollections } from "./collections.js";
import { offerMethods, startControls } from "./controls.js";
import { awaitCorpus, corpus, corpusKnown, generations } from "./corpus.js";
import { showCoverage } from "./coverage.js";
import { byId } from "./dom.js";
import { startFetch } from "./fetch.js";
import { startFix } from "./fix.js";
import { startFresh } from "./fresh.js";
import { startGroups } from "./groups.js";
import { startHeader } from "./header.js";
import { startIntake } from "./intake.js";
import { startLinks } from "./links.js";
import { startMap } from "./map.js";
import { limitNeighbours, startPaper } from "./paper.js";
import { startPicker } from "./picker.js";
import { startReading } from "./reading.js";
import { startResults } from "./results.js";
import { startSearch } from "./search.js";
import { update } from "./state.js";
import { startTabs } from "./tabs.js";
import { startToast } from "./toast.js";
import { startView } from "./view.js";

startCollections();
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
startFix();
startPaper();
startReading();
startAnswer();
startFetch();

/** @type {string[]} */
let example = [];

async function describeCorpus() {
  await corpusKnown;
  if (corpus.isEmpty) return;
  try {
    const status = await api.status();
    showCoverage(status);
    offerMethods(status);
    limitNeighbours(status.limits.links);
    example = status.example;
    byId("invitation").hidden = example.length === 0;
  } catch (error) {
    byId("intake-error").textContent = `Could not describe the corpus: ${api.explain(error)}`;
  }
}

byId("example").addEventListener("click", () => {
  update({ seeds: example });
  byId("answer").focus({ preventScroll: true });
});
generations.addEventListener("change", describeCorpus);
describeCorpus();
awaitCorpus();
