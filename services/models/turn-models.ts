import { setTimeout as sleep } from 'node:timers/promises';
import { BrokenCircuitError } from 'cockatiel';
import type { Breakers } from '../breakers/breakers.ts';
import { BudgetSpentError, type BudgetName } from '../budgets/budget-rules.ts';
import type { Budgets, Charge } from '../budgets/budgets.ts';
import type { TurnRecord } from '../chats/turn-record.ts';
import { nameOf, type Host } from '../hosts/host.ts';
import type { Hosts, Placed } from '../hosts/hosts.ts';
import type { ChatModels, ModelRequest } from './chat-models.ts';
import { MICRO, microUsdOf } from './cost.ts';
import { failureOf, isModelsFault, isWorthRetrying, wasTurnedAway, type ModelFailure } from './model-failure.ts';
import type { Prompt, Reply, Usage } from './prompt.ts';
import { cacheableTokens, estimateTokens, tokensOfPrompt } from './tokens.ts';
import type { Release } from '../release/release.ts';
import type { Purpose, Tier } from '../release/tiers.ts';
import type { LogFields } from '../telemetry/catalogue.ts';
import type { Stages } from '../telemetry/stages.ts';
import type { Reporter } from '../telemetry/telemetry.ts';

export interface ModelServices {
  models: ChatModels;
  hosts: Hosts;
  breakers: Breakers;
  budgets: Budgets;
  telemetry: Reporter;
}

export interface Ask extends Pick<ModelRequest, 'signal' | 'onText'> {
  purpose: Purpose;
  tier: Tier;
  prompt: Prompt;
  /** When it must be over, retries included. */
  until: number;
  maxTokens?: number;
  /** The most that it may use, retries included. */
  allowance?: Charge;
}

interface CallingTurn {
  release: Pick<Release, 'models' | 'spill' | 'breakers' | 'deadlines' | 'budgets'>;
  record: Pick<TurnRecord, 'subject' | 'sessionId' | 'text'>;
  ids: LogFields;
  stages: Stages;
}

interface Written {
  text: string;
  firstTokenMs?: number;
}

/** For the whole turn, whichever models they go to. */
const RETRIES = { most: 2, firstPauseMs: 100, leastTimeLeftMs: 300 };
const NO_USAGE: Usage = { inputTokens: 0, outputTokens: 0 };

/** The only way from a turn to a model: through its budgets and its breaker. */
export class TurnModels {
  readonly total = { inputTokens: 0, outputTokens: 0, microUsd: 0, calls: 0, retries: 0 };
  refusedBy?: BudgetName;
  /** Where the latest call went, unless it was to Bedrock on demand. */
  host?: string;
  private readonly failedHosts = new Set<Host>();
  private readonly settling: Promise<void>[] = [];

  constructor(
    private readonly services: ModelServices,
    private readonly turn: CallingTurn,
  ) {}

  /** A call is tried again only if it had written nothing, so two attempts are never joined. */
  async ask(ask: Ask): Promise<Reply> {
    const { tokens = Infinity, microUsd = Infinity } = ask.allowance ?? {};
    const ceiling = {
      tokens: Math.min(this.tokens + tokens, this.turn.release.budgets.requestTokens),
      microUsd: this.total.microUsd + microUsd,
    };
    for (;;) {
      const written: Written = { text: '' };
      const placed = this.place(ask);
      try {
        const reply = await this.askOnce(ask, ceiling, written, placed?.host);
        placed?.end({ failed: false, firstTokenMs: written.firstTokenMs });
        return reply;
      } catch (error) {
        const pause = placed ? 0 : Math.random() * RETRIES.firstPauseMs * 2 ** this.total.retries;
        const isRefused =
          error instanceof BudgetSpentError ||
          error instanceof BrokenCircuitError ||
          error instanceof BudgetUnknownError;
        const hasTime = Date.now() + pause + RETRIES.leastTimeLeftMs < ask.until;
        const isHostsFault = placed !== undefined && !isRefused && failureOf(error) !== 'stopped';
        placed?.end(isHostsFault ? { failed: true } : undefined);
        if (isHostsFault) this.failedHosts.add(placed.host);
        if (
          isRefused ||
          written.text ||
          !(isHostsFault || isWorthRetrying(failureOf(error))) ||
          !hasTime ||
          this.total.retries >= RETRIES.most
        )
          throw error;
        this.total.retries++;
        await sleep(pause);
      }
    }
  }

  /** Resolves once the counters have what was really used. */
  async settled(): Promise<void> {
    await Promise.all(this.settling);
  }

  /** Also for what another process used for this turn. */
  add(used: Partial<TurnModels['total']>): void {
    for (const name of Object.keys(this.total) as (keyof TurnModels['total'])[]) this.total[name] += used[name] ?? 0;
  }

  private get tokens(): number {
    return this.total.inputTokens + this.total.outputTokens;
  }

  private place({ tier }: Ask): Placed | undefined {
    const { models, spill } = this.turn.release;
    const hosts = models[tier].hosts.filter((host) => !this.failedHosts.has(host));
    return this.services.hosts.place(hosts, spill);
  }

  /** The tier's breaker is for Bedrock on demand. A host has its own health, and is paid for by the hour. */
  private async askOnce(ask: Ask, ceiling: Charge, written: Written, host?: Host): Promise<Reply> {
    const { services } = this;
    const { release, stages, record } = this.turn;
    const { tier, prompt, signal, onText } = ask;
    const { id, maxTokens } = release.models[tier];
    const breaker = services.breakers.of(tier, release.breakers[tier], isModelsFault, id);
    signal?.throwIfAborted();
    if (!host && !breaker.admits) throw new BrokenCircuitError();

    this.host = host && nameOf(host);
    const chargeOf = (usage: Usage): Charge => ({
      tokens: usage.inputTokens + usage.outputTokens,
      microUsd: host ? 0 : microUsdOf(id, usage),
    });
    const most = {
      inputTokens: tokensOfPrompt(prompt),
      cacheWriteTokens: cacheableTokens(id, prompt),
      outputTokens: Math.min(maxTokens, ask.maxTokens ?? maxTokens),
    };
    const settle = await stages.time('budget', () => this.reserve(chargeOf(most), ceiling));
    const startedAt = Date.now();
    const request: ModelRequest = {
      model: { id, maxTokens: most.outputTokens },
      host,
      prompt,
      signal,
      deadlines: { ...release.deadlines, wholeMs: Math.max(1, ask.until - startedAt) },
      onText:
        onText &&
        ((text) => {
          written.firstTokenMs ??= Date.now() - startedAt;
          written.text += text;
          return onText(text);
        }),
    };
    const estimate = (text: string): Usage => ({
      ...most,
      outputTokens: Math.min(most.outputTokens, estimateTokens(text)),
    });
    const account = (usage: Usage, failure?: ModelFailure): void => {
      this.settling.push(settle(chargeOf(usage)));
      stages.add(
        `model ${tier} ${ask.purpose}`,
        startedAt,
        Date.now(),
        failure && failure !== 'stopped' ? true : undefined,
      );
      this.record(ask, usage, {
        failure,
        firstTokenMs: written.firstTokenMs,
        wholeMs: Date.now() - startedAt,
        microUsd: chargeOf(usage).microUsd,
      });
    };

    try {
      const reply = await (host ? services.models.call(request) : breaker.run(() => services.models.call(request)));
      account(reply.usage ?? estimate(reply.text));
      return reply;
    } catch (error) {
      const failure = failureOf(error);
      if (error instanceof BrokenCircuitError) this.settling.push(settle(chargeOf(NO_USAGE)));
      else account(wasTurnedAway(failure) && !written.text ? NO_USAGE : estimate(written.text), failure);
      if (failure !== 'stopped' && !(error instanceof BrokenCircuitError)) {
        services.telemetry.logFailure(
          'model_failed',
          error,
          {
            ...this.turn.ids,
            model: id,
            host: this.host,
            purpose: ask.purpose,
            error_code: failure,
          },
          record.text,
        );
      }
      throw error;
    }
  }

  private async reserve(most: Charge, ceiling: Charge): ReturnType<Budgets['reserve']> {
    const { budgets, telemetry } = this.services;
    try {
      if (this.tokens + most.tokens > ceiling.tokens || this.total.microUsd + most.microUsd > ceiling.microUsd)
        throw new BudgetSpentError('request');
      // Or an earlier call's reservation would still count in full.
      await this.settled();
      return await budgets.reserve(this.turn.record, most, this.turn.release.budgets);
    } catch (error) {
      if (error instanceof BudgetSpentError) {
        this.refusedBy = error.budget;
        telemetry.measure('refusal', { Budget: error.budget }, { BudgetRefusals: 1 });
        throw error;
      }
      telemetry.logFailure('budget_failed', error, this.turn.ids);
      throw new BudgetUnknownError('The budget could not be read, so no model is called.', { cause: error });
    }
  }

  private record(
    { tier }: Ask,
    usage: Usage,
    call: { failure?: ModelFailure; firstTokenMs?: number; wholeMs: number; microUsd: number },
  ): void {
    const { failure, microUsd } = call;
    this.add({ ...usage, microUsd, calls: 1 });
    this.services.telemetry.measure(
      'model',
      { Tier: tier },
      {
        ModelCalls: 1,
        ModelFailures: Number(failure !== undefined && failure !== 'stopped'),
        ModelThrottles: Number(failure === 'throttled'),
        ModelTimeouts: Number(failure === 'timeout'),
        ModelFirstToken: call.firstTokenMs,
        ModelLatency: failure ? undefined : call.wholeMs,
        InputTokens: usage.inputTokens,
        OutputTokens: usage.outputTokens,
        Cost: microUsd / MICRO,
      },
    );
  }
}

class BudgetUnknownError extends Error {
  override readonly name = 'BudgetUnknownError';
}

export function fallbackFor(error: unknown): 'budget' | 'breaker' | 'model_failed' {
  if (error instanceof BudgetSpentError) return 'budget';
  return error instanceof BrokenCircuitError ? 'breaker' : 'model_failed';
}
