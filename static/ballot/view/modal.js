// Opening and closing the dialog's element. While it is open, the rest of the page is inert.
import { announceUnsaid, app } from "../store.js";

let shown = null;
let isHeld = false;

function close(element) {
  document.documentElement.classList.remove("has-sheet");
  element.close();
}

/** A `ref` that keeps the element in step with `app.ui.dialog`. */
export function sync(element) {
  const wanted = app.ui.dialog;
  if (!element || wanted === shown) return;
  shown = wanted;
  if (!wanted) return isHeld || close(element);
  document.documentElement.classList.add("has-sheet");
  if (!element.open) element.showModal();
  element.querySelector(".sheet-body").scrollTop = 0;
  (element.querySelector("[data-first]") ?? element.querySelector("h2")).focus();
}

/** For a key that went down while nothing had the focus. The browser hands on Tab and Enter by itself. */
function handToFocus(event) {
  const { key } = event;
  const focused = document.activeElement;
  const isUsed = !focused.dispatchEvent(new KeyboardEvent("keydown", { key, cancelable: true }));
  if (isUsed || key === " ") event.preventDefault();
  if (key === " ") focused.click();
}

/**
 * For a `move` that ends the dialog. Ending the inertness restyles the whole page, which takes longer than the move.
 * So the move is painted first, and then the page gets back its focus, by `refocus`, and its voice.
 * A key does not wait for the paint.
 */
export function paintThenRelease(move, refocus) {
  const element = document.querySelector("#ballot dialog");
  const hold = new AbortController();
  const release = () => {
    if (hold.signal.aborted) return;
    hold.abort();
    isHeld = false;
    if (app.ui.dialog) return;
    close(element);
    refocus();
    announceUnsaid();
  };
  const onKeyDown = (event) => {
    release();
    handToFocus(event);
  };
  isHeld = true;
  addEventListener("keydown", onKeyDown, { capture: true, signal: hold.signal });
  requestAnimationFrame(() => requestAnimationFrame(release));
  move();
}
