// Fills the gaps in Chrome's emulation of the locale and the user agent. It is sent only to the
// documents and workers of a spec that sets one of them.

/**
 * Chrome leaves navigator.userAgent alone in shared and service workers.
 * @param {string} userAgent
 */
export function useUserAgent(userAgent) {
  if ("document" in globalThis || !userAgent || navigator.userAgent === userAgent) return;
  Object.defineProperty(Object.getPrototypeOf(navigator), "userAgent", { get: () => userAgent });
}

/**
 * Chrome lets only one tab of a renderer override the locale, so a popup that moves to a renderer
 * of its own starts without it. There, calls that name no locale are given navigator.language.
 */
export function useLanguage() {
  if (Intl.NumberFormat().resolvedOptions().locale === Intl.NumberFormat(navigator.language).resolvedOptions().locale) return;
  /** @type {(owner: any, name: string, position: number) => void} */
  const supply = (owner, name, position) => {
    /** @param {unknown[]} args */
    const filled = (args) => Object.assign(args, { [position]: args[position] ?? navigator.language });
    owner[name] &&= new Proxy(owner[name], {
      apply: (target, self, args) => Reflect.apply(target, self, filled(args)),
      construct: (target, args, newTarget) => Reflect.construct(target, filled(args), newTarget),
    });
  };
  for (const name of ["Collator", "DateTimeFormat", "DisplayNames", "DurationFormat", "ListFormat", "NumberFormat", "PluralRules", "RelativeTimeFormat", "Segmenter"]) supply(Intl, name, 0);
  for (const name of ["toLocaleString", "toLocaleDateString", "toLocaleTimeString", "toLocaleLowerCase", "toLocaleUpperCase"]) {
    for (const { prototype } of [Number, BigInt, Date, String]) if (Object.hasOwn(prototype, name)) supply(prototype, name, 0);
  }
  supply(String.prototype, "localeCompare", 1);
}
