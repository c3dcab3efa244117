// Elements as functions, and the small parts that every view uses.
import { h } from "../../vendor/preact/preact.js";
import { gettext } from "../model/words.js";
import { remember } from "./memory.js";

export const tags = new Proxy(
  {},
  {
    get:
      (_, name) =>
      (props, ...children) =>
        h(name, props, ...children),
  },
);
const { svg, path, span, button, input } = tags;

// The icons on every card are drawn in cards.css: each SVG in the page adds to the cost of every repaint.
const ICONS = {
  up: "M12 19V5M6 11l6-6 6 6",
  down: "M12 5v14M6 13l6 6 6-6",
  equal: "M5 9h14M5 15h14",
  clock: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 7v5l3 2",
  close: "M6 6l12 12M18 6L6 18",
  undo: "M9 14L4 9l5-5M4 9h10a6 6 0 0 1 0 12h-3",
  warning: "M12 3L2 20h20zM12 10v5M12 17.5v.01",
  check: "M5 13l5 5L20 7",
  search: "M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM16 16l5 5",
  back: "M15 5l-7 7 7 7",
  lock: "M6 11h12v9H6zM9 11V8a3 3 0 0 1 6 0v3",
};

export const icon = (name) => remember(name, [], () => drawIcon(name));

function drawIcon(name) {
  const props = { class: `icon icon-${name}`, "aria-hidden": "true" };
  return ICONS[name] ? svg({ ...props, viewBox: "0 0 24 24" }, path({ d: ICONS[name] })) : span(props);
}

export const classes = (...names) => names.filter(Boolean).join(" ");

/** A label for a button that many cards share. It starts with the visible words, for voice control. */
export const about = (action, { name }) => gettext("%(action)s: %(name)s", { action, name });

/** Unlike a disabled button, one that is `off` keeps the focus. */
export function action({ off = false, onClick, ...props }, ...children) {
  return button(
    {
      type: "button",
      "aria-disabled": off ? "true" : undefined,
      onClick: off ? undefined : onClick,
      ...props,
    },
    ...children,
  );
}

export const iconAction = (name, label, props) =>
  action({ class: "icon-button", "aria-label": label, title: label, ...props }, icon(name));

/** Shows `text`, and hands over what is typed once it is finished. Repainting never disturbs the typing. */
export function field(text, onCommit, props) {
  return input({
    type: "text",
    inputmode: "decimal",
    autocomplete: "off",
    enterkeyhint: "done",
    ref: (element) => {
      if (element && element.dataset.shown !== text) element.value = element.dataset.shown = text;
    },
    onFocus: ({ target }) => target.select(),
    onChange: (event) => {
      onCommit(event.target.value, event);
      event.target.value = event.target.dataset.shown;
    },
    ...props,
  });
}

export function focusOn(...selectors) {
  const target = selectors.map((selector) => document.querySelector(selector)).find(Boolean);
  target?.focus();
}

// A click beside a sheet focuses the dialog itself, which keeps the focus for a moment after closing.
export const isFocusLost = () => document.activeElement.matches("body, dialog");
