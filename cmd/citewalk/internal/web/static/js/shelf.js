// Keeps named collections in the browser's storage, and reads and writes them as a file.

import { isObject, withoutBody } from "./state.js";

/** @import { Draft, Entry } from "./types.js" */

/**
 * @typedef {object} Content
 * @property {string[]} seeds
 * @property {Entry[]} entries
 * @property {Draft[]} drafts Without their bodies, since a collection's file is passed around.
 * @property {string[]} like
 * @property {string[]} dislike
 * @property {string[]} known
 * @property {string[]} reading
 * @property {string} about
 */
/** @typedef {Content & {name: string}} Collection */

export const storageKey = "collections";
export const longestName = 80;
const fileFormat = "citewalk-collections-1";

/**
 * Returns a collection with its fields in a fixed order, and no others.
 * @param {any} given
 * @returns {Collection}
 */
function checked(given) {
  const name = typeof given?.name === "string" && given.name.trim().slice(0, longestName);
  if (!name) throw new Error("a collection has no name");
  /** @param {string} field */
  const list = (field) => {
    const items = given[field] ?? [];
    if (!Array.isArray(items) || items.some((item) => typeof item !== "string")) throw new Error(`in “${name}”, ${field} is not a list of papers`);
    return [...new Set(items)].filter(Boolean);
  };
  /** @param {string} field */
  const objects = (field) => {
    const items = given[field] ?? [];
    if (!Array.isArray(items) || !items.every(isObject)) throw new Error(`in “${name}”, ${field} is not a list of objects`);
    return items;
  };
  const about = given.about ?? "";
  if (typeof about !== "string") throw new Error(`in “${name}”, about is not a text`);
  return {
    name, seeds: list("seeds"), entries: objects("entries"), drafts: objects("drafts").map(withoutBody),
    like: list("like"), dislike: list("dislike"), known: list("known"), reading: list("reading"), about,
  };
}

/** @param {Collection[]} collections */
export const serialized = (collections) => JSON.stringify({ format: fileFormat, collections: collections.map(checked) }, null, 1);

/**
 * @param {string} text As serialized wrote it.
 * @returns {Collection[]}
 */
export function parsed(text) {
  const file = JSON.parse(text);
  if (file?.format !== fileFormat || !Array.isArray(file.collections)) throw new Error("it is not a file of citewalk’s collections");
  return file.collections.map(checked);
}

/** @type {(a: Collection, b: Collection) => boolean} */
export const areEqual = (a, b) => serialized([a]) === serialized([b]);

/** Throws if storage is switched off or damaged, so that nothing is written over what may be mended. */
export function storedCollections() {
  const text = localStorage.getItem(storageKey);
  return text ? parsed(text) : [];
}

/** @param {string} name */
export const storedCollection = (name) => storedCollections().find((collection) => collection.name === name);

/**
 * Removes the collection of a name, and stores others. Throws if storage is full.
 * @param {string} name
 * @param {Collection[]} replacements
 */
export function replaceCollection(name, ...replacements) {
  const all = [...storedCollections().filter((collection) => collection.name !== name), ...replacements];
  localStorage.setItem(storageKey, serialized(all.sort((a, b) => a.name.localeCompare(b.name))));
}

/**
 * Stores collections without replacing any: one whose name is taken by another gets a number.
 * @param {Collection[]} collections
 * @returns {number} How many were not there already.
 */
export function addCollections(collections) {
  const stored = storedCollections();
  /** @type {Collection[]} */
  const added = [];
  for (const collection of collections) {
    for (let n = 1; ; n++) {
      const suffix = n > 1 ? ` (${n})` : "";
      const renamed = { ...collection, name: collection.name.slice(0, longestName - suffix.length) + suffix };
      const namesake = [...stored, ...added].find(({ name }) => name === renamed.name);
      if (!namesake) added.push(renamed);
      if (!namesake || areEqual(namesake, renamed)) break;
    }
  }
  replaceCollection("", ...added);
  return added.length;
}
