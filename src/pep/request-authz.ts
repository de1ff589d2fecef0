import type { Page } from '../pdp/api.js';
import { checkOptions, invalidOption, option, required } from '../support/options.js';
import { kindOf } from '../support/text.js';
import type { Authz, ListQuestion, Question, RowQuestion, Rows } from './authz.js';
import { batching } from './batch.js';
import { ask, decide, enforce, refuseFailure } from './decide.js';
import type { Inquiry } from './inquiry.js';
import { admit, askerOf, inquire, refusalError } from './questions.js';
import type { Refusal } from './refusal.js';

const { any } = option;
const action = required(option.text);

class Questions<Request> {
  readonly #origin: Inquiry<Request>;
  #asker: Promise<Inquiry<Request>> | undefined;

  constructor(origin: Inquiry<Request>) {
    this.#origin = origin;
  }

  async can(question: Question): Promise<boolean> {
    checkOptions('authz.can', question, { action, resource: any, path: any, attributes: any });
    const given = (field: keyof Question) => (field in question ? () => question[field] : undefined);
    const readers = { resource: given('resource'), path: given('path'), attributes: given('attributes') };
    const inquiry = await inquire(await this.#whoAsks(), 'can', question.action, readers);
    const { refusal } = await decide(inquiry, () => inquiry.conclude().verdict);
    if (refusal?.status === 400 || refusal?.status === 503) throw refusalError(refusal);
    return !refusal;
  }

  async filter<Row>(rows: readonly Row[], question: RowQuestion<Row>): Promise<Row[]> {
    if (!Array.isArray(rows)) throw invalidOption('authz.filter', `the rows must be an array, not ${kindOf(rows)}.`);
    const reader = option.function;
    checkOptions('authz.filter', question, { action, resource: required(reader), path: reader, attributes: reader });
    const asker = await this.#whoAsks();
    const { resource, path, attributes } = question;
    const { pdp, limits } = asker.services;
    const all = Array.from<Row>(rows);
    const shown: Row[] = [];
    for (let start = 0; start < all.length; start += limits.batchSize) {
      const slice = all.slice(start, start + limits.batchSize);
      const inquiries = await Promise.all(
        slice.map((row) =>
          inquire(asker, 'filter', question.action, {
            resource: () => resource(row),
            path: path && (() => path(row)),
            attributes: attributes && (() => attributes(row)),
          }),
        ),
      );
      const batch = batching(pdp);
      const answers = await Promise.allSettled(inquiries.map((inquiry) => ask(inquiry, batch)));
      for (const [index, answer] of answers.entries()) {
        const inquiry = inquiries[index] as Inquiry<Request>;
        const judge = (): unknown =>
          answer.status === 'rejected'
            ? refuseFailure(inquiry, answer.reason)
            : (inquiry.verdict.refusal ?? enforce(inquiry, answer.value));
        shown.push(...(await admit(inquiry, slice[index] as Row, judge)));
        const { refusal } = inquiry.verdict;
        if (refusal && refusal.status !== 403) throw refusalError(refusal);
      }
    }
    return shown;
  }

  async list<Row>(question: ListQuestion<Row>): Promise<Rows<Row>> {
    const rules = { action, label: any, kind: any, attributes: any, limit: any, cursor: any, load: option.function };
    checkOptions('authz.list', question, rules);
    const { load, ...query } = question;
    const asker = await this.#whoAsks();
    const { items, cursor } = await pageFor(
      await inquire(asker, 'list', query.action, { attributes: () => query.attributes }),
      query,
    );
    const rows = load && (await Promise.all(items.map(async (item) => load(item))));
    const shown: Row[] = [];
    for (const [index, item] of items.entries()) {
      const inquiry = await inquire(asker, 'list', query.action, { resource: () => item.id });
      const { obligations, advice } = item;
      const judge = (): unknown => enforce(inquiry, { decision: 'Permit', obligations, advice });
      // An item that is not loaded here has no fields yet, so its mask is left for the response.
      const [row] = await admit(inquiry, rows?.[index], judge);
      if (!inquiry.verdict.refusal) shown.push((rows ? row : item) as Row);
    }
    return cursor === undefined ? { items: shown } : { items: shown, cursor };
  }

  #whoAsks(): Promise<Inquiry<Request>> {
    this.#asker ??= askerOf(this.#origin);
    return this.#asker;
  }
}

async function pageFor<Request>(inquiry: Inquiry<Request>, query: Omit<ListQuestion<never>, 'load'>): Promise<Page> {
  const { services, verdict, attributes } = inquiry;
  if (!services.pdp.listResources) throw invalidOption('authz.list', 'the PDP has no listResources.');
  if (verdict.subject === undefined) inquiry.refuse('no-subject');
  else if (!verdict.refusal) {
    try {
      return await services.pdp.listResources({ ...query, subject: verdict.subject, attributes });
    } catch (error) {
      refuseFailure(inquiry, error);
    }
  }
  throw refusalError(inquiry.conclude().verdict.refusal as Refusal);
}

export function authzOf<Request>(inquiry: Inquiry<Request>): Authz {
  return Object.assign(new Questions(inquiry), inquiry.verdict);
}
