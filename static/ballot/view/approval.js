// Ticking projects.
import * as approval from "../model/approval.js";
import { amount, wishSentence } from "../model/sentences.js";
import { gettext } from "../model/words.js";
import { app, changeState } from "../store.js";
import { adviceFor } from "./controls.js";
import { found, moreButton, nothingFound, pageOf } from "./finder.js";
import { heading, rememberItem } from "./item.js";
import { classes, tags } from "./tags.js";

const { section, ul, li, label, input, p } = tags;

function row(item) {
  const checked = approval.isTicked(app.state, item);
  return rememberItem("ticks", item, [checked], () => drawRow(item, checked));
}

function drawRow(item, checked) {
  const onChange = ({ target }) => {
    app.anchor = target.closest(".item");
    changeState(approval.toggle(app.state, item), {
      say: checked ? gettext("%(name)s is removed.", item) : wishSentence(item, item.steps),
      item,
    });
  };
  // The checkbox is the control; the rest of the card is only a larger target for it.
  const onClick = ({ target, currentTarget }) =>
    target.closest("button, label") || currentTarget.querySelector("input").click();
  return li(
    {
      key: item.place,
      class: classes("item tickable", checked && "is-ticked"),
      "data-place": item.place,
      onClick,
    },
    label(
      { class: "tick" },
      input({
        type: "checkbox",
        checked,
        "aria-label": item.name,
        "aria-describedby": `price-${item.place}`,
        onChange,
      }),
    ),
    heading(item),
    p({ class: "control price", id: `price-${item.place}` }, amount(item, item.steps)),
    adviceFor(item),
  );
}

export function approvalEditor() {
  const items = found(app.round.open);
  const shown = pageOf("approval", items);
  return section(
    { "aria-label": gettext("Projects") },
    ul({ class: "cards wall" }, shown.map(row)),
    !items.length && nothingFound(),
    moreButton("approval", items.length - shown.length),
  );
}
