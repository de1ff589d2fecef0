/** Prometheus's text format. Every label's value is one of our own words, so callers can add no series. */

const BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, Number.POSITIVE_INFINITY];

class Family {
  readonly #name: string;
  readonly #head: string;
  readonly #samples = new Map<string, number>();

  constructor(name: string, type: string, help: string, labelsAtZero: readonly string[] = []) {
    this.#name = `xacml4g_${name}`;
    this.#head = `# HELP ${this.#name} ${help}\n# TYPE ${this.#name} ${type}\n`;
    for (const labels of labelsAtZero) this.add(`{${labels}}`, 0);
  }

  /** `series` is what follows the family's name. */
  add(series: string, amount = 1): void {
    this.#samples.set(series, (this.#samples.get(series) ?? 0) + amount);
  }

  toString(): string {
    return this.#head + Array.from(this.#samples, ([series, value]) => `${this.#name}${series} ${value}\n`).join('');
  }
}

const labelled = (name: string, ...values: string[]): string[] => values.map((value) => `${name}="${value}"`);

export class Metrics {
  readonly #decisions = new Family(
    'decisions_total',
    'counter',
    'Decisions given.',
    labelled('decision', 'Permit', 'Deny', 'NotApplicable', 'Indeterminate'),
  );
  readonly #degraded = new Family(
    'degraded_decisions_total',
    'counter',
    'Decisions during which the graph or a provider failed.',
    labelled('cause', 'unavailable', 'unresolved'),
  );
  readonly #reloads = new Family('reloads_total', 'counter', 'Policy reloads.', labelled('outcome', 'ok', 'failed'));
  readonly #requests = new Family('http_requests_total', 'counter', 'HTTP requests answered.');
  readonly #durations = new Family('http_request_duration_seconds', 'histogram', 'Time from headers to reply.');

  countDecision(decision: string, degraded: string | undefined): void {
    this.#decisions.add(`{decision="${decision}"}`);
    if (degraded) this.#degraded.add(`{cause="${degraded}"}`);
  }

  countReload(ok: boolean): void {
    this.#reloads.add(`{outcome="${ok ? 'ok' : 'failed'}"}`);
  }

  countRequest(route: string, status: number, seconds: number): void {
    this.#requests.add(`{route="${route}",status="${status}"}`);
    for (const bound of BUCKETS) {
      const le = Number.isFinite(bound) ? bound : '+Inf';
      this.#durations.add(`_bucket{route="${route}",le="${le}"}`, seconds <= bound ? 1 : 0);
    }
    this.#durations.add(`_sum{route="${route}"}`, seconds);
    this.#durations.add(`_count{route="${route}"}`);
  }

  render(revision: string): string {
    const info = new Family('revision_info', 'gauge', 'The state of policies and graph.');
    info.add(`{revision="${revision.replace(/[^\w.:-]/g, '_')}"}`);
    return [this.#decisions, this.#degraded, this.#reloads, this.#requests, this.#durations, info].join('');
  }
}
