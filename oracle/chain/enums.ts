// The contracts' enumerations, each in the contracts' order.

export const ROLES = ["miner", "cutter", "laboratory", "dealer", "retailer", "registrar"] as const;
export type Role = (typeof ROLES)[number];

/** Numbered from 1. */
export const STATUSES = ["pending", "settled", "expired", "overturned"] as const;
export type Status = (typeof STATUSES)[number];

export function rolesOf(bits: bigint): Role[] {
  return ROLES.filter((_, bit) => (Number(bits) >> bit) & 1);
}

export function roleBits(roles: readonly Role[]): number {
  return roles.reduce((bits, role) => bits | (1 << ROLES.indexOf(role)), 0);
}
