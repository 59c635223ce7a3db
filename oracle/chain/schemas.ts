import { getAddress, isAddress } from "ethers";
import * as z from "zod";

/** The contracts' limits on the committee, and on a label, an origin, a name or a CID. */
export const MAX_SEATS = 64;
export const MAX_TEXT_BYTES = 256;

export const addressSchema = z
  .string()
  .refine((text) => text.startsWith("0x") && isAddress(text), "expected 0x and 40 hex digits with a valid checksum")
  .transform((text) => getAddress(text));

export const httpUrlSchema = z.url({
  protocol: /^https?$/,
  error: "expected a URL that starts with http:// or https://",
});

/** A number from a JSON file, or its decimal text from a flag or the environment. A blank is not zero. */
export function numeric(schema: z.ZodNumber) {
  const fromText = (value: unknown) =>
    typeof value === "string" && /^-?\d*\.?\d+$/.test(value) ? Number(value) : value;
  return z.preprocess(fromText, schema);
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER) {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  return numeric(z.number(`expected a whole number ${range}`).int().min(least).max(most));
}
