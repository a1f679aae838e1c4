/*
 * Naive Bayes as a rowfeed plug-in. It parses c50 text in place, straight from the one buffer.
 *
 *   cc -std=c99 -O2 -shared -fPIC -I node_modules/rowfeed/native/include naive_bayes.c -o naive_bayes.so -lm
 *
 * Numbers are modelled as normal distributions, and categories by their counts. Dates are passed over.
 * Its one option, `smoothing` (default 1), is added to every count.
 */
#include <math.h>
#include <rowfeed.h>
#include <stdlib.h>
#include <string.h>

/*
 * A model is an array of doubles: the smoothing, then a block for each class. A block holds the class's weight, then
 * each predictor's statistics: the weight of the rows that have a value, and a mean and a sum of squared deviations,
 * or a weight for each level.
 */
enum { SMOOTHING, FIRST_BLOCK };
enum { WEIGHT, MEAN, SQUARES, NUMBER_SIZE, FIRST_LEVEL = 1 };
enum { ROWS_BETWEEN_REPORTS = 1024 };

static int64_t statistics_size(const rowfeed_column* column) {
  if (column->role != ROWFEED_ROLE_PREDICTOR) return 0;
  if (column->type == ROWFEED_TYPE_NUMBER) return NUMBER_SIZE;
  return column->level_count > 0 ? FIRST_LEVEL + column->level_count : 0;
}

static int64_t block_size(const rowfeed_table* table) {
  int64_t size = 1;
  for (int64_t c = 0; c < table->column_count; c++) size += statistics_size(&table->columns[c]);
  return size;
}

static int64_t model_bytes(const rowfeed_table* table) {
  return (FIRST_BLOCK + table->class_count * block_size(table)) * (int64_t)sizeof(double);
}

/* Reads the field at *text and moves past it. Returns its number or its level's index, or NAN if it has neither. */
static double read_field(const char** text, const rowfeed_column* column) {
  const char* start = *text;
  const char* end = start;
  while (*end != ',' && *end != '\n' && *end != '\0') end += end[0] == '\\' && end[1] != '\0' ? 2 : 1;
  *text = *end == '\0' ? end : end + 1;

  if (*start == '?' && end == start + 1) return NAN;
  if (column->type == ROWFEED_TYPE_NUMBER) return strtod(start, NULL);
  /* Levels come spelled as they are in the text, escapes and all, so there is nothing to decode. */
  const size_t length = (size_t)(end - start);
  for (int64_t level = 0; level < column->level_count; level++) {
    const char* spelling = column->levels[level];
    if (strncmp(spelling, start, length) == 0 && spelling[length] == '\0') return (double)level;
  }
  return NAN;
}

static void observe(double* statistics, const rowfeed_column* column, double value, double weight) {
  statistics[WEIGHT] += weight;
  if (column->type == ROWFEED_TYPE_NUMBER) {
    const double step = value - statistics[MEAN];
    statistics[MEAN] += step * (weight / statistics[WEIGHT]);
    statistics[SQUARES] += weight * step * (value - statistics[MEAN]);
  } else {
    statistics[FIRST_LEVEL + (int64_t)value] += weight;
  }
}

static double log_likelihood(const double* statistics, const rowfeed_column* column, double value, double smoothing) {
  if (column->type != ROWFEED_TYPE_NUMBER) {
    const double count = statistics[FIRST_LEVEL + (int64_t)value];
    return log((count + smoothing) / (statistics[WEIGHT] + smoothing * (double)column->level_count));
  }
  /* The floor keeps a column that is constant within a class from dividing by 0. */
  const double variance = statistics[SQUARES] / fmax(statistics[WEIGHT], 1e-9) + 1e-9;
  const double deviation = value - statistics[MEAN];
  return -0.5 * (log(variance) + deviation * deviation / variance);
}

static int count_rows(const rowfeed_table* table, const rowfeed_host* host, double* model) {
  const int64_t size = block_size(table);
  const char* text = table->data;
  for (int64_t row = 0; row < table->row_count; row++) {
    if (row % ROWS_BETWEEN_REPORTS == 0) {
      if (host->cancelled(host->context)) return ROWFEED_CANCELLED;
      host->progress(host->context, row, table->row_count);
    }
    const double weight = table->weights == NULL ? 1 : table->weights[row];
    double* statistics = model + FIRST_BLOCK + (int64_t)table->labels[row] * size;
    *statistics++ += weight;
    for (const rowfeed_column* column = table->columns; column < table->columns + table->column_count; column++) {
      const double value = read_field(&text, column);
      if (statistics_size(column) > 0 && !isnan(value) && weight > 0) observe(statistics, column, value, weight);
      statistics += statistics_size(column);
    }
  }
  return ROWFEED_OK;
}

static int train(const rowfeed_table* table, const rowfeed_option* options, const rowfeed_host* host) {
  double smoothing = 1;
  for (; options->name != NULL; options++) {
    if (strcmp(options->name, "smoothing") != 0) return host->fail(host->context, "The only option is smoothing.");
    smoothing = options->count == 1 ? options->numbers[0] : 0;
    if (!(smoothing > 0)) return host->fail(host->context, "Option smoothing must be a number above 0.");
  }
  double* model = calloc(1, (size_t)model_bytes(table));
  if (model == NULL) return ROWFEED_OUT_OF_MEMORY;
  model[SMOOTHING] = smoothing;
  int status = count_rows(table, host, model);
  if (status == ROWFEED_OK) status = host->write(host->context, model, model_bytes(table));
  free(model);
  return status;
}

static int load(const void* bytes, int64_t size, const rowfeed_table* schema, const rowfeed_option* options,
                const rowfeed_host* host, void** model) {
  (void)options;
  if (size != model_bytes(schema)) return host->fail(host->context, "The model's size does not fit its columns.");
  *model = malloc((size_t)size);
  if (*model == NULL) return ROWFEED_OUT_OF_MEMORY;
  memcpy(*model, bytes, (size_t)size);
  return ROWFEED_OK;
}

static void logs_to_probabilities(double* scores, int64_t count) {
  double highest = -INFINITY;
  double total = 0;
  for (int64_t k = 0; k < count; k++) highest = fmax(highest, scores[k]);
  for (int64_t k = 0; k < count; k++) total += scores[k] = exp(scores[k] - highest);
  for (int64_t k = 0; k < count; k++) scores[k] /= total;
}

static int predict(const void* loaded, const rowfeed_table* table, const rowfeed_option* options,
                   const rowfeed_host* host, const rowfeed_predictions* out) {
  (void)options;
  (void)host;
  const double* model = loaded;
  const int64_t size = block_size(table);
  const char* text = table->data;
  for (int64_t row = 0; row < table->row_count; row++) {
    double* scores = out->scores + row * table->class_count;
    const double* statistics = model + FIRST_BLOCK;
    for (int64_t k = 0; k < table->class_count; k++) scores[k] = log(statistics[k * size]);
    statistics++;
    for (const rowfeed_column* column = table->columns; column < table->columns + table->column_count; column++) {
      const double value = read_field(&text, column);
      for (int64_t k = 0; k < table->class_count && statistics_size(column) > 0 && !isnan(value); k++) {
        scores[k] += log_likelihood(statistics + k * size, column, value, model[SMOOTHING]);
      }
      statistics += statistics_size(column);
    }
    logs_to_probabilities(scores, table->class_count);
  }
  return ROWFEED_OK;
}

const rowfeed_learner* rowfeed_get_learner(void) {
  static const rowfeed_learner learner = {
      .abi_version = ROWFEED_ABI_VERSION,
      .format = ROWFEED_FORMAT_C50,
      .tasks = ROWFEED_TASK_CLASSIFY,
      .name = "naive-bayes",
      .train = train,
      .load = load,
      .predict = predict,
      .release = free,
  };
  return &learner;
}
