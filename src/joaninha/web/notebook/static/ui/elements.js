// Builds the elements of the screens. Users' text only ever becomes text nodes and attribute
// values, so it cannot be read as HTML.
import { say } from "../text/words.js";

/** Falsy children are left out, so `condition && child` can stand in a list of children.
 * @typedef {Node | string | 0 | false | null | undefined | Child[]} Child */
/** A function is a listener, as in `onclick`. A false or missing value sets no attribute.
 * @typedef {Record<string, string | number | boolean | null | undefined
 *   | EventListener>} Attributes */
/** @template Tag
 * @typedef {Tag extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[Tag]
 *   : HTMLElement} ByTag */

const SVG_TAGS = ["svg", "path", "circle", "text"];

/** Make an element, as in `h("a.button", { href }, "Open")`. With no tag, it makes a div.
 * @template {string} Selector @param {Selector} selector
 * @param {[(Attributes | Child)?, ...Child[]]} rest */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = SVG_TAGS.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag || "div");
  if (classes.length) element.classList.add(...classes);
  const attributes = /** @type {Attributes} */ (
    rest[0]?.constructor === Object ? rest.shift() : {}
  );
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if ((value ?? false) !== false)
      element.setAttribute(name, value === true ? "" : `${value}`);
  }
  fill(element, /** @type {Child[]} */ (rest));
  return /** @type {ByTag<Selector extends `${infer Tag}.${string}` ? Tag : Selector>} */ (element);
}

/** @param {Child} child @returns {(Node | string)[]} */
const flatten = (child) => (Array.isArray(child) ? child.flatMap(flatten) : child ? [child] : []);

/** Replace an element's children. @param {Element} element @param {Child[]} children */
export const fill = (element, ...children) => element.replaceChildren(...flatten(children));

/** An element that is always in the page (see shell.html). @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** `crypto.randomUUID` would be simpler, but pages on plain HTTP do not have it. */
export const newId = () =>
  [...crypto.getRandomValues(new Uint8Array(12))]
    .map((byte) => byte.toString(16).padStart(2, "0"))
    .join("");

/** @param {string} classes @param {Child} label @param {EventListener} onclick
 * @param {Attributes} [more] */
export const button = (classes, label, onclick, more) =>
  h(`button${classes}`, { type: "button", onclick, ...more }, label);

/** @param {string} id @param {string} title @param {Child[]} content */
export const foldedCard = (id, title, ...content) =>
  h("details.card", { id }, h("summary", title), content);

/** @param {Child} text */
export const hint = (text) => text && h("p.hint", text);

/** @param {string} decision */
export const decisionBadge = (decision) => h(`span.badge.${decision}`, say(decision));
