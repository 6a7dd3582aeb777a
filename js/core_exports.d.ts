// internal/pagescript/bundler writes this module while it bundles the core.
declare module "biloba:core-exports" {
  /** For each file of the core that a module of ondemand/ imports, by its path, an object with its exports. */
  export function coreExports(): Record<string, object>;
}
