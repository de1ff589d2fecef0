import { expect, test } from 'vitest';
import { describeEachLayout } from './layouts.js';
import { ownership, pdpOn } from './small.js';

describeEachLayout((open) => {
  test('the vocabulary holds the names of the graph, and none of those that an import adds', async () => {
    const graph = await open(ownership('a'));
    await pdpOn(graph);
    const { labels, types, properties } = await graph.view().vocabulary();
    expect([[...labels].sort(), [...types]]).toEqual([['doc', 'user'], ['owns']]);
    expect(properties).toContain('id');
    expect([...properties].filter((name) => name.includes('xacml4g'))).toEqual([]);
  });
});
