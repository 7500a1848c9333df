export { type ExplainOptions, encodeStages, explain } from './explain.js';
export type { Correction, Diagnosis, ExplainedField, ExplainedStage, Explanation } from './explanation.js';
