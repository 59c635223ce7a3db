import { mkdirSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { Argument, Command } from "commander";
import * as z from "zod";

const PARTS = [
  "speed",
  "paper",
  "accuracy",
  "pairs",
  "enrolment",
  "lookup",
  "history",
  "hollow",
  "contains",
  "load",
] as const;
/** These take long, and need Anvil. */
const ON_REQUEST = ["growth", "soak"] as const;

const flagsSchema = z.object({
  quick: z.boolean().default(false),
  out: z.string(),
  reference: z.array(z.string()).default([]),
  pairs: z.array(z.string()).default([]),
  requests: z.coerce.number().int().min(100).max(1_000_000).optional(),
  minutes: z.coerce.number().positive().optional(),
  keep: z.string().optional(),
  data: z.string().optional(),
});

interface Part {
  run(options: {
    quick: boolean;
    outDir: string;
    references: readonly string[];
    pairs: readonly string[];
    requests?: number;
    minutes?: number;
    keep?: string;
    data?: string;
  }): Promise<string>;
}

const program = new Command("npm run bench --")
  .description("Measures Facetproof on this machine, and prints Markdown tables.")
  .addArgument(
    new Argument("[parts...]", "the parts to run (default: all but growth and soak)").choices([
      ...PARTS,
      ...ON_REQUEST,
    ]),
  )
  .option("--quick", "small sizes, to see that the benchmark runs")
  .option("--out <folder>", "where the tables and plots are written", "bench-results")
  .option(
    "--reference <files...>",
    "stones in place of simulated ones: for speed, or for contains a parent and its children",
  )
  .option("--pairs <files...>", "real measurements for the pairs part: a reference, its scan, the next reference...")
  .option("--requests <count>", "how many requests soak makes (default: 100000), or load in its burst (default: 1000)")
  .option("--minutes <count>", "for soak: when to stop making requests (default: 180)")
  .option("--keep <folder>", "for soak: a new folder in which to leave the chain and the evidence")
  .option("--data <folder>", "for history: a running deployment to measure, in place of a simulated one")
  .parse();

const { quick, out, reference, ...others } = flagsSchema.parse(program.opts());
mkdirSync(out, { recursive: true });
const memoryGiB = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${memoryGiB} GiB, Node ${process.version}\n`);
for (const name of program.args.length > 0 ? program.args : PARTS) {
  const part = (await import(`./${name}.js`)) as Part;
  const tables = await part.run({ quick, outDir: out, references: reference, ...others });
  writeFileSync(join(out, `${name}.md`), `${tables}\n`);
  console.log(`## ${name}\n\n${tables}\n`);
}
