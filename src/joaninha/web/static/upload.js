// A form that takes counts as a file or as pasted cells.
import { allInputs, byId, goToOutcome, inputById, onInputs, showError } from "./dom.js";
import { fetchPage } from "./regions.js";

/** @typedef {Promise<import("./regions.js").Page | null>} PendingPage */

const TYPING_PAUSE_MS = 600;

export const hasCounts = () =>
  Boolean(inputById("counts").files?.length || inputById("cells").value.trim());

/** @param {HTMLInputElement} input */
const filesIn = (input) => [...(input.files ?? [])];

/** @param {HTMLInputElement} input */
const bytesIn = (input) => filesIn(input).reduce((total, file) => total + file.size, 0);

/** @param {HTMLInputElement} input */
function showFileName(input) {
  const label = /** @type {HTMLElement} */ (input.nextElementSibling);
  const names = filesIn(input).map((file) => file.name);
  label.textContent = names.join(", ") || (label.dataset.empty ?? "");
  label.nextElementSibling?.toggleAttribute("hidden", !names.length);
}

/** Send the form without the inputs `leftOut`. If it is too large, show an error and return null.
 * @param {HTMLFormElement} form @param {string} step @param {string[]} [leftOut]
 * @returns {PendingPage} */
export async function post(form, step, leftOut = []) {
  const body = new FormData(form);
  body.set("step", step);
  for (const name of leftOut) body.delete(name);
  const inputs = allInputs("[type=file]", form).filter((one) => body.has(one.name) && bytesIn(one));
  const bytes = inputs.reduce(
    (total, one) => total + bytesIn(one),
    inputById("cells").value.length,
  );
  if (bytes <= Number(form.dataset.mostBytes))
    return fetchPage(form.action, { method: "POST", body });
  const [largest] = inputs.sort((one, other) => bytesIn(other) - bytesIn(one));
  showError(largest?.name ?? "cells", form.dataset.tooLarge ?? "");
  goToOutcome();
  return null;
}

/** `read` is called when the counts change, and `answer` when the form is sent.
 * @param {HTMLFormElement} form
 * @param {{ read(): void, answer(page: PendingPage): void }} handlers */
export function setUpUpload(form, { read, answer }) {
  let typingTimer = 0;

  function readAfresh() {
    byId("reading").replaceChildren();
    for (const name of ["counts", "cells"]) showError(name, "");
    read();
  }

  /** @param {HTMLFormElement} example */
  async function fillFromExample(example) {
    const page = await fetchPage(form.action, { method: "POST", body: new FormData(example) });
    const filled = page?.getElementById(form.id);
    if (page && filled) form.replaceChildren(...page.importNode(filled, true).childNodes);
    form.dispatchEvent(new Event("refilled"));
    return page;
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    clearTimeout(typingTimer);
    answer(post(form, allInputs(".primary", form)[0].value));
  });
  byId("example").addEventListener("submit", (event) => {
    event.preventDefault();
    clearTimeout(typingTimer);
    answer(fillFromExample(/** @type {HTMLFormElement} */ (event.target)));
  });
  onInputs(form, "change", (input) => {
    if (input.type === "file") showFileName(input);
    if (input.id === "counts" && input.files?.length) inputById("cells").value = "";
    if (input.id === "counts") readAfresh();
    else if (byId("reading").contains(input)) read();
  });
  onInputs(form, "input", (input) => {
    if (input.id !== "cells") return;
    inputById("counts").value = "";
    showFileName(inputById("counts"));
    byId("reading").replaceChildren();
    clearTimeout(typingTimer);
    typingTimer = setTimeout(readAfresh, TYPING_PAUSE_MS);
  });
  onInputs(form, "click", (clicked) => {
    const input = clicked.matches(".file-clear") && clicked.parentElement?.querySelector("input");
    if (!input) return;
    input.value = "";
    input.focus();
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
  allInputs("[type=file]", form).forEach(showFileName);
}
