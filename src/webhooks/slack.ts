import { truncate } from '../common/text';

const MAX_LENGTH = 1000;

export function slackText(place: string, sentence: string, url: string): string {
  return `[${escaped(place)}] ${escaped(sentence)} <${escaped(url)}|Open the console>`;
}

/** Slack reads what stands in angle brackets as a link or a mention, such as `<!channel>`. */
function escaped(text: string): string {
  return truncate(text, MAX_LENGTH)
    .replace(/[\p{Cc}\u2028\u2029]/gu, ' ')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}
