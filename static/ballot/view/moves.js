// Moving a card between tiers, whether by dragging, by button or by key.
import { held, shownTiers, tierName } from "../model/sentences.js";
import * as tiers from "../model/tiers.js";
import { gettext } from "../model/words.js";
import { app, changeState } from "../store.js";

const ICONS = { [tiers.FIRST]: "up", [tiers.KEEP]: "equal", [tiers.SPARE]: "clock", [tiers.CUT]: "down" };

export const iconOf = (tier) => ICONS[tier] ?? "equal";
export const nameOf = (tier) => tierName(app.round, app.state, tier);
export const tierList = () => shownTiers(app.round, app.state);

export function moveCard(item, from, to, { steps, ...ui } = {}) {
  const state = tiers.move(app.state, item, from, to, steps);
  const piece = tiers.piecesOf(state, item).find(({ tier }) => tier === to);
  const name =
    piece && !item.isYesOrNo
      ? gettext("%(name)s (%(money)s)", { name: item.name, money: held(state, item, piece) })
      : item.name;
  changeState(state, {
    say: gettext("%(name)s is now in “%(tier)s”.", { name, tier: nameOf(to) }),
    item,
    lastMoved: item,
    ...ui,
  });
}

/** Scrolls to the item's card, in `tier` if it has one there, and returns it. */
export function revealCard(item, tier) {
  const selector = `.tier [data-place="${item.place}"]`;
  const card = document.querySelector(`[data-tier="${tier}"]${selector}`) ?? document.querySelector(selector);
  card?.scrollIntoView({ block: "nearest" });
  return card;
}

export function focusCard(item, tier) {
  (revealCard(item, tier)?.querySelector(".handle") ?? document.getElementById("review"))?.focus();
}

/** +1 for a key that means "lower", -1 for "higher", otherwise undefined. */
export function directionOf({ key }) {
  const onward = document.dir === "rtl" ? -1 : 1;
  return { ArrowUp: -1, ArrowDown: 1, ArrowLeft: -onward, ArrowRight: onward }[key];
}
