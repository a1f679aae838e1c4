/* A version 2 plug-in. Its model is the cells that it pulled, and it predicts a row's first predictor. */
#include <rowfeed.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#ifndef CAPABILITIES
#define CAPABILITIES (ROWFEED_CAN_PULL | ROWFEED_CAN_USE_DOUBLES | (uint64_t)1 << 40)
#endif
#ifndef SIZE
#define SIZE sizeof(rowfeed_learner_v2)
#endif

static const rowfeed_option* find(const rowfeed_option* option, const char* name) {
  while (option->name != NULL && strcmp(option->name, name) != 0) option++;
  return option->name == NULL ? NULL : option;
}

static const int64_t* list(const rowfeed_option* option, int64_t* into, int64_t* count) {
  if (option == NULL) return NULL;
  for (*count = 0; *count < option->count; ++*count) into[*count] = (int64_t)option->numbers[*count];
  return into;
}

static int train(const rowfeed_table* table, const rowfeed_option* options, const rowfeed_host* host) {
  int64_t rows[64], columns[64];
  rowfeed_request request = {sizeof request, 0, table->row_count, NULL, 0, NULL, ROWFEED_CELL_DOUBLE, 0, NULL};
  if (table->data != NULL || table->struct_size < (int64_t)sizeof *table)
    return host->fail(host->context, "Bad table.");
  for (int64_t at = 0; at < table->column_count; at++)
    request.column_count += table->columns[at].role == ROWFEED_ROLE_PREDICTOR;
  request.rows = list(find(options, "rows"), rows, &request.row_count);
  request.columns = list(find(options, "columns"), columns, &request.column_count);
  if (find(options, "byColumn")) request.order = ROWFEED_COLUMN_MAJOR;
  const int64_t size = request.row_count * request.column_count * (int64_t)sizeof(double);
  if ((request.cells = malloc(size)) == NULL) return ROWFEED_OUT_OF_MEMORY;
  int status = table->read(table->context, &request);
  if (status == ROWFEED_OK) status = host->write(host->context, request.cells, size);
  free(request.cells);
  return status;
}

static int load(const void* bytes, int64_t size, const rowfeed_table* schema, const rowfeed_option* options,
                const rowfeed_host* host, void** model) {
  (void)bytes, (void)size, (void)schema, (void)options, (void)host;
  *model = NULL;
  return ROWFEED_OK;
}

static int predict(const void* model, const rowfeed_table* table, const rowfeed_option* options,
                   const rowfeed_host* host, const rowfeed_predictions* out) {
  (void)model, (void)options, (void)host;
  const int64_t first = 0;
  const rowfeed_request request = {sizeof request,      0, table->row_count, NULL, 1, &first,
                                   ROWFEED_CELL_DOUBLE, 0, out->scores};
  return table->read(table->context, &request);
}

static int check(const rowfeed_option* options, const rowfeed_host* host) {
  return find(options, "refuse") ? host->fail(host->context, "Refused early.") : ROWFEED_OK;
}

static int describe(const void* bytes, int64_t size, const rowfeed_table* schema, const rowfeed_option* options,
                    const rowfeed_host* host) {
  (void)bytes, (void)size, (void)options;
  return host->write(host->context, schema->columns[0].name, (int64_t)strlen(schema->columns[0].name));
}

const rowfeed_learner_v2* rowfeed_get_learner_v2(void) {
  static const rowfeed_learner_v2 learner = {
      SIZE,
      CAPABILITIES,
      {ROWFEED_ABI_VERSION, ROWFEED_FORMAT_DENSE, ROWFEED_TASK_REGRESS, "puller", train, load, predict, free},
      check,
      describe};
  return &learner;
}
