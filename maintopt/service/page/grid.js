// A table as its reader saw it, with cells that can be corrected. Each is one tab stop; arrows move within it.

import { byId, countOf, make, refill } from "./dom.js";

const letters = (column) => (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
const widthOf = (table) => Math.max(...Object.values(table.rows).map((cells) => cells.length), 0);

export function showGrids(tables, draft, changed) {
  const shape = JSON.stringify([draft.id, tables.map((each) => [each.name, Object.keys(each.rows), widthOf(each)])]);
  refill(byId("grids"), shape, () => tables.flatMap((table, number) => grid(table, number, draft, changed)));
}

/** Return the input at a fault's cell; for a whole row, its first. */
export function cellOf(fault, tables) {
  const number = tables.findIndex((table) => table.name === fault.file);
  return fault.line ? byId(`cell-${number}-${fault.cell ?? `A${fault.line}`}`) : null;
}

function grid(table, number, draft, changed) {
  // The last column is spare, for one that the table lacks.
  const columns = Array.from({ length: widthOf(table) + 1 }, (_, column) => column);
  const rows = Object.entries(table.rows);
  const sizes = columns.map((at) => Math.min(Math.max(...rows.map(([, cells]) => cells[at]?.length ?? 0), 5), 28));
  const input = (line, column, text = "") => {
    const cell = letters(column) + line;
    const corrected = cell in (draft.cells.get(table.name) ?? {});
    return make("input", {
      id: `cell-${number}-${cell}`, value: text, "aria-label": `Cell ${cell}`, tabindex: -1, spellcheck: "false",
      class: corrected && "changed", style: `width: calc(${sizes[column]}ch + 16px)`,
      input: ({ target }) => {
        const same = !corrected && target.value === text;
        target.classList.toggle("changed", !same);
        draft.correct(table.name, cell, same ? null : target.value);
        changed();
      },
    });
  };
  const head = make("tr", {}, make("td"), ...columns.map((at) => make("th", { scope: "col" }, letters(at))));
  const body = rows.map(([line, cells]) =>
    make("tr", {}, make("th", { scope: "row" }, line), ...columns.map((at) => make("td", {}, input(line, at, cells[at])))),
  );
  const element = make("table", { class: "grid", keydown: move, focusin: takeTabStop }, make("thead", {}, head), make("tbody", {}, ...body));
  element.querySelector("input")?.setAttribute("tabindex", 0);
  const part = rows.length < table.lines ? `Shown: ${rows.length} of ${countOf(table.lines, "row")}, with those that have faults. ` : "";
  const note = `${part}Type in a cell to correct it. Your file stays as it is, and the report lists each correction.`;
  return [make("h3", {}, table.name), make("div", { class: "scroll" }, element), make("p", { class: "note" }, note)];
}

function takeTabStop({ target, currentTarget }) {
  currentTarget.querySelector('[tabindex="0"]')?.setAttribute("tabindex", -1);
  target.setAttribute("tabindex", 0);
}

function move(event) {
  const { selectionStart, selectionEnd, value } = event.target;
  const cell = event.target.parentElement;
  const inRow = (row) => row?.cells[cell.cellIndex];
  const next = {
    ArrowUp: inRow(cell.parentElement.previousElementSibling),
    ArrowDown: inRow(cell.parentElement.nextElementSibling),
    Enter: inRow(cell.parentElement.nextElementSibling),
    ArrowLeft: selectionStart === 0 && cell.previousElementSibling,
    ArrowRight: selectionEnd === value.length && cell.nextElementSibling,
  }[event.key];
  const input = next && !event.shiftKey && next.querySelector("input");
  if (!input) return;
  event.preventDefault();
  input.focus();
  input.select();
}
