import { dirname, resolve } from "node:path";
import * as z from "zod";
import { addressSchema, httpUrlSchema, numeric, wholeNumber } from "../chain/schemas.js";
import { InputError } from "../errors.js";
import { readJsonFile } from "./json-file.js";

const VERSION = 1;
const DEFAULT_FILE = "facetproof.json";
export const DEFAULT_DATA = ".facetproof";

const path = z.string().min(1, "expected a path");

/** Each setting is a field of the file, a variable (`FACETPROOF_LOG_LEVEL`) and a flag (`--log-level`). */
const SETTINGS = {
  data: path,
  rpc: httpUrlSchema,
  registry: addressSchema,
  ipfs: httpUrlSchema,
  confirmations: wholeNumber(1, 1000),
  maxFeeGwei: numeric(z.number("expected a positive number").positive()),
  keystore: path,
  passwordFile: path,
  as: z.string().min(1, "expected a dev account's name"),
  scannerKeystore: path,
  scannerPasswordFile: path,
  queue: z.url({ protocol: /^rediss?$/, error: "expected a URL that starts with redis:// or rediss://" }),
  threads: wholeNumber(1, 256),
  concurrency: wholeNumber(1, 4096),
  patience: wholeNumber(0, 86_400),
  poll: numeric(z.number("expected seconds, from 0.05 to 600").min(0.05).max(600)),
  metricsHost: z.string().min(1),
  metricsPort: wholeNumber(0, 65535),
  logLevel: z.enum(["trace", "debug", "info", "warn", "error", "fatal", "silent"]),
};
const PATHS = ["data", "keystore", "passwordFile", "scannerKeystore", "scannerPasswordFile"] as const;

const settingsSchema = z.object(SETTINGS).partial();
const fileSchema = z.strictObject({
  format: z.literal("facetproof-config").optional(),
  version: z.literal(VERSION).optional(),
  ...settingsSchema.shape,
});

export type Settings = z.output<typeof settingsSchema>;
export type Config = Settings & { readonly data: string };
export type Environment = Readonly<Record<string, string | undefined>>;

/** Flags override the environment, which overrides the file. `flags.config` names the file. */
export async function loadConfig(
  flags: Readonly<Record<string, unknown>> = {},
  environment: Environment = process.env,
): Promise<Config> {
  const file = typeof flags.config === "string" ? flags.config : environment.FACETPROOF_CONFIG || undefined;
  const fromFile = await fileSettings(file);
  const fromEnvironment = settingsFrom(variableOf, (key) => environment[variableOf(key)] || undefined);
  const fromFlags = settingsFrom(flagOf, (key) => flags[key]);
  dropOverriddenKeys(fromFile, fromEnvironment, fromFlags, environment);
  return { data: DEFAULT_DATA, ...fromFile, ...fromEnvironment, ...fromFlags };
}

/** Who signs is one choice with several spellings, so a higher source silences all of them in a lower one. */
function dropOverriddenKeys(
  fromFile: Settings,
  fromEnvironment: Settings,
  fromFlags: Settings,
  environment: Environment,
): void {
  if (environment.FACETPROOF_KEY) delete fromFile.keystore;
  if (environment.FACETPROOF_SCANNER_KEY) delete fromFile.scannerKeystore;
  if (environment.FACETPROOF_KEY || fromEnvironment.keystore || fromFlags.keystore) delete fromFile.as;
  if (fromFlags.keystore) delete fromEnvironment.as;
  if (environment.FACETPROOF_PASSWORD) delete fromFile.passwordFile;
  if (environment.FACETPROOF_SCANNER_PASSWORD) delete fromFile.scannerPasswordFile;
  if (fromFlags.as && fromFlags.keystore) throw new InputError("Give --as or --keystore, not both.");
}

/** Checks settings that a program passes, and reads neither the file nor the environment. */
export function checkSettings(settings: Settings): Config {
  const values: Readonly<Record<string, unknown>> = settings;
  return { data: DEFAULT_DATA, ...settingsFrom(String, (key) => values[key]) };
}

async function fileSettings(named: string | undefined): Promise<Settings> {
  const file = named ?? DEFAULT_FILE;
  const content = await readJsonFile(file, fileSchema, VERSION);
  if (content === undefined && named !== undefined) throw new InputError(`There is no configuration file ${named}.`);
  const settings = settingsSchema.parse(content ?? {});
  for (const key of PATHS) {
    const value = settings[key];
    if (value !== undefined) settings[key] = resolve(dirname(file), value);
  }
  return settings;
}

function settingsFrom(nameOf: (key: string) => string, read: (key: string) => unknown): Settings {
  const given = Object.keys(SETTINGS)
    .map((key) => [key, read(key)])
    .filter(([, value]) => value !== undefined);
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new InputError(`${nameOf(String(issue.path[0]))}: ${issue.message}.`);
}

function variableOf(key: string): string {
  return `FACETPROOF_${key.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}
