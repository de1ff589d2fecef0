import { describeSubsets, PLACES, SOURCES } from './subsets.js';

describeSubsets(SOURCES, PLACES, 20);
