// The server draws every page whole, and its forms work without JavaScript. With these modules a
// form is sent in the background, and only the elements marked data-region are replaced. Chosen
// files, typed text and the keyboard's focus therefore stay as they were.
import { setUpAdvice } from "./advice.js";
import { setUpEfficacy } from "./efficacy.js";
import { setUpExplore } from "./explore.js";
import { setUpOccurrences } from "./occurrences.js";

const SET_UP_BY_FORM_ID = {
  advice: setUpAdvice,
  trial: setUpEfficacy,
  explore: setUpExplore,
  search: setUpOccurrences,
};

for (const [id, setUp] of Object.entries(SET_UP_BY_FORM_ID)) {
  const form = document.getElementById(id);
  if (form instanceof HTMLFormElement) setUp(form);
}
