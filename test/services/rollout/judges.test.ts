import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { simulate } from '../../../cli/rollout/simulate.ts';
import { laneOfUnanswered } from '../../../services/ingress/choose-lane.ts';
import { dutiesOf } from '../../../services/orchestrator/duties.ts';
import { readJsonFile } from '../../../services/release/release-file.ts';
import { judgeCanary } from '../../../services/rollout/judge-canary.ts';
import { judgeExperiment } from '../../../services/rollout/judge-experiment.ts';
import { judgeShadow } from '../../../services/rollout/judge-shadow.ts';
import { courseAfter } from '../../../services/rollout/rollout.ts';
import { placeOf } from '../../../services/rollout/routing.ts';
import { rulesSchema } from '../../../services/rollout/rules.ts';
import { addShopper, noTallies } from '../../../services/rollout/tally.ts';

const HOUR = 3_600_000;
const NOW = 100 * HOUR;
const rules = rulesSchema.parse({});
const courseOf = (hours, rest) => ({
  rules,
  state: 'running',
  stage: 'canary',
  percent: 10,
  periodAt: NOW - hours * HOUR,
  ...rest,
});
const FINE = { firstWordsMs: 400, wholeMs: 2000, tokens: 300 };

/** `count` shoppers of one turn each. `change` is given a shopper's number, from 0 to 99. */
function crowd(arm, count, change = () => ({})) {
  return Array.from({ length: count }, (_none, at) => {
    const { rating, isGuest = false, clicked = false, at: arrived = NOW - HOUR, ...outcome } = change(at % 100) || {};
    return {
      arm,
      isGuest,
      clicked,
      addedToCart: false,
      turns: [{ at: arrived, rating, outcome: outcome.never ? undefined : { ...FINE, ...outcome } }],
    };
  });
}

function talliesOf(...crowds) {
  const tallies = noTallies();
  for (const shopper of crowds.flat()) addShopper(tallies, shopper, rules, NOW);
  return tallies;
}

describe('a canary', () => {
  const stable = crowd('stable', 20_000, (n) => ({ rating: 3 + (n % 3) }));
  const verdictOn = (change, hours = 24, rest = {}) =>
    judgeCanary(courseOf(hours, rest), talliesOf(stable, crowd('candidate', 4000, change)), NOW);

  test.each([
    ['an equal one goes on', () => ({}), 'advance', /margin/],
    ['errors', (n) => n < 2 && { failed: true }, 'roll_back', /errors are over the limit/],
    ['turns never answered', (n) => n < 2 && { never: true }, 'roll_back', /errors/],
    ['turns answered too late', (n) => n < 2 && { wholeMs: 61_000 }, 'roll_back', /errors/],
    ['a turn still running is no error', (n) => n < 20 && { never: true, at: NOW - 5000 }, 'advance', /margin/],
    ['p99 over 1.5 s', (n) => n < 3 && { firstWordsMs: 1600 }, 'roll_back', /slow/],
    ['blocked answers', (n) => n < 15 && { blocked: 'answer' }, 'roll_back', /guardrail blocks are over/],
    [
      'ungrounded claims under the limit, but worse',
      (n) => n < 2 && { ungrounded: true },
      'roll_back',
      /significantly worse/,
    ],
    ["customers' blocked questions", (n) => n < 30 && { blocked: 'question' }, 'roll_back', /guardrail/],
    ["guests' blocked questions", (n) => n < 30 && { blocked: 'question', isGuest: true }, 'advance', /margin/],
    ["customers' ratings", (n) => ({ rating: 2 + (n % 4) }), 'pause', /rating/],
    ["guests' ratings", () => ({ rating: 1, isGuest: true }), 'advance', /margin/],
    ['a small fall in ratings', (n) => ({ rating: n < 20 ? 3 : 4 }), 'advance', /margin/],
    ['escalations', (n) => n < 4 && { escalated: true }, 'pause', /Escalations/],
    ['longer answers', (n) => ({ tokens: 350 + n }), 'pause', /length/],
    ['shorter answers', (n) => ({ tokens: 150 + n }), 'pause', /length/],
  ])('%s', (_name, change, action, reason) => {
    expect(verdictOn(change)).toMatchObject({ action, reason: expect.stringMatching(reason) });
  });

  test('is held for its time, and never promoted on missing data', () => {
    expect(verdictOn(undefined, 23).action).toBe('hold');
    for (const tallies of [
      noTallies(),
      talliesOf(stable),
      talliesOf(crowd('candidate', 4000)),
      talliesOf(stable, crowd('candidate', 100)),
    ]) {
      expect([24, 72].map((hours) => judgeCanary(courseOf(hours), tallies, NOW).action)).toEqual(['hold', 'pause']);
    }
  });

  test('pauses without blame when both lanes fail alike, also late in a long stage', () => {
    const outage = (arm, count) => crowd(arm, count, () => ({ failed: true, at: NOW - 120_000 }));
    const tallies = talliesOf(stable, crowd('candidate', 4000), outage('stable', 100), outage('candidate', 20));
    expect(judgeCanary(courseOf(24), tallies, NOW)).toMatchObject({ action: 'pause', isOutage: true });
  });

  test('is not blamed for waiting on a model that hangs for both lanes', () => {
    const lately = { failed: true, at: NOW - 120_000 };
    const waiting = crowd('candidate', 20, () => ({ ...lately, firstWordsMs: 6000 }));
    const tallies = talliesOf(
      stable,
      crowd('candidate', 4000),
      crowd('stable', 100, () => lately),
      waiting,
    );
    expect(judgeCanary(courseOf(24), tallies, NOW)).toMatchObject({ action: 'pause', isOutage: true });
    const later = { ...tallies, stableLately: noTallies().stableLately };
    expect([true, false].map((sawOutage) => judgeCanary(courseOf(1, { sawOutage }), later, NOW).action)).toEqual([
      'hold',
      'roll_back',
    ]);
  });

  test('is not blamed for the wait of a message that was sent behind another', () => {
    const turns = [0, 1].map((at) => ({ at: NOW - HOUR + at, outcome: { ...FINE, firstWordsMs: 400 + 2000 * at } }));
    const hasty = Array(100).fill({ arm: 'candidate', isGuest: true, turns });
    expect(judgeCanary(courseOf(1), talliesOf(stable, hasty), NOW).action).toBe('hold');
  });

  test('at 100% goes by the limits alone, with or without earlier evidence', () => {
    const alone = courseOf(24, { percent: 100 });
    expect(verdictOn((n) => n < 1 && { blocked: 'answer' }, 24, alone).action).toBe('advance');
    const actions = [() => ({}), (n) => n < 5 && { failed: true }, (n) => n < 9 && { ungrounded: true }].map(
      (change) => judgeCanary(alone, talliesOf(crowd('candidate', 4000, change)), NOW).action,
    );
    expect(actions).toEqual(['advance', 'step_back', 'roll_back']);
  });

  test('that steps back stays paused if it was, and pauses the second time', () => {
    const after = (rest) => courseAfter(courseOf(1, { percent: 100, ...rest }), { action: 'step_back' }, NOW);
    expect([{}, { state: 'paused' }, { hasSteppedBack: true }].map(after)).toMatchObject(
      ['running', 'paused', 'paused'].map((state) => ({ state, percent: 50 })),
    );
  });

  test('gets the same verdict whatever one shopper does', () => {
    const maybe = (value) => fc.option(value, { nil: undefined });
    const yes = maybe(fc.constant(true));
    const outcome = fc.record({
      failed: yes,
      ungrounded: yes,
      escalated: yes,
      blocked: maybe(fc.constantFrom('question', 'answer')),
      firstWordsMs: fc.nat(60_000),
      tokens: fc.nat(4000),
    });
    const turns = fc.array(
      fc.record({ at: fc.constant(NOW - 120_000), outcome: maybe(outcome), rating: fc.integer({ min: 1, max: 5 }) }),
      { maxLength: 20 },
    );
    const [equal, alone] = [
      talliesOf(
        stable,
        crowd('candidate', 4000, () => ({ rating: 4 })),
      ),
      talliesOf(stable),
    ];
    fc.assert(
      fc.property(turns, fc.constantFrom('stable', 'candidate'), (own, arm) => {
        const actions = [equal, alone].map((base) => {
          const tallies = structuredClone(base);
          addShopper(tallies, { arm, isGuest: false, turns: own }, rules, NOW);
          return judgeCanary(courseOf(24), tallies, NOW).action;
        });
        expect(actions).toEqual(['advance', 'hold']);
      }),
    );
  });
});

describe('a shadow', () => {
  const side = { intent: 'faq', route: 'haiku', tokens: 200, length: 200, workMs: 1000, usd: 0.001 };
  const verdictOn = (ours, { theirs = () => ({}), count = 1000, hours = 4 } = {}) => {
    const pairs = Array.from({ length: count }, (_none, at) => ({
      stable: { ...side, ...theirs(at % 100) },
      candidate: { ...side, ...ours(at % 100) },
    }));
    return judgeShadow(courseOf(hours), pairs, NOW);
  };

  test.each([
    ['intent agreement', (n) => n < 3 && { intent: 'cart' }, (n) => n < 4 && { intent: 'cart' }],
    ['median tokens', () => ({ length: 150 }), () => ({ length: 251 })],
    ['ungrounded claims', (n) => n < 1 && { ungrounded: true }, (n) => n < 2 && { ungrounded: true }],
    ['errors', (n) => n < 1 && { failed: true }, (n) => n < 2 && { failed: true }],
    ['guardrail blocks', (n) => n < 1 && { blocked: 'answer' }, (n) => n < 2 && { blocked: 'answer' }],
    ['p99 latency', () => ({ workMs: 1200 }), (n) => n < 2 && { workMs: 1201 }],
  ])('gates on %s', (measure, within, beyond) => {
    expect(verdictOn(within).action).toBe('advance');
    expect(verdictOn(beyond)).toMatchObject({ action: 'roll_back', reason: expect.stringContaining(measure) });
  });

  test('gates on blocked questions that the candidate answers', () => {
    expect(verdictOn(() => ({}), { theirs: (n) => n < 2 && { blocked: 'question' } }).reason).toContain('let through');
  });

  test('waits for its pairs and its time, and pauses in an outage', () => {
    const failed = () => ({ failed: true });
    expect(
      [{ count: 999 }, { hours: 3 }, { count: 0, hours: 72 }].map((how) => verdictOn(() => ({}), how).action),
    ).toEqual(['hold', 'hold', 'pause']);
    expect(verdictOn(failed, { theirs: failed })).toMatchObject({ action: 'pause', isOutage: true });
  });
});

describe('an upgrade from format version 1', () => {
  const upgrade = { rules: rulesSchema.parse(readJsonFile('examples/upgrade-rules.json')) };

  test('passes the shadow only with its own rules, which still stop one that invents prices', () => {
    const pairs = (invented) =>
      Array.from({ length: 1000 }, (_none, at) => ({
        stable: { intent: 'faq', route: 'template', length: 60, workMs: 400, usd: 0 },
        candidate: {
          intent: at % 10 === 0 ? 'return_request' : 'faq',
          route: 'haiku',
          tokens: 150,
          length: 150,
          workMs: 5000,
          usd: 0.001,
          ungrounded: at < invented,
        },
      }));
    expect(judgeShadow(courseOf(4), pairs(15), NOW).reason).toMatch(/intent agreement.*tokens.*ungrounded.*p99/);
    expect(judgeShadow(courseOf(4, upgrade), pairs(15), NOW).action).toBe('advance');
    expect(judgeShadow(courseOf(4, upgrade), pairs(50), NOW).action).toBe('roll_back');
  });

  test('passes a canary that is a little worse only with its own rules, and not one beyond their tolerance', () => {
    const actionOn = (ungrounded, course) => {
      const ours = (n) => ({ tokens: 150, firstWordsMs: n < 2 ? 3500 : 1400, ungrounded: n < ungrounded });
      const tallies = noTallies();
      for (const shopper of [...crowd('stable', 5000), ...crowd('candidate', 5000, ours)])
        addShopper(tallies, shopper, course.rules, NOW);
      return judgeCanary(course, tallies, NOW).action;
    };
    const intolerant = { rules: { ...upgrade.rules, slow: { ...upgrade.rules.slow, tolerance: 0 } } };
    expect([
      actionOn(1, courseOf(24)),
      actionOn(1, courseOf(24, intolerant)),
      actionOn(1, courseOf(24, upgrade)),
      actionOn(3, courseOf(24, upgrade)),
    ]).toEqual(['roll_back', 'roll_back', 'advance', 'roll_back']);
  });
});

describe('an experiment', () => {
  const plan = {
    metric: 'click',
    percent: 50,
    shoppersPerArm: 4000,
    alpha: 0.05,
    leastSeconds: 3600,
    mostSeconds: 72 * 3600,
  };
  const verdictOn = (clicks, ours, theirs = ours, hours = 2) =>
    judgeExperiment(
      courseOf(hours),
      plan,
      talliesOf(
        crowd('stable', theirs, (n) => ({ clicked: n < 10 })),
        crowd('candidate', ours, (n) => ({ clicked: n < clicks })),
      ),
      NOW,
    );

  test.each([
    ['a gain is not called early', [30, 2000], 'hold', /2000 of 4000/],
    ['nor before the least duration', [30, 4000, 4000, 0.5], 'hold', /least duration/],
    ['a gain at the planned size', [12, 4000], 'finish', /better on click: 0.629% to 3.37%/],
    ['no difference', [11, 4000], 'finish', /No difference/],
    ['harm stops it early', [3, 1000], 'roll_back', /harms click/],
    ['an uneven split has no verdict', [30, 4000, 4600], 'finish', /uneven/],
    ['nor has one that runs out of time', [30, 500, 500, 72], 'finish', /time ran out/],
  ])('%s', (_name, given, action, reason) => {
    expect(verdictOn(...given)).toMatchObject({ action, reason: expect.stringMatching(reason) });
  });
});

describe('routing', () => {
  const routing = {
    id: 'r1',
    stable: 'green',
    state: 'running',
    stage: 'canary',
    period: 1,
    rules,
    candidate: { digest: 'd', image: 'i' },
  };

  test('gives the candidate its share, and a shopper keeps it as the share grows', () => {
    const subjects = Array.from({ length: 20_000 }, (_none, at) => `customer:${at}`);
    const chosen = [1, 10, 50, 100].map(
      (percent) => new Set(subjects.filter((subject) => placeOf(subject, { ...routing, percent }).lane === 'blue')),
    );
    expect(chosen.map(({ size }) => size / 20_000)).toEqual([
      expect.closeTo(0.01, 2),
      expect.closeTo(0.1, 2),
      expect.closeTo(0.5, 1),
      1,
    ]);
    for (const at of [0, 1]) expect([...chosen[at]].filter((subject) => !chosen[at + 1].has(subject))).toEqual([]);
  });

  test('never sends a turn that was refused long ago, or during a shadow, to the candidate', () => {
    const laneOf = (ageMs, percent) =>
      laneOfUnanswered(
        { subject: 'customer:1', lane: 'blue', receivedAt: Date.now() - ageMs },
        { ...routing, percent },
      );
    expect([laneOf(1000, 0.001), laneOf(HOUR, 0.001), laneOf(1000, 0)]).toEqual(['blue', 'green', 'green']);
  });

  test("a candidate's task takes nothing until it runs that release and that image", () => {
    const takes = (task) => dutiesOf({ lane: 'blue', digest: 'd', image: 'i', ...task }, routing).own;
    expect([takes({}), takes({ digest: 'old' }), takes({ image: 'old' })]).toEqual([true, false, false]);
  });
});

test.each([
  [0.002, { rolledBack: 0, promoted: 1 }],
  [0.03, { rolledBack: 1, promoted: 0 }],
])('rollout simulate, with a candidate that fails %f of its turns', (candidateError, shares) => {
  const options = { stableError: 0.002, candidateError, runs: 20, seed: 7, turnsPerDay: 1e6, method: 'sequential' };
  expect(simulate(options).figures).toMatchObject(shares);
  expect(simulate({ ...options, method: 'threshold' }).figures.rolledBack).toBeGreaterThan(0.5);
});
