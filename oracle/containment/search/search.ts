/** The largest placement that a budget finds: many rough starts, of which fewer and fewer are followed more closely. */
import { type Random, seededRandom } from "../../geometry/random.js";
import { norm, subtract } from "../../geometry/vector.js";
import type { Body } from "../body.js";
import { type Feelers, inflate, type Layout, type Seat } from "./inflate.js";
import { type Arrangement, polish } from "./polish.js";
import { probesOf } from "./probes.js";
import { Walls } from "./walls.js";

type Candidate = Layout & { readonly promise: number };

/** Each heat takes the best of the one before, with more probes and less pressure. */
const HEATS = [
  { entrants: 120, probes: 60, pressure: 0.08, evaluations: 40 },
  { entrants: 30, probes: 240, pressure: 0.04, evaluations: 50 },
  { entrants: 6, probes: 500, pressure: 0.02, evaluations: 40, isExact: true },
];
const START = { work: 2e6, probes: 40, pressure: 0.3, evaluations: 25 };
const FINAL = { entrants: 2, probes: 500 };
/** Several children are seldom all turned well by chance, so the best layouts are given new turns, one at a time. */
const BREEDING = { generations: 2, elite: 12 };
/** Layouts this close, in shares of the scale and of a child's size, count as one. */
const ALIKE = { scale: 0.01, centre: 0.05 };
/** The share of the parent that the children fill at the start. */
const FIRST_YIELD = 0.3;

export class Search {
  readonly #parent: Body;
  readonly #children: readonly Body[];
  readonly #walls: Walls;
  readonly #random: Random = seededRandom(1);
  readonly #feelers = new Map<number, Feelers[]>();

  constructor(parent: Body, children: readonly Body[]) {
    this.#parent = parent;
    this.#children = children;
    this.#walls = new Walls(parent);
  }

  get work(): number {
    return Math.round(this.#walls.work);
  }

  /** The best few of one round, the best first. Each round has new starts. */
  round(): Arrangement[] {
    const count = this.#children.length;
    let field = this.#starts(() => this.#scattered());
    for (let generation = 0; count > 1 && generation < BREEDING.generations; generation++) {
      const elite = this.#heat(field, HEATS[0]).slice(0, BREEDING.elite);
      field = [...elite, ...this.#starts(() => this.#reseated(elite[this.#random.integer(elite.length)]))];
    }
    for (const heat of HEATS) field = this.#heat(field, heat);
    return this.#distinct(field, FINAL.entrants)
      .map((layout) => polish(this.#parent, this.#walls, this.#feelersOf(FINAL.probes), layout))
      .sort((a, b) => b.fit.scale - a.fit.scale);
  }

  #starts(draw: () => Layout): Candidate[] {
    const field: Candidate[] = [];
    for (const end = this.work + START.work; this.work < end; ) {
      field.push(inflate(this.#walls, this.#feelersOf(START.probes), draw(), START));
    }
    return ranked(field);
  }

  #heat(field: readonly Candidate[], heat: (typeof HEATS)[number]): Candidate[] {
    const entrants = this.#distinct(field, Math.ceil(heat.entrants / Math.max(1, this.#children.length / 2)));
    return ranked(entrants.map((layout) => inflate(this.#walls, this.#feelersOf(heat.probes), layout, heat)));
  }

  /** The best layouts that differ. A symmetric stone finds one place in many turns, which would crowd out the others. */
  #distinct(field: readonly Candidate[], count: number): Candidate[] {
    const isLike = (one: Candidate, other: Candidate) =>
      Math.abs(one.promise - other.promise) < ALIKE.scale * one.scale &&
      one.seats.every(
        ({ centre }, at) =>
          norm(subtract(centre, other.seats[at].centre)) < ALIKE.centre * one.scale * this.#children[at].size,
      );
    const kept: Candidate[] = [];
    for (const candidate of field) {
      if (kept.length < count && !kept.some((other) => isLike(other, candidate))) kept.push(candidate);
    }
    return kept;
  }

  #feelersOf(count: number): Feelers[] {
    const feelers =
      this.#feelers.get(count) ??
      this.#children.map((body) => ({ body, probes: probesOf(body, count, this.#parent.isHollow) }));
    this.#feelers.set(count, feelers);
    return feelers;
  }

  #scattered(): Layout {
    const volume = this.#children.reduce((sum, child) => sum + child.volume, 0);
    const longest = Math.max(...this.#children.map(({ radius }) => radius));
    const scale = Math.min(cubeRoot((FIRST_YIELD * this.#parent.volume) / volume), this.#parent.radius / longest);
    const seats = this.#children.map(({ size }) =>
      this.#seat(this.#walls.pointInside(this.#random, 0.5 * Math.min(scale * size, this.#parent.size))),
    );
    return { scale, seats, planes: new Map() };
  }

  /** One child is turned afresh where it lies, or changes places with another. */
  #reseated({ scale, seats, planes }: Layout): Layout {
    const [one, other] = [this.#random.integer(seats.length), this.#random.integer(2 * seats.length)];
    if (other >= seats.length || other === one)
      return { scale, seats: seats.with(one, this.#seat(seats[one].centre)), planes };
    const swapped = seats.with(one, this.#seat(seats[other].centre)).with(other, this.#seat(seats[one].centre));
    return { scale, seats: swapped, planes: new Map() };
  }

  #seat(centre: readonly number[]): Seat {
    return { centre, quaternion: [0, 1, 2, 3].map(() => this.#random.normal()) };
  }
}

function ranked(field: Candidate[]): Candidate[] {
  return field.sort((a, b) => b.promise - a.promise);
}

/** To six digits, by square roots alone, which are the same everywhere: 1/3 = 1/4 + 1/16 + 1/64 + ... */
function cubeRoot(value: number): number {
  let root = 1;
  for (let step = 0; step < 12; step++) root = Math.sqrt(Math.sqrt(root * value));
  return root;
}
