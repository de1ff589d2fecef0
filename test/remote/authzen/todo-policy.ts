import { ACTION, ACTION_ID, match, policy, RESOURCE, rule, SUBJECT, target } from '../../support/xml.js';

const actions = (...names) => names.map((name) => match(ACTION, ACTION_ID, name));
const roles = (...names) => names.map((name) => match(SUBJECT, 'xacml4g:1.0:property:roles', name));
const writers = roles('editor', 'admin', 'evil_genius');
const owns = `<Condition><Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-at-least-one-member-of">
  <AttributeDesignator Category="${RESOURCE}" AttributeId="ownerID"/>
  <AttributeDesignator Category="${SUBJECT}" AttributeId="xacml4g:1.0:property:email"/>
</Apply></Condition>`;

/** AuthZEN's Todo scenario. Roles and addresses come from the graph, and a todo's owner from the request. */
export const todoPolicy = policy(
  [
    rule('Permit', target(actions('can_read_user', 'can_read_todos')), 'read'),
    rule('Permit', target(actions('can_create_todo'), writers), 'create'),
    rule('Permit', target(actions('can_update_todo', 'can_delete_todo'), writers) + owns, 'change-own'),
    rule('Permit', target(actions('can_delete_todo'), roles('admin')), 'delete-any'),
    rule('Permit', target(actions('can_update_todo'), roles('evil_genius')), 'update-any'),
  ].join(''),
);
