import { hostname } from 'node:os';

/** Where and when a report was made. */
export function stamp(): { host: string; time: string } {
  return { host: hostname(), time: new Date().toISOString() };
}
