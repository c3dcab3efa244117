// Opening and closing the dialog's element. While it is open, the rest of the page is inert.
import { announce, app } from "../store.js";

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

/**
 * For a `move` that ends the dialog. Ending the inertness restyles the whole page, which takes longer than the move.
 * So the move is painted first, and then the page gets back its focus, by `refocus`, and its voice.
 */
export function paintThenRelease(move, refocus) {
  const element = document.querySelector("#ballot dialog");
  const said = () => document.getElementById("announcer").textContent;
  const before = said();
  const release = () => {
    isHeld = false;
    if (app.ui.dialog) return;
    close(element);
    refocus();
    if (said() !== before) announce(said());
  };
  isHeld = true;
  requestAnimationFrame(() => requestAnimationFrame(release));
  move();
}
