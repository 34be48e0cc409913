// The cards in a farm's options that export it as a workbook, and import a sheet into it.
/** @import { Farm } from "../types.js" */
import { Failure } from "../store/requests.js";
import { askServer, SLOW_TIMEOUT_MS } from "../store/server.js";
import { today } from "../text/dates.js";
import { say } from "../text/words.js";
import { button, fill, h, hint } from "../ui/elements.js";
import { reportingErrors } from "../ui/feedback.js";
import { form, labelled } from "../ui/forms.js";
import { farmPath } from "../ui/navigation.js";
import { SYSTEM_CHOICES } from "./field_form.js";

// Base64 makes a file a third larger, and the server accepts requests of up to 5 MB.
const LARGEST_SHEET_BYTES = 3.5 * 2 ** 20;

/** @param {Farm} farm */
export function exportCard(farm) {
  const download = async () => {
    /** @type {Blob} */
    const file = await askServer(farm, "GET", "/export", {
      asFile: true,
      timeoutMs: SLOW_TIMEOUT_MS,
    });
    h("a", { href: URL.createObjectURL(file), download: `${farm.name} ${today()}.xlsx` }).click();
  };
  const exportButton = button(".button", say("export"), reportingErrors(download));
  return h("section.card", h("h2", say("sheets")), hint(say("exportNote")), exportButton);
}

/** @param {File} file @returns {Promise<string | undefined>} */
const base64Of = (file) =>
  new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",").at(-1));
    reader.readAsDataURL(file);
  });

/** @param {Farm} farm */
export function importCard(farm) {
  const systems = [["", say("eachFieldsOwn")], ...SYSTEM_CHOICES];
  const options = systems.map(([value, label]) => h("option", { value }, label));
  const system = h("select", { name: "system" }, options);
  const sheet = h("input", {
    type: "file",
    name: "sheet",
    required: true,
    accept: ".csv,.tsv,.txt,.xlsx,.xls,.ods",
    "aria-label": say("sheet"),
  });
  // This covers the browser's own button, whose text would be in the browser's language.
  const cover = h("span.button.quiet", say("chooseFile"));
  sheet.addEventListener("change", () => fill(cover, sheet.files?.[0]?.name ?? say("chooseFile")));
  const outcome = h("div", { role: "status" });
  const send = async () => {
    const [file] = sheet.files ?? [];
    if (file.size > LARGEST_SHEET_BYTES) throw new Failure(say("sheetTooLarge"), 413, "sheet");
    const counts = { name: file.name.slice(-100), base64: await base64Of(file) };
    const body = { counts, system: system.value || null };
    /** @type {{ warnings: string[] }} */
    const imported = await askServer(farm, "POST", "/import", { body, timeoutMs: SLOW_TIMEOUT_MS });
    fill(
      outcome,
      h("p.notice.good", say("imported", imported)),
      imported.warnings.map((text) => h("p.notice", text)),
      h("a.button.primary", { href: farmPath(farm) }, say("seeFields")),
    );
  };
  return h(
    "section.card",
    h("h2", say("importSheet")),
    form(
      send,
      h(".field", h(".file", sheet, cover), hint(say("importNote"))),
      labelled(say("cropAndPest"), system),
      h("button.button", say("import")),
    ),
    outcome,
  );
}
