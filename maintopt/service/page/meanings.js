// A choice for each order type in a map. The map's text stays the one record, and each choice rewrites its line.

import { byId, make, option, refill } from "./dom.js";

const MEANINGS = {
  "": "Choose",
  planned: "Planned work",
  unplanned: "Unplanned work",
  other: "Other work",
  failure: "Always a failure of the part",
  renewal: "Always a renewal before failure",
  neither: "Never renews a part",
};
const ENTRY = /^(\s+("(?:[^"\\]|\\.)*"|[^\s#"][^:#]*):)\s*(planned|unplanned|other|failure|renewal|neither|)\s*(#.*)?$/;

export function showMeanings(map, edited) {
  const found = typesIn(map);
  refill(byId("meanings"), JSON.stringify(found), () => found.map(([at, start, name, meaning, remark]) => {
    const change = ({ target }) => {
      const lines = byId("text").value.split("\n");
      lines[at] = `${start} ${target.value}  ${remark ?? ""}`;
      byId("text").value = lines.join("\n");
      edited();
    };
    const select = make("select", { id: `type-${at}`, change }, ...Object.entries(MEANINGS).map((pair) => option(...pair)));
    select.value = meaning;
    const label = make("label", { for: select.id }, `Order type ${name} `, make("small", {}, remark?.slice(1) ?? ""));
    return make("div", { class: "field" }, label, select);
  }));
}

function typesIn(map) {
  let within = false;
  return map.split("\n").flatMap((line, at) => {
    if (/^[^\s#]/.test(line)) within = line.startsWith("types:");
    const entry = within && line.match(ENTRY);
    return entry ? [[at, ...entry.slice(1)]] : [];
  });
}
