import { post, serve, TEAM } from '../fixtures.js';

export const object = (id) => ({ type: 'dataObjects', id });
export const QUESTION = { subject: object(TEAM.user), action: { name: 'read' }, resource: object(TEAM.document) };

/** `ask(endpoint, body)` gives the reply's JSON, or `{ status, text }` for a refusal. */
export async function authzenServer(options) {
  const server = await serve(options);
  const ask = async (endpoint, body) => {
    const response = await post(`${server.origin}/access/v1/${endpoint}`, body);
    return response.ok ? response.json() : { status: response.status, text: await response.text() };
  };
  return { ...server, ask };
}
