// Draws the screen that the address names. A screen is made only from what the phone has stored,
// so it opens at once, with or without a signal.
import { SETUP } from "../setup.js";
import { isUnsent } from "../store/changes.js";
import { outbox } from "../store/database.js";
import { hasSignal } from "../store/server.js";
import { joinWithDots, say, sayCount } from "../text/words.js";
import { byId, fill, h } from "./elements.js";

/** @typedef {object} Screen
 * @property {string} title
 * @property {import("./elements.js").Child} content
 * @property {string} [subtitle]
 * @property {string} [back] The address of the arrow in the top bar.
 * @property {false | { href: string, label: string }} [action] A link in the top bar.
 * @property {() => Promise<boolean>} [refresh] Fetches its data. True means that more is to come.
 * @property {unknown} [dependsOn] The screen is drawn again when this data changes. A form gives
 *   none, so that what the user is typing is left alone. */

const LONGEST_TAP_MS = 700;

/** @type {(address: string) => Promise<Screen>} */
let screenAt;
/** @type {{ address?: string, data?: string, refresh?: Screen["refresh"], since: number }} */
let shown = { since: 0 };
let statusError = "";
let lastDrawing = Promise.resolve();
let tapEnded = Promise.resolve();

/** The screens import this module, so they are handed in to avoid a cycle of imports.
 * @param {typeof screenAt} findScreen */
export function startDisplay(findScreen) {
  screenAt = findScreen;
  addEventListener("pointerdown", () => {
    tapEnded = new Promise((resolve) => {
      addEventListener("click", () => resolve(), { once: true });
      setTimeout(resolve, LONGEST_TAP_MS);
    });
  });
}

export const shownScreen = () => shown;

/** Set the error that the status bar shows from the next drawing on. @param {string} text */
export function setStatusError(text) {
  statusError = text;
}

/** Draw the screen if its address or its data has changed, or in any case with `force`. */
export function draw({ force = false } = {}) {
  const next = () => drawNow(force);
  lastDrawing = lastDrawing.then(next, next);
  return lastDrawing;
}

/** @param {boolean} force */
async function drawNow(force) {
  const address = location.hash;
  const moved = address !== shown.address;
  await drawStatus();
  if (!moved && !force && shown.data === undefined) return;
  const screen = await screenAt(address);
  const data = JSON.stringify(screen.dependsOn);
  // A tap is lost if its element is replaced before the finger lifts.
  if (!moved) await tapEnded;
  if (address !== location.hash || (!moved && !force && data === shown.data)) return;
  const main = byId("main");
  const unfolded = moved ? [] : [...main.querySelectorAll("details[id][open]")].map(({ id }) => id);
  const focused = !moved && document.activeElement?.id;
  shown = { address, data, refresh: screen.refresh, since: moved ? Date.now() : shown.since };
  drawTopBar(screen);
  fill(main, screen.content);
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  if (!moved) return;
  const chosenChip = main.querySelector(".sliding :checked")?.parentElement;
  chosenChip?.scrollIntoView({ inline: "center", block: "nearest" });
  document.querySelector("h1")?.focus({ preventScroll: true });
  scrollTo(0, history.state?.scrolled ?? 0);
}

/** @param {Screen} screen */
function drawTopBar({ title, subtitle, back, action }) {
  document.title = `${title} · joaninha`;
  fill(
    byId("bar"),
    back
      ? h("a.back", { href: back, "aria-label": say("back") })
      : h("img", { src: SETUP.icon, alt: "" }),
    h(".titles", h("h1", { tabindex: -1 }, title), subtitle && h("p", subtitle)),
    action && h("a.action", { href: action.href }, action.label),
  );
}

export async function drawStatus() {
  const unsent = new Set((await outbox.all()).filter(isUnsent).map(({ id }) => id)).size;
  const text = joinWithDots(
    !hasSignal() && say("noSignal"),
    unsent && sayCount("unsentEntries", unsent),
  );
  // Screen readers announce every change to the status bar, so it is left alone if it is the same.
  if (byId("status").textContent === text + statusError) return;
  fill(
    byId("status"),
    text && (unsent ? h("a.unsent", { href: "#/outbox" }, text) : h("p", text)),
    statusError && h("p.error", statusError),
  );
}
