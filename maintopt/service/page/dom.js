// Building the page. Text is only ever added as text.

export const byId = (id) => document.getElementById(id);

export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== null && value !== false) element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

export const option = (value, text) => make("option", { value }, text);

export function countOf(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Fill a holder anew only if its shape has changed, so that typing in it is not disturbed. */
export function refill(holder, shape, build) {
  if (holder.dataset.shape === shape) return;
  const { id, selectionStart } = holder.contains(document.activeElement) ? document.activeElement : {};
  holder.dataset.shape = shape;
  holder.replaceChildren(...build());
  const again = id && byId(id);
  if (!again) return;
  again.focus({ preventScroll: true });
  again.setSelectionRange?.(selectionStart, selectionStart);
}

/** Focus an element, after opening whatever hides it. */
export function reveal(element) {
  element.closest("details")?.setAttribute("open", "");
  element.focus();
}
