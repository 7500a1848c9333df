// What workbench.config.mjs puts into the bundles.

/** The script of the worker. */
declare const WORKER_SOURCE: string;

declare module '*.amr' {
  const bytes: Uint8Array;
  export default bytes;
}
