/**
 * A framework's reading of a URL's path, if it is the text that the client sent. For an absolute URL or one with
 * a fragment, their parser rewrites backslashes and quotes, and Express then cuts mount prefixes at the wrong place.
 */
export function verbatimPath(url: string, path: string | null | undefined): string | undefined {
  if (!path) return undefined;
  return url.startsWith(path) || url.split(/[?#]/, 1)[0]?.endsWith(path) ? path : undefined;
}
