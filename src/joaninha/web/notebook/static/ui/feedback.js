// Brief messages that tell the user how an action went.
import { Failure } from "../store/requests.js";
import { say } from "../text/words.js";
import { button, byId, fill, h } from "./elements.js";

/** An error that is not a `Failure` is taken to come from the phone's storage.
 * @param {unknown} error */
export const explain = (error) =>
  error instanceof Failure ? error.message || say("needsSignal") : say("notKept");

let toastTimer = 0;

/** @param {string} text @param {() => unknown} [undo] */
export function toast(text, undo) {
  const clear = () => fill(byId("toast"));
  const undoAndClear = reportingErrors(() => {
    clear();
    return undo?.();
  });
  fill(byId("toast"), h("span", text), undo && button(".plain", say("undo"), undoAndClear));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(clear, undo ? 10_000 : 5000);
}

/** Make a listener that runs the action, and shows a toast if it fails.
 * @param {() => unknown} action */
export const reportingErrors = (action) => async () => {
  try {
    await action();
  } catch (error) {
    toast(explain(error));
  }
};

/** Use the phone's own sharing, or else the clipboard. A page on plain HTTP has neither.
 * @param {string} text */
async function share(text) {
  if (navigator.share) return navigator.share({ text }).catch(() => {});
  if (!navigator.clipboard) return prompt(say("copyThis"), text);
  await navigator.clipboard.writeText(text);
  toast(say("copied"));
}

/** @param {string} classes @param {string} text */
export const shareButton = (classes, text) =>
  button(
    classes,
    say("share"),
    reportingErrors(() => share(text)),
  );
