import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { OUTCOMES } from "../../evidence/report.js";
import { metricIn } from "../monitor.js";

const SECONDS = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600];

export type OracleMetrics = ReturnType<typeof oracleMetrics>;

export function oracleMetrics() {
  const registry = new Registry();
  const reports = new Counter({
    ...metricIn(registry, "reports_total", "Reports that this node has posted."),
    labelNames: ["outcome"],
  });
  for (const outcome of OUTCOMES) reports.inc({ outcome }, 0);
  return {
    registry,
    reports,
    pending: new Gauge(metricIn(registry, "pending_requests", "Pending requests that this node knows of.")),
    block: new Gauge(metricIn(registry, "block_number", "The newest confirmed block that this node has read.")),
    balance: new Gauge(metricIn(registry, "balance_ether", "What this node's account has left for gas.")),
    expired: new Counter(metricIn(registry, "expired_total", "Requests that this node has expired.")),
    votes: new Counter({
      ...metricIn(registry, "appeal_votes_total", "Votes that this node has cast on appeals."),
      labelNames: ["vote"],
    }),
    retries: new Counter({
      ...metricIn(registry, "retries_total", "Attempts that failed, by the part at fault."),
      labelNames: ["part"],
    }),
    latency: new Histogram({
      ...metricIn(
        registry,
        "report_latency_seconds",
        "From first seeing a request until this node's report is confirmed.",
      ),
      buckets: SECONDS,
    }),
    matching: new Histogram({
      ...metricIn(registry, "match_seconds", "From handing a task to the queue until its finding is checked."),
      buckets: SECONDS,
    }),
  };
}
