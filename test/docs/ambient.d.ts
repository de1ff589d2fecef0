// What a block of code in the docs may use without declaring it.
declare const pdp: import('xacml4g').LocalPdp;
declare const graph: import('xacml4g').MemoryGraph;
declare const app: import('express').Express;

declare namespace Express {
  interface Request {
    user?: { id: string };
  }
}
