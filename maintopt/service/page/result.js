// A finished job: its report, its downloads, an earlier run beside it, and the list of runs.

import { comparison } from "./comparison.js";
import { byId, make, option } from "./dom.js";
import { call, read, report } from "./server.js";

const FORMATS = { html: "Report (HTML)", xlsx: "Excel workbook", csv: "CSV", ics: "Calendar (iCalendar)", json: "JSON", txt: "Text" };
const SYSTEMS = { maximo: "Maximo", sap: "SAP PM", odoo: "Odoo" };

export let shownJob = null;

const when = (job) => new Date(job.created).toLocaleString([], { dateStyle: "medium", timeStyle: "medium" });

// The server knows a job by its id alone, so this browser remembers whose data it was.
const names = () => JSON.parse(localStorage.getItem("runs") ?? "{}");
const dataOf = (job) => names()[job.id];
const label = (job) => [when(job), dataOf(job)].filter(Boolean).join(", ");

export function remember(job, name) {
  localStorage.setItem("runs", JSON.stringify(Object.fromEntries([...Object.entries(names()).slice(-100), [job.id, name]])));
}

function nameOf(format) {
  const [, system, orders, suffix] = format.match(/^(\w+)(-orders)?\.(\w+)$/) ?? [];
  return FORMATS[format] ?? `${SYSTEMS[system]}: ${orders ? "work orders" : "recurring PM"} (${suffix})`;
}

export async function showResult(job, runs) {
  const page = await (await report(job, "html")).text();
  shownJob = job;
  const earlier = runs.filter((each) => each.created < job.created && each.verb === job.verb && each.outcome?.kind === job.outcome.kind);
  byId("earlier").replaceChildren(...earlier.map((each) => option(each.id, `${label(each)}: ${each.outcome.title}`)));
  const same = dataOf(job) && earlier.find((each) => dataOf(each) === dataOf(job));
  if (same) byId("earlier").value = same.id;
  byId("comparison").hidden = !earlier.length;
  byId("comparison").open = Boolean(same);
  if (earlier.length) await showComparison();
  byId("format").replaceChildren(...job.outcome.formats.map((format) => option(format, nameOf(format))));
  byId("onward").hidden = job.verb !== "fit";
  byId("result-title").textContent = "Result";
  byId("result").hidden = false;
  byId("report").srcdoc = page;
}

export async function showComparison() {
  const results = [{ id: byId("earlier").value }, shownJob].map(async (job) => (await report(job, "json")).json());
  byId("changes").replaceChildren(...comparison(...(await Promise.all(results))));
}

export async function download() {
  const format = byId("format").value;
  const href = URL.createObjectURL(await (await report(shownJob, format)).blob());
  make("a", { href, download: `${shownJob.verb === "fit" ? "parts" : "plan"}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The frame grows with its report, so that the page has one scroll bar. */
export function fitFrame({ target: frame }) {
  const root = frame.contentDocument.documentElement;
  new ResizeObserver(() => (frame.style.height = `${root.offsetHeight + 2}px`)).observe(root);
}

export async function showRuns(open, guarded) {
  const { items } = await read("jobs?limit=30");
  const remove = (job) => guarded(async () => {
    if (!confirm("Delete this run and its result?")) return;
    await call(`jobs/${job.id}`, { method: "DELETE" });
    if (job.id === shownJob?.id) byId("result").hidden = true;
    await showRuns(open, guarded);
    byId("history").querySelector("summary").focus();
  });
  byId("runs").replaceChildren(...items.map((job) => make("li", {},
    make("button", { class: "link", click: guarded(() => open(job.id)) }, job.outcome?.headline ?? `${job.verb}: ${job.state}`),
    make("small", {}, label(job), make("button", { class: "link", click: remove(job), "aria-label": `Delete the run of ${when(job)}` }, "Delete")),
  )));
  byId("history").hidden = !items.length;
  return items;
}
