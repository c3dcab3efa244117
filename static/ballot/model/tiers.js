// Voting by tiers. A state is {order: [tier], placed: {place: {tier: steps}}}, and holds only what was changed.
// Steps are numbered from the top tier down, as the count numbers copies.
import { clamp } from "./round.js";

export const [FIRST, KEEP, SPARE, CUT] = ["first", "keep", "spare", "cut"];
export const STANDARD = [FIRST, KEEP, SPARE, CUT];
export const MOST_TIERS = 12;

export const start = () => ({ order: STANDARD, placed: {} });

const rank = (state, tier) => state.order.indexOf(tier);
const isWanted = (state, tier) => rank(state, tier) <= rank(state, KEEP);
const total = (pieces) => pieces.at(-1)?.to ?? 0;

const countsOf = (state, item) => state.placed[item.place] ?? (item.start ? { [KEEP]: item.start } : {});

/** The item's steps that stand on cards, from the top. Its other steps follow unseen, in `tailTier`. */
export function piecesOf(state, item) {
  const counts = countsOf(state, item);
  let to = 0;
  return state.order
    .filter((tier) => counts[tier])
    .map((tier) => ({ tier, from: to, to: (to += counts[tier]) }));
}

// Were they left above a cut, the unasked-for steps would take the numbers of the cut ones.
function tailTier(state, pieces) {
  const last = pieces.at(-1)?.tier ?? SPARE;
  return rank(state, last) > rank(state, SPARE) ? last : SPARE;
}

export const homeOf = (item) => (item.lastYear || item.start ? KEEP : SPARE);

/** Every open item has at least one card. */
export function cardsOf(state, item) {
  const pieces = piecesOf(state, item);
  return pieces.length ? pieces : [{ tier: homeOf(item), from: 0, to: 0 }];
}

export const wantedOf = (state, item) =>
  total(piecesOf(state, item).filter(({ tier }) => isWanted(state, tier)));

function withCounts(state, item, given) {
  const counts = Object.fromEntries(Object.entries(given).filter(([, steps]) => steps > 0));
  const pieces = piecesOf({ ...state, placed: { [item.place]: counts } }, item);
  // New steps that end in the spare tier are there anyway.
  if (pieces.at(-1)?.tier === SPARE) {
    counts[SPARE] = Math.min(counts[SPARE], item.start - pieces.at(-1).from);
    if (counts[SPARE] <= 0) delete counts[SPARE];
  }
  const isAsLastYear =
    Object.keys(counts).every((tier) => tier === KEEP) && (counts[KEEP] ?? 0) === item.start;
  const rest = without(state, item);
  return isAsLastYear ? rest : { ...rest, placed: { ...rest.placed, [item.place]: counts } };
}

export function without(state, item) {
  const { [item.place]: _, ...placed } = state.placed;
  return { ...state, placed };
}

export const touched = (round, state) =>
  Object.keys(state.placed)
    .map((place) => round.items[place])
    .filter((item) => item?.steps && !item.withdrawn)
    .sort((a, b) => a.turn - b.turn);

/** Asks for `steps` of an item, in the tiers where that has its effect. */
export function setWanted(state, item, steps) {
  const [target, now] = [clamp(steps, 0, item.steps), wantedOf(state, item)];
  if (target === now) return state;
  const counts = { ...countsOf(state, item) };
  const pieces = piecesOf(state, item);
  const wanted = pieces.filter(({ tier }) => isWanted(state, tier));
  if (target > now) {
    for (const { tier, from, to } of pieces.slice(wanted.length)) counts[tier] = to - clamp(target, from, to);
    const last = wanted.at(-1)?.tier ?? KEEP;
    counts[last] = (counts[last] ?? 0) + target - now;
    // Among last year's steps a new one only ties, and ties go to last year. So they all move up.
    if (target > item.start && last === KEEP) {
      const above = wanted.at(-2)?.tier ?? FIRST;
      [counts[above], counts[KEEP]] = [(counts[above] ?? 0) + counts[KEEP], 0];
    }
    return withCounts(state, item, counts);
  }
  for (const { tier, from, to } of wanted) counts[tier] = clamp(target, from, to) - from;
  if (now > item.start && target <= item.start && wanted.length === 1) {
    counts[wanted[0].tier] = 0;
    counts[KEEP] = target;
  }
  counts[CUT] = (counts[CUT] ?? 0) + Math.max(0, Math.min(now, item.start) - target);
  return withCounts(state, item, counts);
}

/** Moves `steps` of a card, or all of it. A card with none takes one step up, or every step down. */
export function move(state, item, from, to, steps = Infinity) {
  if (from === to) return state;
  const counts = { ...countsOf(state, item) };
  const held = counts[from] ?? 0;
  const fresh = rank(state, to) < rank(state, SPARE) ? 1 : item.steps;
  const moved = held ? Math.min(held, steps) : Math.min(fresh, item.steps - total(piecesOf(state, item)));
  return withCounts(state, item, {
    ...counts,
    [from]: Math.max(0, held - moved),
    [to]: (counts[to] ?? 0) + moved,
  });
}

export function addTier(state, below) {
  let number = 1;
  while (state.order.includes(`own${number}`)) number++;
  const at = rank(state, below) + 1;
  return { ...state, order: [...state.order.slice(0, at), `own${number}`, ...state.order.slice(at)] };
}

/** Its cards join the tier above. */
export function removeTier(round, state, tier) {
  const above = state.order[rank(state, tier) - 1];
  const inside = touched(round, state).filter((item) => countsOf(state, item)[tier]);
  const emptied = inside.reduce((next, item) => move(next, item, tier, above), state);
  return { ...emptied, order: state.order.filter((other) => other !== tier) };
}

export function encode(round, state) {
  const tiers = state.order.map(() => []);
  for (const item of touched(round, state)) {
    const pieces = piecesOf(state, item);
    const tail = tailTier(state, pieces);
    for (const { tier, from, to } of pieces) {
      const end = tier === tail && tier !== SPARE ? item.steps : to;
      tiers[rank(state, tier)].push([item.id, BigInt(end - from) + (from ? 0n : item.minimum)]);
    }
  }
  return { tiers: tiers.map(Object.fromEntries), kept: rank(state, KEEP), rest: rank(state, SPARE) };
}

/** Whether some new step of the item stands among last year's, where it loses every tie. */
export const onlyTies = (state, item) =>
  piecesOf(state, item).some(({ tier, to }) => tier === KEEP && to > item.start);

/** Whether the voter put some of last year's steps below everything new. */
export const isCut = (state, item) =>
  piecesOf(state, item).some(({ tier, from }) => from < item.start && rank(state, tier) > rank(state, SPARE));
