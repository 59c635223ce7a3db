export const MILLIMETRES_IN = { mm: 1, um: 0.001, cm: 10, m: 1000, in: 25.4 } as const;

export type Units = keyof typeof MILLIMETRES_IN;

export const UNITS = Object.keys(MILLIMETRES_IN) as Units[];
