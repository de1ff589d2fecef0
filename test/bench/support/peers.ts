/** The paper's rule in each peer. Each gives a function that says whether a request is permitted. */

import { createMongoAbility } from '@casl/ability';
import cedar from '@cedar-policy/cedar-wasm/nodejs';
import { DefaultRoleManager, newEnforcer, newModelFromString } from 'casbin';
import { groupInto, permittedDocuments } from './team.js';

const NOTHING = new Set();

function linkSets({ links }) {
  const [tasksOfUser, tasksOfDocument, neighbours] = [new Map(), new Map(), new Map()];
  for (const [user, task] of links.access) groupInto(tasksOfUser, user, task);
  for (const [task, document] of links.holds) groupInto(tasksOfDocument, document, task);
  for (const [a, b] of links.related) groupInto(neighbours, a, b);
  return { tasksOfUser, tasksOfDocument, neighbours };
}

export function handWritten(world) {
  const { tasksOfUser, tasksOfDocument, neighbours } = linkSets(world);
  const hangsOff = (tasks, document) => {
    for (const task of tasksOfDocument.get(document) ?? NOTHING) if (tasks.has(task)) return true;
    return false;
  };
  return ({ subject, resource }) => {
    const tasks = tasksOfUser.get(subject) ?? NOTHING;
    if (hangsOff(tasks, resource)) return true;
    for (const near of neighbours.get(resource) ?? NOTHING) if (hangsOff(tasks, near)) return true;
    return false;
  };
}

/** Role links run from the object towards the user, to depth 3, with none from a task to an object. */
export async function casbin({ links }) {
  const enforcer = await newEnforcer(
    newModelFromString(`
      [request_definition]
      r = sub, obj, act
      [policy_definition]
      p = act
      [role_definition]
      g = _, _
      [policy_effect]
      e = some(where (p.eft == allow))
      [matchers]
      m = r.act == p.act && g(r.obj, r.sub)
    `),
  );
  const roles = new DefaultRoleManager(3);
  enforcer.setRoleManager(roles);
  await enforcer.addPolicy('access-do');
  await enforcer.buildRoleLinks();
  // Straight into the role manager: adding them as policies compares each with all the others.
  for (const [from, to] of [...links.access, ...links.holds, ...links.related]) await roles.addLink(to, from);
  return ({ subject, resource, action }) => enforcer.enforceSync(subject, resource, action);
}

/** CASL follows no links, so every user's documents are worked out beforehand. */
export function casl(world) {
  const abilities = new Map();
  for (const [user, documents] of permittedDocuments(world)) {
    const rule = { action: 'access-do', subject: 'Document', conditions: { id: { $in: [...documents] } } };
    abilities.set(user, createMongoAbility([rule], { detectSubjectType: () => 'Document' }));
  }
  return ({ subject, resource, action }) => abilities.get(subject).can(action, { id: resource });
}

/** Cedar holds no data, so each call carries the slice of entities that it needs. The policy is parsed once. */
export function cedarWasm(world) {
  const { tasksOfUser, tasksOfDocument, neighbours } = linkSets(world);
  const staticPolicies = `permit (principal, action == Action::"access-do", resource)
    when { principal.tasks.containsAny(resource.tasks) };`;
  cedar.preparsePolicySet('team', { staticPolicies });
  const entity = (type, id, tasks) => ({ uid: { type, id }, attrs: { tasks }, parents: [] });
  return ({ subject, resource, action }) => {
    const near = [resource, ...(neighbours.get(resource) ?? NOTHING)];
    const user = entity('User', subject, [...(tasksOfUser.get(subject) ?? NOTHING)]);
    const document = entity(
      'Document',
      resource,
      near.flatMap((each) => [...(tasksOfDocument.get(each) ?? NOTHING)]),
    );
    const { response } = cedar.statefulIsAuthorized({
      principal: user.uid,
      action: { type: 'Action', id: action },
      resource: document.uid,
      context: {},
      preparsedPolicySetId: 'team',
      entities: [user, document],
    });
    return response.decision === 'allow';
  };
}
