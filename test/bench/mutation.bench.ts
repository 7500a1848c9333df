// The long mutation run: `npm run bench -- mutation [ROUNDS] [SEED]`.
import { runTarget } from '../mutation/run.js';
import { targets } from '../mutation/targets.js';

const [rounds = 500, seed = 1] = process.argv.slice(2).map(Number);
let total = 0;

console.log('| Target | Cases | Slowest, ms | Most memory, MB |\n|---|---|---|---|');
for (const target of targets) {
  const { cases, milliseconds, bytes } = runTarget(target, rounds, seed);
  total += cases;
  console.log(`| ${target.name} | ${cases} | ${milliseconds.toFixed(0)} | ${(bytes / 1e6).toFixed(0)} |`);
}
console.log(`\n${total} cases of ${targets.length} targets passed.`);
