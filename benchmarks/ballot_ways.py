"""A move's repaint on the rest of the 700-item ballot: longer pages, a sheet, and the other ways of voting."""

import argparse
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from benchmarks.ballot_page import SCREENS, is_quick_enough, open_round, slow_down, summary
from benchmarks.election_day.site import running_site
from tests.support.browser import launch

# From the press until its frame is painted.
PRESS = """async (control) => {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  control.scrollIntoView({ block: "center" });
  await painted();
  const draft = () => Object.values(localStorage).join();
  const [before, started] = [draft(), performance.now()];
  control.click();
  await painted();
  const took = performance.now() - started;
  return draft() === before ? null : took;
}"""
CLICK = "(control) => control.click()"


def in_turn(page: Page, *selectors: str) -> Iterator[Locator]:
    for number in range(sys.maxsize):
        controls = page.locator(selectors[number % len(selectors)])
        yield controls.nth(number % controls.count())


def amounts(page: Page, within: str, *others: str) -> Iterator[Locator]:
    buttons = f"{within} .stepper button:not([aria-disabled])"
    return in_turn(page, f"{buttons}:first-child", f"{buttons}:last-child", *others)


def add_items(page: Page, opener: str, count: int) -> None:
    page.click(opener)
    for number in range(count):
        page.locator("dialog .quick").nth(number).evaluate(CLICK)
    page.keyboard.press("Escape")


def kept_cards(page: Page) -> Iterator[Locator]:
    return amounts(page, "[data-tier=keep] .item:not(.stand-in)")


def long_page(page: Page) -> Iterator[Locator]:
    for _ in range(3):
        page.click("[data-tier=keep] .more")
    return kept_cards(page)


def choosing_cuts(page: Page) -> Iterator[Locator]:
    page.locator("[data-tier=spare] .quick").first.click()
    page.click(".bar .meter .link")
    return amounts(page, "dialog")


def ordered_list(page: Page) -> Iterator[Locator]:
    add_items(page, "#add", 20)
    return amounts(page, ".ranked", ".row-tools button:not([aria-disabled])")


def pie(page: Page) -> Iterator[Locator]:
    add_items(page, "#add-0", 12)
    return amounts(page, ".slice")


def pairs(page: Page) -> Iterator[Locator]:
    # The first ten items go before later ones, so no pair closes a circle.
    for number in range(sys.maxsize):
        for side, place in (("above", number % 10), ("below", 10 + number // 10)):
            page.locator(f"#pair-{side}").evaluate(CLICK)
            page.locator("dialog .quick").nth(place).evaluate(CLICK)
        yield page.locator(".editor > .button")


def ticks(page: Page) -> Iterator[Locator]:
    return in_turn(page, ".tick input")


@dataclass(frozen=True)
class Scene:
    name: str
    way: str
    controls: Callable[[Page], Iterator[Locator]]
    has_sections: bool = True


SCENES = [
    Scene("tiers, 114 cards shown", "tiers", long_page),
    Scene("tiers, no sections", "tiers", kept_cards, has_sections=False),
    Scene("choosing what to cut", "tiers", choosing_cuts),
    Scene("a list of 20", "list", ordered_list),
    Scene("a pie of 12", "pies", pie),
    Scene("pairs", "pairs", pairs),
    Scene("ticks", "approval", ticks),
]


def measure(browser: Browser, link: str, scene: Scene, screen: str, moves: int) -> bool:
    with browser.new_context(locale="pl", **SCREENS[screen]) as context:
        page = context.new_page()
        page.goto(link)
        page.wait_for_selector("#review")
        controls = scene.controls(page)
        slow_down(page)
        timed = [control.evaluate(PRESS) for control in islice(controls, moves)]
    times = sorted(time for time in timed if time is not None)
    print(f"{scene.name}, {screen}: {summary(times)}")
    return is_quick_enough(times)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="12 moves in each scene instead of 30")
    moves = 12 if parser.parse_args().quick else 30
    with running_site(1):
        links = [os.environ["SITE_URL"] + open_round(each.way, each.has_sections) for each in SCENES]
        with sync_playwright() as playwright, launch(playwright) as browser:
            met = [
                measure(browser, link, scene, screen, moves)
                for link, scene in zip(links, SCENES, strict=True)
                for screen in SCREENS
            ]
    print("Targets met." if all(met) else "A target was missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
