import type { GSA } from '../protocol/sentences/gsa';

/** The facts that a GSA has in common with the position sentences of its epoch. */
export interface FixSummary {
  isValid: boolean;
  hdop: number | null;
}

/**
 * Decides whether a GSA between two epochs belongs to the later one, by comparing its status and HDOP with both.
 * Returns `null` if that shows nothing. `before` is the previous GSA. `next` is `null` until the later epoch starts.
 */
export function gsaLeads(gsa: GSA, before: GSA | null, last: FixSummary, next: FixSummary | null): boolean | null {
  const fitsLast = agrees(gsa, last);
  const fitsNext = next && agrees(gsa, next);
  // The GSAs in the Quectel LC79D log never agree with its GGAs. A mismatch with `last` therefore counts only if this
  // GSA fits `next` or, where that is unknown, the previous GSA fitted.
  const beforeFits = before && agrees(before, last) !== false;
  if (fitsLast === false) return (fitsNext ?? beforeFits) || null;
  // A previous GSA that did not fit `last` did not lead it, so this one is taken to trail too.
  return beforeFits === false || (fitsLast && fitsNext === false) ? false : null;
}

/** Returns `null` if the two cannot be compared. A `dimension` of `null` means no fix, or an empty field. */
function agrees({ dimension, satellites, hdop }: GSA, claim: FixSummary): boolean | null {
  if (dimension === null && satellites.length > 0 && claim.isValid) return null;
  if (dimension === null || !claim.isValid) return (dimension !== null) === claim.isValid;
  return hdop === null || claim.hdop === null ? null : isSameDop(hdop, claim.hdop);
}

/** A receiver may write the DOP with two decimals in one sentence, and with one decimal in another. */
function isSameDop(first: number, second: number): boolean {
  const isInTenths = (dop: number): boolean => Math.round(dop * 100) % 10 === 0;
  return first === second || (Math.abs(first - second) < 0.1 && isInTenths(first) !== isInTenths(second));
}
