// The page "Did it work?", which judges a trial.
import { byId, goToOutcome, setBusy } from "./dom.js";
import { replaceRegions } from "./regions.js";
import { hasCounts, post, setUpUpload } from "./upload.js";

/** @param {HTMLFormElement} form */
export function setUpEfficacy(form) {
  // Requests are numbered, so that a slow reply cannot overwrite that of a later request.
  let latest = 0;

  /** Returns whether the page was shown.
   * @param {import("./upload.js").PendingPage | null} pending */
  async function show(pending) {
    const turn = ++latest;
    setBusy(byId("result"), true);
    const page = await pending;
    if (turn !== latest) return false;
    setBusy(byId("result"), false);
    if (page) replaceRegions(page);
    return Boolean(page);
  }

  setUpUpload(form, {
    read: () => show(hasCounts() ? post(form, "judge") : null),
    answer: async (pending) => (await show(pending)) && goToOutcome(),
  });
}
