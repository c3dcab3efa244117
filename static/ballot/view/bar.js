// The bar that is always in view: the meter, "Not cast yet", and the one way forward.
import { cast } from "../casting.js";
import { clamp, sum } from "../model/round.js";
import { standingOf } from "../model/sentences.js";
import { gettext, money, ngettext, ratio } from "../model/words.js";
import { app } from "../store.js";
import { fixButton } from "./controls.js";
import { remember } from "./memory.js";
import { action, classes, icon, tags } from "./tags.js";

const { div, svg, rect, span, p, section, strong } = tags;

/** The money that is voted on: what is kept, what is added, and what is left or over. Obligations come before it. */
function gauge() {
  const { round, work, reading } = app;
  const { limit, wanted, spent, touched } = reading;
  const room = limit - round.obligations;
  const asked = (work.way === "pairs" ? spent : reading.asked) - round.obligations;
  const cut = (item) => item.totals[item.start] - item.totals[Math.min(item.start, wanted[item.place])];
  const kept = round.startMoney - sum(touched, cut);
  // Being over the limit shows, however small the excess.
  const scale = asked > room ? room + clamp(asked - room, room / 50n, asked) : room;
  const at = (amount) => 100 * ratio(amount, scale);
  const upTo = (amount, kind) => rect({ class: kind, width: `${at(amount)}%`, height: "100%" });
  const within = (amount) => (amount < room ? amount : room);
  return svg(
    { class: "gauge", "aria-hidden": "true" },
    asked > room && upTo(scale, "is-over"),
    upTo(within(asked), "is-added"),
    upTo(within(kept < asked ? kept : asked), "is-kept"),
    asked > room && rect({ class: "limit-mark", x: `${at(room)}%`, width: 2, height: "100%" }),
  );
}

export function meter({ offersFix = false } = {}) {
  const { round, work, reading, ui } = app;
  if (reading.limit === null) return null;
  const over = reading.advice.find(({ kind, tone }) => kind === "over" && tone === "warning");
  const fix = offersFix && (over ?? reading.advice.find(({ kind }) => kind === "unassigned"))?.fixes[0];
  const { change } = reading.outcome;
  const isPastCap = change !== null && change > round.changeCap;
  return div(
    {
      class: classes("meter", over && "is-short"),
      "data-spent": String(reading.spent),
      "aria-busy": String(!reading.isExact && !ui.isEstimate),
    },
    div(
      { class: "meter-words" },
      strong(null, over && icon("warning"), standingOf(work, reading)),
      fix
        ? fixButton(fix, null, { class: "link" })
        : !["pairs", "approval"].includes(work.way) &&
            span({ class: "limit" }, gettext("Limit: %(money)s", { money: money(reading.limit) })),
    ),
    gauge(),
    change !== null &&
      p(
        { class: classes("cap", isPastCap && "is-short") },
        isPastCap && icon("warning"),
        gettext("Moved: %(change)s of at most %(cap)s", {
          change: money(change),
          cap: money(round.changeCap),
        }),
      ),
    !reading.isExact &&
      ui.isEstimate &&
      p({ class: "cap" }, gettext("This is an estimate: the server has not checked it.")),
  );
}

function status() {
  if (app.attempt && !app.ui.isCasting) return span({ class: "badge error" }, gettext("Not confirmed"));
  return span(
    { class: "badge warning" },
    app.session.hasCast ? gettext("This one is not cast yet") : gettext("Not cast yet"),
  );
}

const hurry = (minutes) =>
  minutes &&
  ngettext("Voting closes within %(count)s minute.", "Voting closes within %(count)s minutes.", minutes);

function forward(onReview) {
  const { view, isCasting, isSettling } = app.ui;
  const button =
    view === "review"
      ? action(
          { key: "cast", id: "cast", class: "button primary", off: isCasting || isSettling, onClick: cast },
          icon("check"),
          isCasting ? gettext("Casting…") : gettext("Cast my ballot"),
        )
      : action(
          { key: "review", id: "review", class: "button primary", onClick: onReview },
          gettext("Review and cast"),
        );
  return div({ class: "forward" }, status(), button);
}

export function bar(onReview) {
  const { view, isCasting, isSettling } = app.ui;
  const facts = [view, isCasting, isSettling, app.attempt, app.session.hasCast];
  return section(
    { class: "bar", "aria-label": gettext("Your ballot") },
    p({ class: "hurry", role: "status" }, hurry(app.ui.minutesLeft)),
    div(
      { class: "wrap" },
      meter({ offersFix: view === "edit" }),
      remember("forward", facts, () => forward(onReview)),
    ),
  );
}
