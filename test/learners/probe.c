/* A plug-in for tests. Its model is a record of what it was given, and the option `act` makes it misbehave. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <rowfeed.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifndef ABI
#define ABI ROWFEED_ABI_VERSION
#endif
#ifndef FORMAT
#define FORMAT ROWFEED_FORMAT_DENSE
#endif
#ifndef NAME
#define NAME "probe"
#endif

static int acts(const rowfeed_option* options, const char* act) {
  for (; options->name != NULL; options++) {
    if (strcmp(options->name, "act") == 0) return strcmp(options->text, act) == 0;
  }
  return 0;
}

/* Reads the whole table again and again, so that freeing it early would crash. */
static int spin(const rowfeed_table* table, const rowfeed_host* host) {
  const struct timespec pause = {0, 1000000};
  for (int64_t step = 0; !host->cancelled(host->context); step++) {
    volatile char last = 0;
    for (int64_t at = 0; at <= table->size; at++) last = table->data[at];
    if (last != '\0') return host->fail(host->context, "no NUL");
    host->progress(host->context, step, step + 1);
    nanosleep(&pause, NULL);
  }
  return ROWFEED_CANCELLED;
}

static void record(const rowfeed_host* host, const void* bytes, int64_t size) {
  host->write(host->context, &size, sizeof size);
  host->write(host->context, bytes, size);
}

static void record_text(const rowfeed_host* host, const char* text) { record(host, text, (int64_t)strlen(text)); }

static int train(const rowfeed_table* table, const rowfeed_option* options, const rowfeed_host* host) {
  if (acts(options, "spin")) return spin(table, host);
  if (acts(options, "fail")) return host->fail(host->context, "the probe was told to fail");
  if (acts(options, "fail silently")) return 99;
  if (acts(options, "run out")) return ROWFEED_OUT_OF_MEMORY;
  if (acts(options, "warn")) host->warn(host->context, "careful\033[2J");
  const int64_t row_bytes = table->row_count * (int64_t)sizeof(double);
  record(host, table->data, table->size);
  record(host, table->labels, row_bytes);
  record(host, table->weights, table->weights == NULL ? 0 : row_bytes);
  record_text(host, table->names == NULL ? "" : table->names);
  for (const rowfeed_column* column = table->columns; column < table->columns + table->column_count; column++) {
    const char kind[] = {(char)('0' + column->type), (char)('0' + column->role), '\0'};
    record_text(host, column->name);
    record_text(host, kind);
    for (int64_t level = 0; level < column->level_count; level++) record_text(host, column->levels[level]);
  }
  return ROWFEED_OK;
}

static int load(const void* bytes, int64_t size, const rowfeed_table* schema, const rowfeed_option* options,
                const rowfeed_host* host, void** model) {
  (void)bytes, (void)size, (void)schema, (void)options, (void)host;
  *model = malloc(1);
  return ROWFEED_OK;
}

static int predict(const void* model, const rowfeed_table* table, const rowfeed_option* options,
                   const rowfeed_host* host, const rowfeed_predictions* out) {
  (void)model;
  if (acts(options, "spin in predict")) return spin(table, host);
  if (acts(options, "show rows")) host->warn(host->context, table->data);
  if (acts(options, "wrong class")) out->classes[0] = table->class_count;
  if (acts(options, "NaN")) out->scores[0] = NAN;
  return ROWFEED_OK;
}

const rowfeed_learner* rowfeed_get_learner(void) {
  static const rowfeed_learner learner = {
      ABI, FORMAT, ROWFEED_TASK_CLASSIFY | ROWFEED_TASK_REGRESS, NAME, train, load, predict, free};
  return &learner;
}
