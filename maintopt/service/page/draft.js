// The problem that is being worked on: its files, its text, and what the planner has changed.

import { byId } from "./dom.js";

export const isDocument = (name) => /\.(ya?ml|json|toml)$/i.test(name);

export class Draft {
  /** `document` is the name of the problem's file. Without one, a question is put to the tables. */
  constructor(files, document = null) {
    Object.assign(this, { files, document, question: null, map: "", set: new Map(), cells: new Map() });
    this.id = String(Math.random());
  }

  /** What tells this data from other data, among the runs. */
  get name() {
    return [...this.files.keys()].join(", ");
  }

  get isFit() {
    return !this.document && this.question.kind === "fit";
  }

  get verb() {
    return this.isFit ? "fit" : byId("verb").value;
  }

  get searches() {
    return !["fit", "evaluate"].includes(this.verb);
  }

  correct(table, cell, text) {
    const own = this.cells.get(table) ?? {};
    if (text === null) delete own[cell];
    else own[cell] = text;
    this.cells.set(table, own);
  }

  form() {
    const form = new FormData();
    const typed = [...this.set].map((pair) => pair.join("="));
    const others = byId("others").value.split("\n").filter((line) => line.trim());
    const parts = this.isFit ? byId("parts").value.split(",").map((word) => word.trim()).filter(Boolean) : [];
    if (parts.length) typed.push(`parts=${JSON.stringify(Object.fromEntries(parts.map((word) => [word, [word]])))}`);
    const options = { set: [...typed, ...others], cells: Object.fromEntries(this.cells) };
    options.skip_bad_rows = byId("skip").checked;
    if (this.searches && byId("time-limit").value.trim()) options.time_limit = byId("time-limit").value;
    form.append("verb", this.verb);
    form.append("options", JSON.stringify(options));
    for (const [name, file] of this.files) form.append(name === this.document ? "problem" : "files", file, name);
    if (this.isFit && this.map.trim()) form.append("files", new Blob([this.map]), "map.yaml");
    if (!this.document && !this.isFit) {
      const { kind, list_key } = this.question;
      form.append("problem", JSON.stringify({ kind, [list_key]: [...this.files.keys()][0] }));
    }
    return form;
  }
}
