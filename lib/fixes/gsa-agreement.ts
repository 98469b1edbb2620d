import type { GSA } from '../protocol/sentences/gsa';

/** What an epoch, or its first sentence, says that a GSA says too. */
export interface FixSummary {
  isValid: boolean;
  hdop: number | null;
}

/**
 * Whether a GSA that lies between two epochs is the later one's. `null` when nothing tells.
 * `before` is the GSA before it, and `next` is `null` while the later epoch has not begun.
 */
export function gsaLeads(gsa: GSA, before: GSA | null, last: FixSummary, next: FixSummary | null): boolean | null {
  const fitsLast = agrees(gsa, last);
  const fitsNext = next && agrees(gsa, next);
  // Some receivers' GSAs never agree, so a misfit counts only if another GSA does fit.
  const beforeFits = before && agrees(before, last) !== false;
  if (fitsLast === false) return (fitsNext ?? beforeFits) || null;
  return beforeFits === false || (fitsLast && fitsNext === false) ? false : null;
}

function agrees({ dimension, satellites, hdop }: GSA, claim: FixSummary): boolean | null {
  if (dimension === null && satellites.length > 0 && claim.isValid) return null;
  if (dimension === null || !claim.isValid) return (dimension !== null) === claim.isValid;
  return hdop === null || claim.hdop === null ? null : isSameDop(hdop, claim.hdop);
}

/** One sentence may give two decimals and the other one. */
function isSameDop(first: number, second: number): boolean {
  const isInTenths = (dop: number): boolean => Math.round(dop * 100) % 10 === 0;
  return first === second || (Math.abs(first - second) < 0.1 && isInTenths(first) !== isInTenths(second));
}
