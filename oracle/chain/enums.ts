// The contracts' enumerations, each in the contracts' order.

export const ROLES = ["miner", "cutter", "laboratory", "dealer", "retailer", "registrar"] as const;
export type Role = (typeof ROLES)[number];

/** Numbered from 1. */
export const STATUSES = ["pending", "settled", "expired", "overturned"] as const;
export type Status = (typeof STATUSES)[number];

export const ACTIONS = ["registered", "offered", "withdrawn", "taken", "flagged", "cleared", "cut"] as const;
export type Action = (typeof ACTIONS)[number];

/** Why a stone changed hands. Numbered from 1. */
export const BASES = ["accept", "altered", "undone", "recovery"] as const;
export type Basis = (typeof BASES)[number];

/** How far an accept can be relied on. */
export const STANDINGS = ["none", "disputable", "final", "discredited", "void", "disproven"] as const;

/** Numbered from 1. */
export const RULINGS = ["open", "upheld", "replaced", "void", "lapsed"] as const;
export type Ruling = (typeof RULINGS)[number];

export function rolesOf(bits: bigint): Role[] {
  return ROLES.filter((_, bit) => (Number(bits) >> bit) & 1);
}

export function roleBits(roles: readonly Role[]): number {
  return roles.reduce((bits, role) => bits | (1 << ROLES.indexOf(role)), 0);
}
