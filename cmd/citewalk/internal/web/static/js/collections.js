// The dialog of named collections. While one is open, every change to the user's papers is saved to it.

import { explain } from "./api.js";
import { button, byId, download, fill, find, html } from "./dom.js";
import * as shelf from "./shelf.js";
import { amend, blank, state, subscribe, update } from "./state.js";
import { toast } from "./toast.js";
import { counted, joinWithDots } from "./words.js";

/** @import { Collection } from "./shelf.js" */

const dialog = find("#collections-dialog", HTMLDialogElement);
const nameField = find("#collection-name", HTMLInputElement);

/**
 * Returns what is on the page.
 * @param {string} name
 * @returns {Collection}
 */
function current(name) {
  const { seeds, entries, drafts, like, dislike, known, reading, about } = state;
  return { name, seeds, entries, drafts, like, dislike, known, reading, about };
}

/** @param {Collection} collection */
const fieldsOf = ({ name, ...content }) => ({ ...content, collection: name });

/**
 * Runs an action of the dialog, and shows its result or its fault there.
 * @param {string} failure
 * @param {() => string | void | Promise<string>} action
 */
async function attempt(failure, action) {
  byId("collections-error").textContent = "";
  byId("collections-status").textContent = "";
  try {
    byId("collections-status").textContent = (await action()) ?? "";
    drawList();
  } catch (error) {
    byId("collections-error").textContent = `${failure}: ${explain(error)}`;
  }
}

/** @type {(collections: Collection[], name: string) => void} */
const exportFile = (collections, name) => download(new Blob([shelf.serialized(collections)], { type: "application/json" }), `${name}.json`);

/** @param {Collection} collection */
function remove(collection) {
  shelf.replaceCollection(collection.name);
  if (state.collection === collection.name) amend({ collection: "" });
  const restore = () => void shelf.addCollections([collection]);
  fill(byId("collections-undo"), `Deleted “${collection.name}”. `, button("Undo", () => {
    fill(byId("collections-undo"));
    attempt("Could not restore it", restore);
  }));
}

/** @param {Collection} collection */
function row(collection) {
  const { name, seeds, like, reading } = collection;
  const open = () => {
    update({ ...blank, ...fieldsOf(collection) });
    dialog.close();
  };
  /** @type {(text: string, action: () => unknown) => HTMLElement} */
  const action = (text, act) => button(text, act, { class: text.toLowerCase(), "aria-label": `${text}: ${name}` });
  return html("li", {},
    html("div", {},
      html("strong", {}, name), name === state.collection && html("span", { class: "badge" }, "Open now"),
      html("p", { class: "byline" }, joinWithDots(counted(seeds.length + like.length, "seed"), `${reading.length} to read`))),
    action("Open", open),
    action("Export", () => exportFile([collection], "citewalk-collection")),
    action("Delete", () => attempt("Could not delete it", () => remove(collection))));
}

function drawList() {
  const collections = shelf.storedCollections();
  fill(byId("collection-list"), ...collections.map(row));
  byId("collections-export").hidden = collections.length === 0;
  byId("collection-close").hidden = !state.collection;
}

function saveAs() {
  const name = nameField.value.trim();
  if (!name) throw new Error("it needs a name");
  if (shelf.storedCollection(name)) throw new Error(`there is a collection “${name}” already`);
  shelf.replaceCollection(name, current(name));
  amend({ collection: name });
  nameField.value = "";
  return `Saved. From now on, every change goes into “${name}”.`;
}

/** @param {File} file */
async function importFile(file) {
  const collections = shelf.parsed(await file.text());
  const added = shelf.addCollections(collections);
  return joinWithDots(`Imported ${counted(added, "collection")}`, added < collections.length && `${collections.length - added} already here`);
}

/** Shows the open collection as it is stored, since another tab or a later visit may have changed it. */
function load() {
  const stored = shelf.storedCollection(state.collection);
  if (!stored) amend({ collection: "" });
  else if (!shelf.areEqual(stored, current(stored.name))) amend(fieldsOf(stored));
}

function keepInStep() {
  let openName = "";
  const synchronize = () => {
    const wasOpen = openName === state.collection;
    openName = state.collection;
    byId("collections").textContent = openName ? `Collection: ${openName}` : "Collections";
    try {
      if (openName && wasOpen) shelf.replaceCollection(openName, current(openName));
      else if (openName) load();
    } catch (error) {
      // The change that is being drawn may still show a message of its own.
      queueMicrotask(() => toast(`“${openName}” could not be saved: ${explain(error)}`));
    }
  };
  subscribe(synchronize);
  addEventListener("storage", ({ key }) => {
    if (key !== shelf.storageKey) return;
    openName = "";
    synchronize();
  });
}

export function startCollections() {
  const file = find("#collections-file", HTMLInputElement);
  nameField.maxLength = shelf.longestName;
  byId("collections").addEventListener("click", () => {
    fill(byId("collections-undo"));
    attempt("This browser’s storage cannot be used", () => dialog.showModal());
  });
  byId("collection-form").addEventListener("submit", (event) => {
    event.preventDefault();
    attempt("Could not save it", saveAs);
  });
  byId("collection-close").addEventListener("click", () => {
    update(blank);
    dialog.close();
  });
  byId("collections-done").addEventListener("click", () => dialog.close());
  byId("collections-export").addEventListener("click", () => exportFile(shelf.storedCollections(), "citewalk-collections"));
  byId("collections-import").addEventListener("click", () => file.click());
  file.addEventListener("change", async () => {
    const [chosen] = file.files ?? [];
    if (chosen) await attempt(`Could not import ${chosen.name}`, () => importFile(chosen));
    file.value = "";
  });
  keepInStep();
}
