// The planner's path: take some data, check it as it changes, run it, and show the result.

import { byId, option } from "./dom.js";
import { Draft, isDocument } from "./draft.js";
import { showMeanings } from "./meanings.js";
import { download, fitFrame, remember, showComparison, showResult, shownJob, showRuns } from "./result.js";
import { showReview } from "./review.js";
import { call, follow, read, Refused, report, signIn } from "./server.js";

const FIT = { kind: "fit", question: "What lives do these records or work orders show?" };
const TYPING_MILLISECONDS = 450;

let examples = [];
let draft = null;
let latest = { settings: [], tables: [] };
let checks = 0;
let timer = 0;
let followed = null;
let edits = 0;

/** Whatever goes wrong in a handler is shown, and a missing token is asked for. */
const guarded = (handler) => async (event) => {
  if (event?.type === "submit") event.preventDefault();
  byId("trouble").hidden = true;
  try {
    await handler(event);
  } catch (error) {
    const locked = error.details?.status === 401;
    byId("sign-in").hidden = !locked;
    byId("trouble").textContent = locked ? "That token is not known here." : error.message;
    byId("trouble").hidden = locked && !sessionStorage.getItem("token");
    if (locked) byId("token").focus();
    else byId("trouble").scrollIntoView({ block: "nearest" });
    if (!(error instanceof Refused)) throw error;
  }
};

async function start() {
  examples = await read("examples");
  byId("example").replaceChildren(option("", "Choose a question"), ...examples.map((each) => option(each.kind, each.question)));
  byId("question").replaceChildren(...questions().map((each) => option(each.kind, each.question)));
  byId("sign-in").hidden = true;
  document.querySelector("main").hidden = false;
  const runs = await showRuns(open, guarded);
  const kept = runs.find((job) => `#${job.id}` === location.hash);
  if (kept) await open(kept.id);
}

const questions = () => [...examples.filter((each) => each.list_key), FIT];

async function begin(next, verb = "solve") {
  // A run of the old data goes on, and is among the earlier runs.
  followed = null;
  byId("status").hidden = byId("review").hidden = true;
  byId("parts").value = "";
  draft = next;
  latest = { settings: [], tables: [] };
  byId("plan").reset();
  byId("verb").value = verb;
  byId("question").value = draft.question?.kind ?? "";
  byId("text").value = draft.document ? await draft.files.get(draft.document).text() : "";
  byId("welcome").hidden = byId("result").hidden = true;
  history.replaceState(null, "", location.pathname);
  byId("plan").hidden = false;
  byId("data").open = true;
  await check();
  // On a narrow screen, the faults would be far below the form.
  if (latest.error && innerWidth <= 860) byId("verdict").scrollIntoView();
}

async function takeExample() {
  const example = examples.find((each) => each.kind === byId("example").value);
  if (!example) return;
  byId("chosen").textContent = "Parts with their lives and costs, work orders, or a problem file";
  const name = `${example.kind}.yaml`;
  await begin(new Draft(new Map([[name, new Blob([example.text])]]), name), example.verb);
}

async function takeFiles(chosen) {
  // A copy, since the browser refuses to send a file that has been saved again since it was chosen.
  const copies = [...chosen].map(async (file) => [file.name, new Blob([await file.arrayBuffer()])]);
  let files = new Map(await Promise.all(copies));
  byId("file").value = byId("example").value = "";
  if (!files.size) return;
  const lacked = latest.error?.faults?.some((fault) => files.has(fault.file) && !draft.files.has(fault.file));
  if (lacked) files = new Map([...draft.files, ...files]);
  byId("chosen").textContent = [...files.keys()].join(", ");
  if (lacked) {
    draft.files = files;
    return check();
  }
  const documents = await Promise.all([...files.keys()].filter(isDocument).map(async (name) => [name, await files.get(name).text()]));
  const problem = documents.find(([, text]) => /\bkind"?\s*[:=]/.test(text) && !text.includes('"provenance"'));
  const next = new Draft(files, problem?.[0] ?? (documents.length === files.size ? documents[0][0] : null));
  if (!next.document) next.question = files.size > 1 ? FIT : questions()[0];
  if (next.isFit && documents.length) {
    files.delete(documents[0][0]);
    next.map = documents[0][1];
  }
  const kind = problem?.[1].match(/\bkind"?\s*[:=]\s*["']?(\w+)/)?.[1];
  await begin(next, examples.find((each) => each.kind === kind)?.verb);
  if (!next.document && !next.isFit && latest.error?.faults.some((fault) => /has no column/.test(fault.message))) await tryAsRecords();
}

/** A table that has no lives in it may be the records to fit them to. */
async function tryAsRecords() {
  const trial = Object.assign(new Draft(draft.files), { question: FIT });
  const { error } = await read("check", { method: "POST", body: trial.form() }).catch(asFindings);
  if (trial.files === draft.files && (!error || error.draft)) await begin(trial);
}

async function takeQuestion() {
  draft.question = questions().find((each) => each.kind === byId("question").value);
  draft.id += "+";
  outdate();
  draft.set = new Map([...draft.set].filter(([key]) => key === "time_unit"));
  byId("verb").value = draft.question.verb ?? "solve";
  await check();
}

function takeText() {
  if (draft.document) draft.files.set(draft.document, new Blob([byId("text").value]));
  else draft.map = byId("text").value;
  changed();
}

function changed() {
  clearTimeout(timer);
  timer = setTimeout(guarded(check), TYPING_MILLISECONDS);
  outdate();
}

function outdate() {
  edits++;
  byId("result-title").textContent = "Result, from before your last change";
}

async function check() {
  clearTimeout(timer);
  const turn = ++checks;
  byId("question-field").hidden = Boolean(draft.document);
  byId("time-field").hidden = !draft.searches;
  byId("review").setAttribute("aria-busy", true);
  const found = await read("check", { method: "POST", body: draft.form() }).catch(asFindings);
  if (turn === checks) review(found);
}

function asFindings(error) {
  if (![413, 422].includes(error.details?.status)) throw error;
  return { ...latest, error: error.details };
}

function review(found) {
  latest = found;
  if (draft.isFit) {
    draft.map ||= found.error?.draft ?? "";
    if (byId("text").value !== draft.map) byId("text").value = draft.map;
  }
  byId("parts-field").hidden = !draft.isFit || !/^types:/m.test(draft.map);
  byId("verb-field").hidden = draft.isFit || found.kind === "study";
  byId("text-field").hidden = !draft.document && !draft.isFit;
  byId("text-label").textContent = draft.document ?? "The map: what the columns and the order types mean";
  showMeanings(draft.isFit ? draft.map : "", takeText);
  showReview(found, draft, changed);
  byId("review").removeAttribute("aria-busy");
}

async function run() {
  if (followed) return;
  clearTimeout(timer);
  checks++;
  followed = "starting";
  try {
    tell("Checking", null);
    byId("status").scrollIntoView({ block: "nearest" });
    const [own, before] = [draft, edits];
    const job = await read("jobs", { method: "POST", body: own.form() });
    remember(job, own.name);
    if (own !== draft) return;
    await open(job.id, true);
    if (edits !== before) outdate();
  } catch (error) {
    followed = null;
    byId("status").hidden = true;
    await showFaults(asFindings(error).error);
  }
}

async function showFaults(error) {
  await check();
  if (!latest.error) review({ ...latest, error });
  byId("verdict").focus();
}

function tell(stage, done) {
  byId("status").hidden = false;
  byId("stage").textContent = `${stage}…`;
  if (done === null) byId("progress").removeAttribute("value");
  else byId("progress").value = done;
}

async function open(id, isOwn = false) {
  followed = id;
  history.replaceState(null, "", `#${id}`);
  byId("welcome").hidden = true;
  byId("cancel").hidden = false;
  if (isOwn) byId("cancel").focus();
  try {
    const job = await follow(id, tell, () => followed === id);
    if (!job) return;
    const runs = await showRuns(open, guarded);
    if (job.state === "done") {
      tell("Drawing the report", 0.95);
      if (isOwn && latest.error) await check();
      await showResult(job, runs);
      if (followed !== id) return void (byId("result").hidden = true);
      byId("data").open = false;
      if (!isOwn) byId("result-title").textContent = `Result of ${new Date(job.created).toLocaleString()}`;
      byId("result-title").focus();
      byId("status").hidden = true;
      byId("result").scrollIntoView();
    } else if (job.error && isOwn) await showFaults(job.error);
    else throw new Refused(job.error ?? { title: "The run was stopped", detail: "It has no result." });
  } finally {
    if (followed === id) {
      followed = null;
      if (document.activeElement === byId("cancel")) byId("run").focus();
      byId("status").hidden = byId("cancel").hidden = true;
    }
  }
}

async function planWithFit() {
  await takeFiles([new File([await (await report(shownJob, "csv")).blob()], "parts.csv")]);
  byId("question").focus();
}

const on = (id, type, handler) => byId(id).addEventListener(type, guarded(handler));
on("sign-in", "submit", () => {
  signIn(byId("token").value.trim());
  return start();
});
on("file", "change", () => takeFiles(byId("file").files));
on("example", "change", takeExample);
on("question", "change", takeQuestion);
on("text", "input", takeText);
for (const id of ["verb", "parts", "others", "skip", "time-limit"]) on(id, "input", changed);
on("plan", "submit", run);
on("cancel", "click", () => call(`jobs/${followed}/cancel`, { method: "POST" }));
on("earlier", "change", showComparison);
on("download", "submit", download);
on("onward", "click", planWithFit);
byId("report").addEventListener("load", fitFrame);
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") guarded(() => takeFiles(event.dataTransfer.files))();
  });
}
guarded(start)();
