// The page as a whole: the guidance, the way of voting, and the review.
import { changesOf } from "../model/sentences.js";
import { gettext, number } from "../model/words.js";
import { app, show, undo } from "../store.js";
import { bar } from "./bar.js";
import { adviceNote } from "./controls.js";
import { backToSearch, pageSearch } from "./finder.js";
import { limitPanel } from "./limit.js";
import { picture } from "./picture.js";
import { review } from "./review.js";
import { sheet } from "./sheet.js";
import { action, focusOn, icon, iconAction, tags } from "./tags.js";
import { EDITORS } from "./ways.js";

const { div, p, span, strong, a } = tags;

const DOUBLE_TAP_MS = 600;
let scrolled = 0;

export function enter(view) {
  if (view === "review") scrolled = scrollY;
  show({ view, dialog: null, standIns: [] });
  const isQuick = view === "review" && app.session.purpose === "paper";
  scrollTo(0, view === "review" ? 0 : scrolled);
  document
    .getElementById(isQuick ? "cast" : view === "review" ? "review-title" : "review")
    .focus({ preventScroll: true });
}

// The review has its own place in the history, so that a phone's Back button returns to the ballot.
function toReview({ detail: clicks }) {
  // "Cast" appears under the finger, so a double tap would cast unread.
  app.ui.isSettling = clicks > 0;
  if (clicks) setTimeout(() => show({ isSettling: false }), DOUBLE_TAP_MS);
  history.pushState({ view: "review", isPushed: true }, "");
  enter("review");
}

function toBallot() {
  if (history.state?.isPushed) return history.back();
  history.replaceState({ view: "edit" }, "");
  enter("edit");
}

function tools(canBrowse) {
  const count = changesOf(app.round, app.work).length;
  return div(
    { class: "tools" },
    canBrowse && pageSearch(),
    action(
      {
        id: "changes",
        class: "button small",
        "aria-haspopup": "dialog",
        onClick: () => show({ dialog: { kind: "changes" } }),
      },
      gettext("Your changes"),
      " ",
      span({ class: "count" }, number(count)),
    ),
    iconAction("undo", gettext("Undo"), { id: "undo", off: !app.past.length, onClick: undo }),
  );
}

function otherWays() {
  const onClick = () => show({ dialog: { kind: "ways" } });
  return action(
    { id: "ways", class: "link", "aria-haspopup": "dialog", onClick },
    gettext("Other ways to vote"),
  );
}

let lastCards;

/** The sheet for choosing what to cut or pay for has cards of its own. Those behind it wait until it closes. */
function cards(view) {
  const { kind, choose } = app.ui.dialog ?? {};
  if (kind !== "picker" || choose) lastCards = div({ key: app.work.way, onKeyDown: backToSearch }, view());
  return lastCards;
}

function editor() {
  const { view, guide, canBrowse = false } = EDITORS[app.work.way];
  const [what, how] = guide(app.round);
  const isClerk = app.session.purpose === "paper";
  const advice = app.reading.advice.filter(({ kind }) => kind === "cap");
  const skip = (event) => {
    event.preventDefault();
    focusOn("#review");
  };
  return div(
    null,
    p(
      { class: "guide" },
      !isClerk && [strong(null, what), " ", how, " "],
      app.round.ways.length > 1 && otherWays(),
    ),
    a({ class: "skip-ahead", href: "#review", onClick: skip }, gettext("Skip to casting")),
    app.ui.wasRestored &&
      p(
        { class: "advice info" },
        icon("info"),
        gettext("Your unfinished ballot is back as you left it. It is not cast yet."),
      ),
    limitPanel(),
    !isClerk && picture({ canBrowse }),
    tools(canBrowse),
    advice.map(adviceNote),
    cards(view),
  );
}

export function page() {
  return [
    div({ key: app.ui.view }, app.ui.view === "review" ? review(toBallot) : editor()),
    bar(toReview),
    sheet(),
  ];
}
