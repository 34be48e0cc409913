// The app's words in the reader's language. Their names and English text are in words.py.
import { LOCALE, SETUP } from "../setup.js";

const PLURAL_RULES = new Intl.PluralRules(LOCALE);

/** @param {string} name @param {Record<string, unknown>} [values] */
export const say = (name, values = {}) =>
  SETUP.words[name].replace(/\{(\w+)\}/g, (_, key) => String(values[key]));

/** Say the singular or the plural of a phrase, whichever the language uses for `count`.
 * @param {string} name @param {number} count @param {Record<string, unknown>} [values] */
export function sayCount(name, count, values = { count }) {
  const form = `${name}.${PLURAL_RULES.select(count)}`;
  return say(form in SETUP.words ? form : `${name}.other`, values);
}

/** @param {string} text */
export const capitalise = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Join the parts that are not empty. @param {(string | 0 | false | null | undefined)[]} parts */
export const joinWithDots = (...parts) => parts.filter(Boolean).join(" · ");
