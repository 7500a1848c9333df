import fc from 'fast-check';

// A fixed seed makes every property test repeat exactly. Set SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 17), numRuns: 200 });
