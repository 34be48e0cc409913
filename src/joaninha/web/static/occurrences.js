// The page that searches the records of crop disease.
import { byId, clickedLink, goToOutcome, isWide, setBusy } from "./dom.js";
import { addressOf, fetchResult, replaceRegions, showAddress } from "./regions.js";

/** @param {HTMLFormElement} form */
export function setUpOccurrences(form) {
  // Searches are numbered, so that a slow reply cannot overwrite that of a later search.
  let latest = 0;
  if (isWide()) document.querySelector("[data-open-if-wide]")?.setAttribute("open", "");
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const turn = ++latest;
    const page = await fetchResult(addressOf(form));
    if (!page || turn !== latest) return;
    replaceRegions(page);
    showAddress(page);
    goToOutcome();
  });
  // Each tab is a page of its own, which may take a few seconds to fit its model.
  document.addEventListener("click", (event) => {
    if (clickedLink(event, ".tabs a")) setBusy(byId("result"), true);
  });
  addEventListener("pageshow", () => setBusy(byId("result"), false));
}
