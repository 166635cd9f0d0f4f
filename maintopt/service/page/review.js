// What reading the problem found: its settings as fields, and each fault at its cell, its field or its line.

import { byId, countOf, make, option, refill, reveal } from "./dom.js";
import { cellOf, showGrids } from "./grid.js";

const MOST_FAULTS = 200;
const LINE_PIXELS = 20;

export function showReview(check, draft, changed) {
  showSettings(check.settings, draft, changed);
  showGrids(check.tables, draft, changed);
  const { error } = check;
  const faults = error?.faults ?? [];
  for (const element of document.querySelectorAll("[aria-invalid]")) {
    for (const name of ["aria-invalid", "aria-errormessage", "title"]) element.removeAttribute(name);
  }
  byId("faults").replaceChildren(...faults.slice(0, MOST_FAULTS).map((fault, at) => entry(fault, at, check, draft)));
  byId("warnings").replaceChildren(...(check.warnings ?? []).map((text) => make("li", {}, inThePagesWords(text))));
  const count = faults.length + (error?.unlisted ?? 0);
  const verdict = count ? `${countOf(count, "thing")} to mend` : error ? `${error.title}. ${error.detail}` : "No faults found";
  byId("verdict").textContent = verdict + (count > MOST_FAULTS ? `; here are the first ${MOST_FAULTS}` : "");
  byId("verdict").classList.toggle("bad", Boolean(error));
  byId("review").hidden = false;
  if (error) byId("data").open = true;
}

function showSettings(settings, draft, changed) {
  // While the problem cannot be read, the fields stay as they are.
  if (!settings.length && byId("settings").dataset.shape?.includes(draft.id)) return;
  const shape = JSON.stringify([draft.id, settings]);
  for (const [id, main] of [["settings", true], ["more-settings", false]]) {
    const own = settings.filter((each) => isMain(each) === main);
    refill(byId(id), shape, () => own.map((each) => field(each, draft, changed)));
  }
  for (const key of draft.set.keys()) if (!settings.some((each) => each.key === key)) draft.set.delete(key);
}

const isMain = ({ key }) => /^(limits|capacity|time_unit|start_date|(pm|failure)_cost$)|\bsheet$/.test(key);

function field({ key, description, choices, value }, draft, changed) {
  const id = `set-${key}`;
  const attributes = { id, "aria-describedby": `${id}-help`, input: () => take() };
  const take = () => {
    if (control.value.trim() === (value ?? "")) draft.set.delete(key);
    else draft.set.set(key, control.value);
    changed();
  };
  const control = choices.length
    ? make("select", attributes, option(value ?? "", value ?? "Not set"), ...choices.filter((word) => word !== value).map((word) => option(word, /sheet$|^columns/.test(key) ? word : word.replaceAll("_", " "))))
    : make("input", { ...attributes, autocomplete: "off" });
  control.value = draft.set.get(key) ?? value ?? "";
  const words = key.replace(/^limits\.(.*)/, "$1 limit").replaceAll("_", " ").replaceAll(".", ": ").replace(/\bpm\b/, "PM");
  const label = make("label", { for: id }, words[0].toUpperCase() + words.slice(1));
  return make("div", { class: "field" }, label, control, make("small", { id: `${id}-help` }, description));
}

function entry(fault, at, check, draft) {
  const subject = [fault.item, fault.key].filter(Boolean).join(", ");
  const text = `${fault.value === null ? "" : `“${fault.value}” `}${fault.message}. ${inThePagesWords(fault.remedy)}`;
  const inText = fault.line && fault.file === (draft.document ?? "map.yaml");
  const control = cellOf(fault, check.tables) ?? (inText ? byId("text") : fieldOf(fault));
  const file = draft.files.size > 1 || !control ? fault.file : null;
  const place = [file !== "--set" && file !== "problem.json" && file, fault.cell ? `Cell ${fault.cell}` : fault.line && (inText || control?.id.startsWith("cell")) && `Line ${fault.line}`];
  const name = place.filter(Boolean).join(", ") || (control ? "Setting" : "");
  const item = make("li", { id: `fault-${at}` });
  if (control) {
    control.setAttribute("aria-invalid", !inText);
    control.setAttribute("aria-errormessage", item.id);
    control.title = inText ? "" : text;
    item.append(make("button", { type: "button", class: "link", click: () => goTo(control, inText && fault.line) }, name));
  } else item.append(name);
  item.append(name && ": ", make("strong", {}, subject), subject && " ", text);
  return item;
}

function fieldOf({ key, remedy }) {
  if (key === "options.time_limit") return byId("time-limit");
  if (remedy.includes("'sheet'")) return document.querySelector("#settings [id$='sheet']");
  return byId(`set-${key}`) ?? byId(`set-columns.${key}`);
}

function inThePagesWords(remedy) {
  return remedy
    .replace(/Name one as the table's 'sheet'.*/, "Choose the sheet.")
    .replace(/(with |give )?--column \w+=HEADING/, (_, word) => `${word === "give " ? "choose them " : ""}under More settings`)
    .replace(/(in the problem, or )?with --set time_unit=\w+/, "under Time unit")
    .replace(/Save the draft as a map.*/, "Choose below what each one means.")
    .replace(/with --set\b/g, "under More settings, as");
}

function goTo(control, line) {
  reveal(control);
  if (!line) return control.select?.();
  const lines = control.value.split("\n");
  const start = lines.slice(0, line - 1).join("\n").length + (line > 1);
  control.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  control.scrollTop = (line - 5) * LINE_PIXELS;
}
