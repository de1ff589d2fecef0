export const DOCUMENTS = {
  User: [{ _key: 'ann', salary: 90 }, { _key: 'bob' }],
  Doc: ['memo', 'plan', 'note'].map((_key) => ({ _key, status: 'open' })),
  Invoice: [{ _key: 'bill' }],
  owns: ['Doc/memo', 'Doc/gone', 'edits/1', 'Invoice/bill'].map((_to) => ({ _from: 'User/ann', _to })),
  edits: [{ _key: '1', _from: 'User/bob', _to: 'Doc/memo' }],
};
