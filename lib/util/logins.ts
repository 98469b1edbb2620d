/** Matches the login in a URL. A password may hold `/` and `@`, so it ends at the last `@` before the next URL. */
const URL_LOGIN = /(?<=\w:\/\/)(?:(?!:\/\/).)*@/g;

/** Removes the logins from a text. gpsd before 3.27, for one, names a caster as `ntrip://user:password@host/`. */
export function withoutLogins(text: string): string {
  return text.replace(URL_LOGIN, '');
}
