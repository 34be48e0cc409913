// The page "Explore", whose charts follow its sliders.
import { all, announce, firstError, inputById, isWide, onInputs } from "./dom.js";
import { addressOf, fetchResult, replaceRegions, showAddress } from "./regions.js";

// Changing either of these inputs brings a different set of sliders.
const MODEL_CHOICES = ["model", "law"];

/** @param {HTMLFormElement} form */
export function setUpExplore(form) {
  const decimalMark = document.documentElement.lang === "pt-BR" ? "," : ".";
  // Only one request runs at a time. Whatever changes meanwhile is sent in the next one.
  let [isBusy, isStale, needsSliders, isNewModel] = [false, false, false, false];

  async function refresh() {
    isStale = true;
    if (isBusy) return;
    isBusy = true;
    while (isStale) {
      const [replacesSliders, resetsValues] = [needsSliders, isNewModel];
      isStale = false;
      const address = addressOf(form, (name) => !resetsValues || MODEL_CHOICES.includes(name));
      const page = await fetchResult(address);
      if (!page || (isStale && needsSliders)) continue;
      needsSliders = isNewModel = false;
      replaceRegions(page, (region) => replacesSliders || !["sliders", "laws"].includes(region.id));
      showAddress(page);
      announce(firstError() ?? document.querySelector(".headline"));
    }
    isBusy = false;
  }

  onInputs(form, "input", (slider) => {
    if (slider.type !== "range") return;
    inputById(slider.dataset.for ?? "").value = slider.value.replace(".", decimalMark);
    uncoverChart();
    refresh();
  });
  onInputs(form, "change", (input) => {
    if (input.type === "range") return;
    needsSliders ||= MODEL_CHOICES.includes(input.name);
    isNewModel ||= input.name === "model";
    const [slider, value] = [input.previousElementSibling, Number(input.value.replace(",", "."))];
    if (slider instanceof HTMLInputElement && slider.type === "range" && value > 0) {
      slider.max = String(Math.max(Number(slider.max), value));
      slider.value = String(value);
    }
    refresh();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!isBusy) refresh();
  });
}

/** On a phone, the first chart starts out hidden behind the sliders. */
function uncoverChart() {
  const chart = document.querySelector("#result img");
  const slidersTop = all(".sliders")[0].getBoundingClientRect().top;
  if (chart && !isWide() && chart.getBoundingClientRect().bottom > slidersTop)
    chart.scrollIntoView();
}
