// Two results side by side: their main figures, and the rows whose decisions differ.

import { countOf, make } from "./dom.js";

const MOST_ROWS = 100;

export function comparison(before, now) {
  const figures = [before, now].map((each) => new Map(each.report.highlights.map(({ label, value }) => [label, value])));
  const labels = [...new Set([...figures[1].keys(), ...figures[0].keys()])];
  const rows = labels.map((label) => [label, ...figures.map((each) => each.get(label) ?? "–")]);
  if (before.status !== now.status) rows.unshift(["Status", before.status, now.status]);
  const changes = changed(before, now);
  const more = changes.length > MOST_ROWS ? [[`and ${countOf(changes.length - MOST_ROWS, "more row")}`, "", ""]] : [];
  const unplanned = [before, now].some(({ status }) => ["infeasible", "unknown"].includes(status));
  if (unplanned || !decision(now) || decision(before)?.key !== decision(now).key) return [table(["Figure", "Earlier", "Now"], rows)];
  const own = changes.length
    ? table(["What changed", "Earlier", "Now"], [...changes.slice(0, MOST_ROWS), ...more])
    : make("p", { class: "note" }, "No row's decision differs.");
  return [table(["Figure", "Earlier", "Now"], rows), own];
}

function changed(before, now) {
  const [old, column] = [before, now].map(decision);
  if (!column || old?.key !== column.key) return [];
  const [was, is] = [[before, old], [now, column]].map(([result, own]) => shownByName(result, own));
  const names = [...new Set([...is.keys(), ...was.keys()])].filter((name) => was.get(name) !== is.get(name));
  return names.map((name) => [`${name}: ${column.label.toLowerCase()}`, was.get(name) ?? "–", is.get(name) ?? "–"]);
}

/** A table of items leads with its decision: the first column after the name that the report shows most. */
function decision({ items, report }) {
  const columns = report.layouts.items.columns.filter(({ key, detail }) => key !== "name" && detail < 2);
  const filled = columns.filter(({ key, blank }) => blank || items.some((row) => row[key] !== null));
  return filled.find((each) => each.detail === 0) ?? filled.find(({ key }) => items.some((row) => Array.isArray(row[key])));
}

function shownByName({ items }, column) {
  const seen = new Map();
  return new Map(items.map((row) => {
    seen.set(row.name, (seen.get(row.name) ?? 0) + 1);
    return [seen.get(row.name) > 1 ? `${row.name} (${seen.get(row.name)})` : row.name, shown(row[column.key], column)];
  }));
}

function shown(value, { style, unit, blank }) {
  if (value === null) return blank || "–";
  if (Array.isArray(value)) return value.join("; ") || "none";
  if (typeof value === "object") return Object.entries(value).map(([name, count]) => `${count} × ${name}`).join("; ");
  if (typeof value !== "number") return String(value);
  if (style === "percent") return `${(100 * value).toLocaleString("en", { maximumSignificantDigits: 6 })} %`;
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return `${value.toLocaleString("en", digits)} ${unit}`.trim();
}

function table(headings, rows) {
  const row = ([label, before, now]) =>
    make("tr", {}, make("td", {}, label), make("td", {}, before), make("td", { class: before !== now && "differs" }, now));
  const head = make("thead", {}, make("tr", {}, ...headings.map((text) => make("th", { scope: "col" }, text))));
  const holder = { class: "scroll", tabindex: 0, role: "group", "aria-label": headings[0] };
  return make("div", holder, make("table", {}, head, make("tbody", {}, ...rows.map(row))));
}
