// Where the money goes: a bar, and a tile for each part that also leads into its section.
import { partsWithin } from "../model/parts.js";
import { cost, sum } from "../model/round.js";
import { gettext, money, number, ratio, shortMoney, signedMoney } from "../model/words.js";
import { app, show } from "../store.js";
import { announceMatches, found } from "./finder.js";
import { remember } from "./memory.js";
import { action, classes, focusOn, icon, isFocusLost, tags } from "./tags.js";

const { section, div, h2, svg, rect, span, ul, li, bdi, p } = tags;
const SERIES = 8;

export const series = (index) => `series-${(index % SERIES) + 1}`;
// Past the palette, parts share its last, grey, colour.
const shade = (index) => series(Math.min(index, SERIES - 1));

export function partsOf(parent) {
  const { wanted, touched, outcome } = app.reading;
  const amounts =
    app.work.way === "pairs" && outcome
      ? app.round.open.map((item) => [item, outcome.paid[item.place]])
      : touched.map((item) => [item, cost(item, wanted[item.place])]);
  return partsWithin(app.round, parent, amounts, SERIES);
}

/** The whole budget is drawn against the limit, and a section against itself. */
function bar(parts, level, chosen) {
  const [spending, limit] = [sum(parts, ({ asked }) => asked), level ? 0n : (app.reading.limit ?? 0n)];
  const total = spending > limit ? spending : limit;
  // To a fraction of a pixel, so that a small change leaves most pieces as they are.
  const at = (money) => Math.round(2000 * ratio(money, total)) / 20;
  // Grey neighbours are one piece. Many thin ones would be all gap, and look like money left over.
  const pieces = [];
  parts.forEach((each, index) => {
    const look = classes(shade(index), chosen && each.section !== chosen && "is-dim");
    const { to: end = 0n, look: last } = pieces.at(-1) ?? {};
    if (look !== last) pieces.push({ look, from: end, to: end });
    pieces.at(-1).to += each.asked;
  });
  const piece = ({ look, from, to }) =>
    rect({ class: look, x: `${at(from)}%`, width: `${at(to) - at(from)}%`, height: "100%" });
  return svg({ class: "split-bar", "aria-hidden": "true" }, pieces.map(piece));
}

function go(target) {
  show({ section: target, dialog: null, query: "", shown: {}, standIns: [], lastMoved: null });
  announceMatches(found(app.round.open).length);
  if (isFocusLost()) focusOn("#picture-title");
}

function tile(each, index, level, chosen) {
  const content = [
    span({ class: "tile-name" }, bdi(null, each.name)),
    span(
      { class: "tile-money" },
      span({ title: money(each.asked) }, shortMoney(each.asked)),
      each.gap !== 0n &&
        app.round.hasLastYear &&
        span(
          { class: classes("difference", each.gap > 0n ? "is-up" : "is-down") },
          bdi(null, signedMoney(each.gap)),
        ),
    ),
  ];
  const props = { class: `tile ${shade(index)}` };
  const isChosen = each.section === chosen;
  const onClick = () => go(isChosen ? level : each.section);
  return li(
    { key: each.section?.id ?? each.items[0].place },
    each.section
      ? action({ ...props, "aria-pressed": String(isChosen), onClick }, content)
      : div(props, content),
  );
}

/** The section whose parts are shown, and the chosen one. One with none inside it is shown among its neighbours. */
function focusOfPicture() {
  const chosen = app.ui.query.trim() ? null : app.ui.section;
  const isLeaf = chosen && !partsOf(chosen).some((each) => each.section);
  return { chosen, level: isLeaf ? parentOf(chosen) : chosen };
}

const parentOf = (section) => section.path.at(-2) ?? null;

export function sectionsSheet({ canBrowse }) {
  const { chosen, level } = canBrowse ? focusOfPicture() : {};
  const tiles = shownParts(level, canBrowse).map((each, index) => tile(each, index, level, chosen));
  return {
    title: level ? bdi(null, level.name) : gettext("Where the money goes"),
    body: ul({ class: "tile-list plain" }, tiles),
  };
}

const shownParts = (level, canBrowse) =>
  partsOf(level).map((each) => (canBrowse ? each : { ...each, section: undefined }));

function head(level, chosen, count, hasSections, canBrowse) {
  const above = chosen && parentOf(chosen);
  const seeAll = {
    class: classes("link", count <= SERIES && "phone-only"),
    "aria-haspopup": "dialog",
    onClick: () => show({ dialog: { kind: "sections", canBrowse } }),
  };
  return div(
    { class: "picture-head" },
    h2(
      { id: "picture-title", tabindex: -1 },
      level ? bdi(null, level.name) : gettext("Where the money goes"),
    ),
    chosen &&
      action(
        { class: "link", onClick: () => go(above) },
        icon("back"),
        above ? bdi(null, above.name) : gettext("All sections"),
      ),
    !chosen && hasSections && p(null, gettext("Choose a section to see its items")),
    count > 2 && action(seeAll, gettext("See all %(number)s", { number: number(count) })),
  );
}

export function picture({ canBrowse }) {
  const { chosen, level } = canBrowse ? focusOfPicture() : {};
  const parts = shownParts(level, canBrowse);
  const tiles = parts.map(
    (each, index) =>
      (index < SERIES - 1 || parts.length === SERIES || (chosen && each.section === chosen)) &&
      remember(
        `tile ${index}`,
        [each.items[0], each.name, each.section, each.asked, each.gap, level, chosen],
        () => tile(each, index, level, chosen),
      ),
  );
  const hasSections = parts.some((each) => each.section);
  const facts = [level, chosen, parts.length, hasSections, canBrowse];
  return section(
    { class: "picture", "aria-labelledby": "picture-title" },
    remember("picture head", facts, () => head(...facts)),
    bar(parts, level, chosen === level ? null : chosen),
    parts.length
      ? ul(
          {
            class: "tiles plain",
            tabindex: hasSections ? undefined : 0,
            "aria-labelledby": "picture-title",
            ref: revealChosen,
          },
          tiles,
        )
      : p({ class: "muted small" }, gettext("What you choose will show here.")),
  );
}

// On a phone the tiles scroll sideways. Only a new choice moves them.
function revealChosen(list) {
  if (!list || list.chosen === app.ui.section) return;
  list.chosen = app.ui.section;
  const tile = list.querySelector("[aria-pressed=true]") ?? list.firstElementChild;
  const middle = (element) => element.getBoundingClientRect().x + element.offsetWidth / 2;
  if (list.isConnected) list.scrollBy(middle(tile) - middle(list), 0);
}
