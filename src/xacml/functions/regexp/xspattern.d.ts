/** The package's `exports` hide its own declarations from TypeScript. */
declare module 'xspattern' {
  export function compile(pattern: string, options: { language: 'xsd' | 'xpath' }): (text: string) => boolean;
}
