// The buttons of the header: copy the link, and light or dark.

import { byId } from "./dom.js";
import { toast } from "./toast.js";

const systemDark = matchMedia("(prefers-color-scheme: dark)");

/** @param {(storage: Storage) => string | null | void} use */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null; // Storage is switched off, so a choice lasts until the page is closed.
  }
}

function startTheme() {
  let chosen = withStorage((storage) => storage.getItem("theme"));
  const dark = () => (chosen ? chosen === "dark" : systemDark.matches);
  const draw = () => {
    document.documentElement.dataset.theme = dark() ? "dark" : "light";
    byId("theme").textContent = dark() ? "Light" : "Dark";
    byId("theme").setAttribute("aria-label", dark() ? "Light colours" : "Dark colours");
  };
  byId("theme").addEventListener("click", () => {
    const other = dark() ? "light" : "dark";
    // Going back to the system's colours means following the system again.
    chosen = dark() === systemDark.matches ? other : "";
    withStorage((storage) => storage.setItem("theme", chosen || ""));
    draw();
  });
  systemDark.addEventListener("change", draw);
  draw();
}

async function copyLink() {
  try {
    await navigator.clipboard.writeText(location.href);
    toast("Link copied. It holds your papers, text, settings and feedback.");
  } catch {
    toast("Copy the address from the address bar: it holds the whole query.");
  }
}

export function startHeader() {
  startTheme();
  byId("share").addEventListener("click", copyLink);
}
