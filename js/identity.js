// What Chrome's own emulation misses. It stands alone, and is sent only in specs that set a locale or user agent.

/**
 * Chrome leaves navigator.userAgent alone in shared and service workers.
 * @param {string} userAgent
 */
function useUserAgent(userAgent) {
  if ("document" in globalThis || !userAgent || navigator.userAgent === userAgent) return;
  Object.defineProperty(Object.getPrototypeOf(navigator), "userAgent", { get: () => userAgent });
}

/**
 * Only one tab of a process can hold the locale, so a popup that moves to a process of its own
 * starts without it. There, calls that name no locale are given navigator.language.
 */
function useLanguage() {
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
