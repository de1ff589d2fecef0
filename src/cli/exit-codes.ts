export const EXIT = {
  ok: 0,
  /** The command did its work and found a fault: a faulty policy in `check`, a failed test in `test`. */
  failed: 1,
  /** The command could not do its work: a mistaken option, or input that cannot be used. */
  unusable: 2,
  /** A database or another service is unreachable or too slow. Trying again may help. */
  unavailable: 3,
} as const;
