/** A graph as CSV files, in each style of header. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvSource } from 'xacml4g';
import { collectionsOf } from './documents.js';

function typeOf(value) {
  if (Array.isArray(value)) return `${typeOf(value[0] ?? '')}[]`;
  if (value instanceof Date) return 'datetime';
  if (typeof value === 'number') return Number.isInteger(value) ? 'int' : 'float';
  return typeof value;
}

function cell(value, listText) {
  const text = Array.isArray(value) ? listText(value) : (value.toISOString?.() ?? String(value));
  return `"${text.replaceAll('"', '""')}"`;
}

/**
 * A column has one type, so rows share a file only where they have the same columns. A row is `[fixed, properties]`.
 * With `typedHeader` the header declares the properties' types, and otherwise the option `columns` does.
 */
function sourcesOf(folder, rows, { typedHeader = false, listText = (items) => items.join(';'), declared = {} } = {}) {
  const files = new Map();
  for (const [fixed, properties] of rows) {
    const types = Object.entries(properties).map(([name, value]) => [name, typeOf(value)]);
    const header = [...Object.keys(fixed), ...types.map(([name, type]) => (typedHeader ? `${name}:${type}` : name))];
    const key = JSON.stringify([header, types]);
    const columns = [...Object.entries(declared).filter(([name]) => name in fixed), ...(typedHeader ? [] : types)];
    if (!files.has(key)) files.set(key, { lines: [header.join(',')], columns: Object.fromEntries(columns) });
    const values = [...Object.values(fixed), ...Object.values(properties)];
    files.get(key).lines.push(values.map((value) => cell(value, listText)).join(','));
  }
  return [...files.values()].map(({ lines, columns }, index) => {
    const file = join(folder, `${index}.csv`);
    writeFileSync(file, `${lines.join('\r\n')}\r\n`);
    return csvSource(file, { columns });
  });
}

export function plainCsv({ vertices, edges }, folder) {
  return sourcesOf(folder, [
    ...vertices.map(({ id, labels, properties }) => [{ id, labels }, properties]),
    ...edges.map(({ id, type, from, to, properties }) => [{ id, type, from, to }, properties]),
  ]);
}

export function neo4jImportCsv({ vertices, edges }, folder) {
  const rows = [
    ...vertices.map(({ id, labels, properties }) => [{ ':ID(Any)': id, ':LABEL': labels }, properties]),
    ...edges.map((e) => [{ ':START_ID(Any)': e.from, ':END_ID(Any)': e.to, ':TYPE': e.type }, e.properties]),
  ];
  return sourcesOf(folder, rows, { typedHeader: true });
}

export function arangoExportCsv(data, folder) {
  const rows = Object.values(collectionsOf(data))
    .flat()
    .map(({ _id, _key, _from, _to, labels, ...properties }) => [
      _from ? { _id, _key, _from, _to } : { _id, _key, labels },
      properties,
    ]);
  return sourcesOf(folder, rows, { listText: JSON.stringify, declared: { labels: 'LABEL' } });
}
