import { messageOf, type Message } from '../services/assistant/read-message.ts';
import { NO_MEMORY } from '../services/chats/memory.ts';
import { maskPersonalData } from '../services/guardrails/personal-data.ts';
import { Classifier } from '../services/intent/classifier.ts';
import intentModel from '../services/intent/model.json' with { type: 'json' };
import { searchableText } from '../services/search/name-search.ts';
import { namesInCatalog } from './names-in-catalog.ts';

/** Reads and labels a chat's first message, with no model and no running stack. */
export async function firstMessageReader(
  catalog?: string,
  model: unknown = intentModel,
): Promise<(text: string) => Message> {
  const findNames = await namesInCatalog(catalog);
  const classifier = new Classifier(model);
  return (typed) => {
    const text = maskPersonalData(typed);
    return messageOf(text, findNames(searchableText(text)), NO_MEMORY, classifier);
  };
}
