/**
 * Left alone, V8 doubles a thread's young generation again and again as a run goes on, and the arrays that await
 * collection grow with it. A long series would then need more memory than a short one.
 */
export const THREAD_LIMITS = { maxYoungGenerationSizeMb: 12 };
