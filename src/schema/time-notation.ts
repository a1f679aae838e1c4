// The ways in which people write dates and times.
import type { DateOrder } from "./schema.js";
import { DAY_MS, Instant } from "./value.js";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const LONGEST = 64;
/** POSIX's rule for two-digit years: 69 is 1969, and 68 is 2068. */
const FIRST_SHORT_YEAR = 69;

const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?[-, /]? ?(\d{4}|\d\d)(?!\d)/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})(?!\d)/i;
const CLOCK =
  /^(?:T|,? +)(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,6})0*)?)?\s?([ap]m)? ?(?:(Z|UTC|GMT)|([-+])([01]\d)(?::?([0-5]\d))?)?$/i;

export interface TimeRules {
  readonly order: DateOrder;
  /** Whether 21 may be a year. Unless the user says that a column holds dates, 1/2/21 could be anything. */
  readonly shortYears: boolean;
}

export const startsWithYear = (text: string): boolean => YEAR_FIRST.test(text);

export function parseTime(spelled: string, rules: TimeRules): Instant | undefined {
  if (spelled.length > LONGEST) return undefined;
  const text = spelled.trim();
  const date = matchDate(text, rules.order);
  if (date === undefined || (date.year.length === 2 && !rules.shortYears)) return undefined;
  const short = Number(date.year);
  const year = date.year.length === 4 ? short : short + (short < FIRST_SHORT_YEAR ? 2000 : 1900);
  const midnight = startOfDay(year, date.month, date.day);
  if (midnight === undefined) return undefined;
  return date.length === text.length ? new Instant("date", midnight) : addClock(midnight, text.slice(date.length));
}

interface DateParts {
  year: string;
  month: number;
  day: number;
  /** Of the text that spells them. */
  length: number;
}

function matchDate(text: string, order: DateOrder): DateParts | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return { year: match[1], month: +match[3], day: +match[4], length: match[0].length };
  match = YEAR_LAST.exec(text);
  if (match) {
    const [day, month] = order === "dmy" ? [match[1], match[3]] : [match[3], match[1]];
    return { year: match[4], month: +month, day: +day, length: match[0].length };
  }
  match = DAY_THEN_NAME.exec(text);
  if (match) return { year: match[3], month: monthNamed(match[2]), day: +match[1], length: match[0].length };
  match = NAME_THEN_DAY.exec(text);
  if (match) return { year: match[3], month: monthNamed(match[1]), day: +match[2], length: match[0].length };
  return undefined;
}

const monthNamed = (name: string): number => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

function startOfDay(year: number, month: number, day: number): number | undefined {
  // The calendar repeats every 400 years, and Date.UTC takes the years 0 to 99 for 1900 to 1999.
  const time = Date.UTC(year + 400, month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || time < Date.UTC(year + 400, month, 1));
  return exists ? time - 146_097 * DAY_MS : undefined;
}

function addClock(midnight: number, text: string): Instant | undefined {
  const match = CLOCK.exec(text);
  if (match === null) return undefined;
  const [, hourText, minute, second = 0, fraction, half, utc, sign, zoneHour = 0, zoneMinute = 0] = match;
  if (+hourText > (half ? 12 : 23)) return undefined;
  const hour = half ? (+hourText % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : +hourText;
  const zone = (sign === "-" ? -1 : 1) * (+zoneHour * 60 + +zoneMinute);
  const microseconds = fraction === undefined ? 0 : +fraction.padEnd(6, "0");
  const whole = midnight + ((hour * 60 + +minute - zone) * 60 + +second) * 1000;
  const time = whole + microseconds / 1000;
  // Centuries away from 1970, a double is too coarse for microseconds.
  if (Math.round((time - whole) * 1000) !== microseconds) return undefined;
  return new Instant(utc || sign ? "timestamp" : "localTimestamp", time);
}
