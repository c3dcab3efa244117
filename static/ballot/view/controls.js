// Changing how much of an item is asked for, and the advice that follows.
import { clamp, cost, nearestSteps, nextSteps } from "../model/round.js";
import { wishSentence } from "../model/sentences.js";
import { gettext, money, number, percent, readMoney, signedMoney } from "../model/words.js";
import { WAYS } from "../model/work.js";
import { announce, app, change, changeState, show } from "../store.js";
import { about, action, classes, field, focusOn, icon, iconAction, isFocusLost, tags } from "./tags.js";

const { div, span, p } = tags;

/** The steps that typed text stands for: units, money, or a change such as "+10%". Null if it is none of them. */
function readSteps(item, typed, from) {
  const relative = typed.match(/^\s*([+\-−]?)\s*(\d{1,4}(?:[.,]\d+)?)\s*%\s*$/);
  if (relative) {
    const hundredths = BigInt(Math.round(Number(relative[2].replace(",", ".")) * 100));
    const before = cost(item, item.start);
    return nearestSteps(
      item,
      before + ((["-", "−"].includes(relative[1]) ? -before : before) * hundredths) / 10_000n,
    );
  }
  if (item.kind !== "counted") {
    const amount = readMoney(typed);
    return amount === null ? null : nearestSteps(item, amount + (from ? cost(item, from) : 0n));
  }
  const digits = typed.match(/^\s*(\d[\d\s.,]*)/)?.[1].replace(/\D/g, "");
  return digits
    ? Number(clamp(BigInt(digits) + (from ? BigInt(from) : -item.minimum), 0n, BigInt(item.steps)))
    : null;
}

// The characters that fit between a stepper's buttons: in a tier's column, and on the narrowest screen.
const FITS_COLUMN = 11;
const FITS_PHONE = 14;

/** Give the field's text and its longest ones, so that the buttons stay put while the amount grows. */
export function stepperClass(...texts) {
  const longest = Math.max(...texts.map(({ length }) => length));
  return classes("stepper", longest > FITS_COLUMN && "is-long", longest > FITS_PHONE && "is-stacked");
}

/** Shows the steps after `from`, up to `steps`. `set(steps, event)` is called with the new end. */
export function stepper(item, steps, set, { from = 0, most = item.steps } = {}) {
  const textAt = (end) =>
    item.kind === "counted"
      ? number(from ? BigInt(end - from) : item.minimum + BigInt(end))
      : money(cost(item, end) - (from ? cost(item, from) : 0n));
  const text = textAt(steps);
  // Two, since only one of them may have cents.
  const largest = [most, Math.max(from, most - 1)].map(textAt);
  const to = (target, event) => set(clamp(target, from, most), event);
  const onTyped = (typed, event) => {
    const target = readSteps(item, typed, from);
    if (target === null) announce(gettext("That is not an amount, so nothing changed."));
    else to(target, event);
  };
  const onKeyDown = (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    to(steps + direction, event);
  };
  const label = about(item.kind === "counted" ? gettext("Number") : gettext("Amount"), item);
  return div(
    { class: classes(stepperClass(text, ...largest), item.kind === "counted" && "units") },
    iconAction("minus", about(gettext("Less"), item), {
      off: steps <= from,
      onClick: (event) => to(nextSteps(item, steps, -1), event),
    }),
    field(text, onTyped, { "aria-label": label, size: text.length + 1, onKeyDown }),
    iconAction("plus", about(gettext("More"), item), {
      off: steps >= most,
      onClick: (event) => to(nextSteps(item, steps, 1), event),
    }),
  );
}

/** The difference from last year's budget, with its sign. */
export function difference(item, steps) {
  const before = cost(item, item.start);
  const gap = cost(item, steps) - before;
  if (!gap || !before || item.isYesOrNo) return null;
  const text = item.kind === "counted" ? signedMoney(gap) : percent(gap, before);
  return span({ class: classes("difference", gap > 0n ? "is-up" : "is-down") }, tags.bdi(null, text));
}

/** Sets the amount in whichever way the voter is voting. */
export function want(item, steps, event, more) {
  app.anchor = event.target.closest(".item");
  const state = WAYS[app.work.way].setWanted(app.state, item, steps);
  changeState(state, { say: wishSentence(item, steps), item, ...more });
}

/** `more()` gives what else changes on the screen with the amount. */
export function amountControl(item, more) {
  const steps = app.reading.wanted[item.place];
  const set = (target, event) => want(item, target, event, more?.());
  if (item.isYesOrNo) {
    const [add, drop] = item.start
      ? [gettext("Keep it"), gettext("Cut it")]
      : [gettext("Fund it"), gettext("Take back")];
    const label = steps ? drop : add;
    const props = {
      class: classes("quick", steps ? "is-down" : "is-up"),
      "aria-label": about(label, item),
      onClick: (event) => set(1 - steps, event),
    };
    return div(
      { class: "control" },
      span({ class: "price" }, money(cost(item, 1))),
      action(props, icon(steps ? "minus" : "plus"), label),
    );
  }
  return div({ class: "control" }, stepper(item, steps, set), aside(item, steps));
}

export function aside(item, steps, from = 0) {
  const price =
    item.kind === "counted" &&
    cost(item, steps) > 0n &&
    span({ class: "price" }, money(from ? item.totals[steps] - item.totals[from] : cost(item, steps)));
  return span({ class: "aside" }, price, !from && difference(item, steps));
}

export function fixButton(fix, item, props) {
  const onClick = () => {
    if (fix.picker) return show({ dialog: { kind: "picker", purpose: fix.picker, item } });
    change(fix.work, { say: gettext("Done."), item });
    // The button goes with its advice.
    if (isFocusLost())
      focusOn(`dialog[open] h2`, `[data-place="${item?.place}"] .name`, "#review-title", "#review");
  };
  return action({ class: "button small", onClick, ...props }, fix.label);
}

export function adviceNote({ tone, text, fixes, item, kind }) {
  return div(
    { class: `advice ${tone}`, key: `${kind}:${item?.place}` },
    icon(tone === "info" ? "info" : "warning"),
    div(
      null,
      p(null, text),
      fixes.map((fix) => fixButton(fix, item)),
    ),
  );
}

export const adviceFor = (item) =>
  app.reading.advice.filter((advice) => advice.item === item).map(adviceNote);
