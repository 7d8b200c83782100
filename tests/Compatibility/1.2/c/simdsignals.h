/* SimdSignals: classification, regression and nearest rows, on exact SIMD search. C99 or C++. MIT licence.
 *
 * - A function that can fail returns a status, and simdsignals_last_error() then says why.
 * - Any thread may call any function, and threads may share a handle, even with a thread that closes it.
 * - The library keeps no pointer that it is given, and writes only into the caller's buffers. Sizes of buffers count elements.
 * - `threads` is the most threads to use, or 0 for every core. It changes no result.
 * - Texts and paths are UTF-8.
 * - A struct that starts with `size` may grow in later releases; set that to its sizeof. The others never change.
 * - After fork(), a child of a process that has called the library must exec before it calls it. docs/native.md has more.
 */
#ifndef SIMDSIGNALS_H
#define SIMDSIGNALS_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef int32_t simdsignals_status;
enum {
    SIMDSIGNALS_OK = 0,
    SIMDSIGNALS_BAD_ARGUMENT = 1,  /* a null pointer, a short buffer, a wrong size or option, a value that is not finite */
    SIMDSIGNALS_BAD_HANDLE = 2,    /* null, closed, or of the other kind */
    SIMDSIGNALS_BAD_FILE = 3,      /* cut short, damaged, not a model, or from a newer release */
    SIMDSIGNALS_IO_ERROR = 4,
    SIMDSIGNALS_OUT_OF_MEMORY = 5,
    SIMDSIGNALS_SINGULAR = 6,      /* at alpha 0, equal rows have different values or classes */
    SIMDSIGNALS_NOT_SUPPORTED = 7, /* the call needs a local model, a calibrated one, or one with rows */
    SIMDSIGNALS_INTERNAL_ERROR = 8
};

/* Element types, in the machine's byte order. Bytes take the fastest path. */
enum {
    SIMDSIGNALS_UINT8 = 0, SIMDSIGNALS_INT8, SIMDSIGNALS_UINT16, SIMDSIGNALS_INT16, SIMDSIGNALS_UINT32, SIMDSIGNALS_INT32,
    SIMDSIGNALS_UINT64, SIMDSIGNALS_INT64, SIMDSIGNALS_FLOAT16, SIMDSIGNALS_FLOAT32, SIMDSIGNALS_FLOAT64
};
enum { SIMDSIGNALS_MODE_LOCAL = 0, SIMDSIGNALS_MODE_GLOBAL, SIMDSIGNALS_MODE_COMPACT };
enum {
    SIMDSIGNALS_SCALE_AUTO = 0, SIMDSIGNALS_SCALE_NONE, SIMDSIGNALS_SCALE_UNIT, SIMDSIGNALS_SCALE_STANDARD,
    SIMDSIGNALS_SCALE_BALANCED, SIMDSIGNALS_SCALE_RANK
};
enum {
    SIMDSIGNALS_PROJECTION_NONE = 0, SIMDSIGNALS_PROJECTION_PRINCIPAL, SIMDSIGNALS_PROJECTION_WHITENED,
    SIMDSIGNALS_PROJECTION_WEIGHTED, SIMDSIGNALS_PROJECTION_LEARNED
};
enum {
    SIMDSIGNALS_CHOOSE_FEATURES = 1, SIMDSIGNALS_CHOOSE_DESKEW = 2, SIMDSIGNALS_CHOOSE_GRID = 4,
    SIMDSIGNALS_CHOOSE_SCALE = 8, SIMDSIGNALS_CHOOSE_PROJECTION = 16, SIMDSIGNALS_CHOOSE_ROUNDS = 32,
    SIMDSIGNALS_CHOOSE_AXES = 64, SIMDSIGNALS_CHOOSE_GAMMA = 128, SIMDSIGNALS_CHOOSE_ALPHA = 256,
    SIMDSIGNALS_CHOOSE_COLUMNS = 512,    /* leaves out ids, unless their column's kind is given */
    SIMDSIGNALS_CHOOSE_KEEP_ROWS = 1024, /* keeps a table's rows, even though keep_rows is 0 */
    SIMDSIGNALS_CHOOSE_POOL = 2048,      /* up to the size in pool */
    SIMDSIGNALS_CHOOSE_AGREEMENT = 4096, /* tables and two classes get no early answer */
    SIMDSIGNALS_CHOOSE_TREND = 8192      /* for a table; without it, a fit from these options has no trend */
};
enum { /* Later releases may add kinds. */
    SIMDSIGNALS_WARNING_ID_COLUMN = 0, SIMDSIGNALS_WARNING_ORDER_COLUMN, SIMDSIGNALS_WARNING_ONE_CLASS,
    SIMDSIGNALS_WARNING_MEASURED_LABELS, SIMDSIGNALS_WARNING_UNIQUE_LABELS, SIMDSIGNALS_WARNING_WILD_VALUE,
    SIMDSIGNALS_WARNING_WILD_TARGET, SIMDSIGNALS_WARNING_FEW_ROWS, SIMDSIGNALS_WARNING_COPIED_ROWS,
    SIMDSIGNALS_WARNING_RARE_CLASS, SIMDSIGNALS_WARNING_DOUBTFUL_THRESHOLD
};
enum { SIMDSIGNALS_KIND_CLASSIFIER = 0, SIMDSIGNALS_KIND_REGRESSOR, SIMDSIGNALS_KIND_NEAREST_INDEX };
/* Under DOT a distance is the inner product negated, so the greatest product comes first. */
enum { SIMDSIGNALS_METRIC_EUCLIDEAN = 0, SIMDSIGNALS_METRIC_COSINE, SIMDSIGNALS_METRIC_DOT };
enum {
    SIMDSIGNALS_COLUMN_INFER = -1, SIMDSIGNALS_COLUMN_NUMBER, SIMDSIGNALS_COLUMN_CATEGORY, SIMDSIGNALS_COLUMN_BOOLEAN,
    SIMDSIGNALS_COLUMN_DATE, SIMDSIGNALS_COLUMN_IGNORED
};
enum {
    SIMDSIGNALS_REFIT_NOTHING = 0, SIMDSIGNALS_REFIT_CALIBRATION, SIMDSIGNALS_REFIT_ALL_BUT_CONSTANT_COLUMNS,
    SIMDSIGNALS_REFIT_ALL
};
enum { SIMDSIGNALS_AUGMENT_NONE = 0, SIMDSIGNALS_AUGMENT_PAPER };
enum { SIMDSIGNALS_FEATURES_PIXELS = 0, SIMDSIGNALS_FEATURES_GRADIENTS };
enum {
    SIMDSIGNALS_OPEN_IN_MEMORY = 1,      /* read the file, whatever its size */
    SIMDSIGNALS_OPEN_SKIP_CHECKSUMS = 2, /* of the rows and the index; the structure is still checked */
    SIMDSIGNALS_OPEN_MAPPED = 4          /* map the file, whatever its size */
};

typedef struct simdsignals_classifier simdsignals_classifier;
typedef simdsignals_classifier simdsignals_model; /* a classifier, a regressor or an index */
typedef struct simdsignals_signal simdsignals_signal;

/* A view of the caller's rows. */
typedef struct simdsignals_rows {
    const void *data; /* the first value of the first row */
    int32_t type;
    int32_t image_height; /* if each row is a grey image, its height; else 0 */
    size_t count, width;
    ptrdiff_t row_stride, column_stride; /* in bytes, and may be negative; 0 means packed */
} simdsignals_rows;

/* One label for each row, as integers or as texts. Leave the other null. */
typedef struct simdsignals_labels {
    const int64_t *numbers;
    const char *const *texts;
} simdsignals_labels;

/* A column of a table. A row's cell is its text where there is one, and else its number; NaN is a gap. */
typedef struct simdsignals_column {
    const char *name;
    const double *numbers;    /* or null */
    const char *const *texts; /* or null */
    int32_t kind, reserved;   /* SIMDSIGNALS_COLUMN_*; it counts only for a model's first rows */
} simdsignals_column;

/* Rows with all that belongs to them. Give rows or columns, and labels for a classifier or values for a regressor. */
typedef struct simdsignals_data {
    uint32_t size, reserved;
    const simdsignals_rows *rows;
    const simdsignals_column *columns;
    size_t column_count, row_count; /* of the columns */
    const simdsignals_labels *labels;
    const simdsignals_rows *values;
    const int64_t *ids; /* your own, one for each row; or null */

    /* Each of these is null, or has one for each row. docs/decisions.md describes them. */
    const double *weights;            /* a row of weight n counts as n copies, and one of 0 as none */
    const simdsignals_labels *groups; /* a fit holds each group out as a whole */
    const double *times;              /* in any unit; a fit holds out only late rows, and answers them from earlier ones */
} simdsignals_data;

/* Fill it with simdsignals_options_init, then change what you want. docs/library.md describes each setting. */
typedef struct simdsignals_options {
    uint32_t size;
    int32_t mode, scale, augment, features, deskew;
    int32_t neighbors, max_classes, grid, directions;
    double blur, alpha;
    double gamma; /* 0 means automatic */
    double unknown_rate;
    int32_t pool, agreement, projection, axes, rounds, calibrate, keep_rows;
    int32_t choose; /* SIMDSIGNALS_CHOOSE_*. A setting that differs from the "auto" preset's is never chosen. */
} simdsignals_options;

typedef struct simdsignals_info {
    uint32_t size;
    int32_t image_height;
    size_t count, width, class_count;
    size_t max_neighbors; /* room for this many is enough to explain a prediction */
    double unknown_threshold;
    int32_t kind, metric;
    size_t value_count;
    double held_out_score; /* accuracy or R squared; NaN if there is none */
    int32_t is_calibrated, has_schema, has_outgrown_fit, keeps_rows;
} simdsignals_info;

typedef struct simdsignals_prediction {
    int64_t label; /* if the class has an integer label, else 0; see simdsignals_classifier_label */
    int32_t class_index, nearest_class_index;
    double signal;   /* of the winning class */
    double margin;   /* over the next class */
    double strength; /* low where the query is unlike the training rows */
    int32_t is_unknown, reserved;
} simdsignals_prediction;

typedef struct simdsignals_neighbor {
    int64_t id;
    int32_t class_index;
    int32_t copy; /* 0 the row itself; 1, 2 turned left, right; 3 to 6 moved up, down, left, right */
    double distance, weight;
} simdsignals_neighbor;

typedef struct simdsignals_nearest_row {
    int64_t id;
    double distance;
} simdsignals_nearest_row;

/* What comes of answering with the positive class wherever its probability is at least a threshold. */
typedef struct simdsignals_threshold_score {
    double threshold, recall, precision, false_positive_rate;
} simdsignals_threshold_score;

/* ---- The library ---- */

/* Such as "1.0.0" and "avx512-vnni". The texts last as long as the process. */
const char *simdsignals_version(void);
const char *simdsignals_instruction_set(void);

/* Why this thread's last failing call failed, or "". The text lasts until the thread's next failure, or its end. */
const char *simdsignals_last_error(void);

/* The garbage-collected bytes that calls on this thread have allocated. Warm single predictions and evaluations add none. */
uint64_t simdsignals_allocated_bytes(void);

/* preset: "auto", "compact", "default" or null, "paper", "digits" or "images". size: sizeof *options. */
simdsignals_status simdsignals_options_init(simdsignals_options *options, size_t size, const char *preset);

/* ---- Classifiers. A function that makes one sets *result to null when it fails. ---- */

/* Copies the rows, whose ids are their places, from 0. Null options mean the defaults. */
simdsignals_status simdsignals_classifier_fit(const simdsignals_rows *rows, const simdsignals_labels *labels,
    const simdsignals_options *options, int32_t threads, simdsignals_classifier **result);

/* Fits other rows with a classifier's options, scaling, gamma and order of classes, as the shards of one data set need. */
simdsignals_status simdsignals_classifier_fit_alike(const simdsignals_classifier *classifier, const simdsignals_rows *rows,
    const simdsignals_labels *labels, int32_t threads, simdsignals_classifier **result);

/* Reads a model file of up to 256 MB, and maps a larger one. flags: any of SIMDSIGNALS_OPEN_*, or 0.
 * Processes share one copy of a mapped file. Replace it only by renaming another over it, as saving does. */
simdsignals_status simdsignals_classifier_open(const char *path, uint32_t flags, simdsignals_classifier **result);

/* Copies a model file's bytes. */
simdsignals_status simdsignals_classifier_open_bytes(const void *bytes, size_t length, simdsignals_classifier **result);

/* A failure leaves any old file whole. */
simdsignals_status simdsignals_classifier_save(const simdsignals_classifier *classifier, const char *path, int32_t threads);

/* Frees it once the calls that are under way have finished. */
simdsignals_status simdsignals_classifier_close(simdsignals_classifier *classifier);

/* Set info->size or options->size first. The options come with the scaling and gamma that the fit chose. */
simdsignals_status simdsignals_classifier_info(const simdsignals_classifier *classifier, simdsignals_info *info);
simdsignals_status simdsignals_classifier_options(const simdsignals_classifier *classifier, simdsignals_options *options);

/* Writes a class's label, or an integer label's digits, with a final zero. *length gets the bytes before that zero, also
 * when the buffer is too short; with a capacity of 0, nothing else is asked for. length and is_text may be null. */
simdsignals_status simdsignals_classifier_label(const simdsignals_classifier *classifier, int32_t class_index,
    char *text, size_t capacity, size_t *length, int32_t *is_text);

/* A note is a text that is saved with the model and changes no answer. It is written as a label is; a missing one is "". */
simdsignals_status simdsignals_classifier_note(const simdsignals_classifier *classifier, const char *name,
    char *text, size_t capacity, size_t *length);
simdsignals_status simdsignals_classifier_set_note(simdsignals_classifier *classifier, const char *name, const char *text);

/* Classifies one query of any element type on the caller's thread, with no lock and no allocation.
 * signals: null with a count of 0, or room for a signal for each class. */
simdsignals_status simdsignals_classifier_predict(const simdsignals_classifier *classifier, const void *query, int32_t type,
    size_t width, simdsignals_prediction *prediction, double *signals, size_t signal_count);

/* prediction_count is the number of queries. signals: null with a count of 0, or class_count for each query. */
simdsignals_status simdsignals_classifier_predict_batch(const simdsignals_classifier *classifier, const simdsignals_rows *queries,
    simdsignals_prediction *predictions, size_t prediction_count, double *signals, size_t signal_count, int32_t threads);

/* Predicts, and writes the neighbours class by class; a class's weights add up to its signal. Not in global mode.
 * A compact model writes its centres, the weights of greatest size first: id is a centre's number, its class the one that
 * it gives most to, and weight what it adds to the winner's logit over the runner-up's.
 * *count gets their number, also when the buffer is too short. */
simdsignals_status simdsignals_classifier_explain(const simdsignals_classifier *classifier, const void *query, int32_t type,
    size_t width, simdsignals_prediction *prediction, simdsignals_neighbor *neighbors, size_t capacity, size_t *count);

/* Writes the ids, ascending, of the rows that are among the nearest of any class for any query. Local mode only.
 * *count gets their number, also when the buffer is too short; room for every row is enough. */
simdsignals_status simdsignals_classifier_find_nearest(const simdsignals_classifier *classifier, const simdsignals_rows *queries,
    int64_t *ids, size_t capacity, size_t *count, int32_t threads);

/* Both take effect at the next prediction, and change nothing when they fail. Local mode only.
 * first_id may be null; the other added rows' ids follow it. */
simdsignals_status simdsignals_classifier_add(simdsignals_classifier *classifier, const simdsignals_rows *rows,
    const simdsignals_labels *labels, int32_t threads, int64_t *first_id);
simdsignals_status simdsignals_classifier_remove(simdsignals_classifier *classifier, const int64_t *ids, size_t count, int32_t threads);

/* ---- Probabilities and label sets, of a calibrated classifier ---- */

/* As predict, with a probability for each class. No allocation. */
simdsignals_status simdsignals_classifier_predict_probabilities(const simdsignals_classifier *classifier,
    const void *query, int32_t type, size_t width, simdsignals_prediction *prediction, double *probabilities,
    size_t probability_count);

/* Writes class_count probabilities for each query. */
simdsignals_status simdsignals_classifier_predict_probabilities_batch(const simdsignals_classifier *classifier,
    const simdsignals_rows *queries, double *probabilities, size_t probability_count, int32_t threads);

/* From one query's probabilities: the class indexes, most probable first, that hold the truth at a rate.
 * classes has room for class_count. No allocation. */
simdsignals_status simdsignals_classifier_label_set(const simdsignals_classifier *classifier,
    const double *probabilities, size_t class_count, double coverage, int32_t for_each_class, int32_t *classes,
    size_t *count);

/* ---- Decisions. The settings "positive=fraud" and "recall=0.8", "precision=" or "threshold=" ask for a rule. ---- */

/* Writes the positive class's index, or -1; and the rule's threshold with how it did on held-out rows, or NaNs. */
simdsignals_status simdsignals_classifier_decision(const simdsignals_classifier *classifier, int32_t *positive_index,
    simdsignals_threshold_score *decision);

/* Adds rows, each with about the least weight at which it gets its own label. A row with an id replaces any row with that
 * id. first_id may be null. Local mode only. */
simdsignals_status simdsignals_classifier_correct(simdsignals_classifier *classifier, const simdsignals_data *data,
    int32_t threads, int64_t *first_id);

/* For a model of a table: writes what each of width columns gave to an answer. With *base, they add up to a class's log
 * odds, to its signal if the model is not calibrated, or to a value. index is that of the class or the value; -1 means
 * the positive class, or else the predicted one, or the first value. No allocation. */
simdsignals_status simdsignals_model_contributions(const simdsignals_model *model, const void *query, int32_t type,
    size_t width, int32_t index, double *contributions, double *base);

/* How well some scores put the rows whose is_positive is not 0 before the others. */
simdsignals_status simdsignals_ranking_score(const uint8_t *is_positive, const double *scores, size_t count, double *auc,
    double *average_precision);

/* ---- Any model ---- */

/* A classifier if the data has labels, else a regressor. With no rows, it is an empty model that its first rows fit. */
simdsignals_status simdsignals_model_fit(const simdsignals_data *data, const simdsignals_options *options,
    int32_t threads, simdsignals_model **result);
simdsignals_status simdsignals_model_fit_alike(const simdsignals_model *model, const simdsignals_data *data,
    int32_t threads, simdsignals_model **result);
simdsignals_status simdsignals_model_open(const char *path, uint32_t flags, simdsignals_model **result);
simdsignals_status simdsignals_model_open_bytes(const void *bytes, size_t length, simdsignals_model **result);

/* Each of these does for any model what the classifier's function of the same name does. An index has no options,
 * and no find_nearest. */
simdsignals_status simdsignals_model_save(const simdsignals_model *model, const char *path, int32_t threads);
simdsignals_status simdsignals_model_close(simdsignals_model *model);
simdsignals_status simdsignals_model_info(const simdsignals_model *model, simdsignals_info *info);
simdsignals_status simdsignals_model_options(const simdsignals_model *model, simdsignals_options *options);
simdsignals_status simdsignals_model_note(const simdsignals_model *model, const char *name, char *text, size_t capacity,
    size_t *length);
simdsignals_status simdsignals_model_set_note(simdsignals_model *model, const char *name, const char *text);
simdsignals_status simdsignals_model_find_nearest(const simdsignals_model *model, const simdsignals_rows *queries,
    int64_t *ids, size_t capacity, size_t *count, int32_t threads);
simdsignals_status simdsignals_model_remove(simdsignals_model *model, const int64_t *ids, size_t count, int32_t threads);

/* An id that is in use is an error for add; upsert replaces its row. first_id may be null. */
simdsignals_status simdsignals_model_add(simdsignals_model *model, const simdsignals_data *data, int32_t threads,
    int64_t *first_id);
simdsignals_status simdsignals_model_upsert(simdsignals_model *model, const simdsignals_data *data, int32_t threads);

/* Writes all ids, ascending. *count gets their number, also when the buffer is too short. */
simdsignals_status simdsignals_model_list_ids(const simdsignals_model *model, int64_t *ids, size_t capacity,
    size_t *count);

/* Writes a row's values, if the model keeps them or can recover them. */
simdsignals_status simdsignals_model_copy_row(const simdsignals_model *model, int64_t id, double *values, size_t width);

/* Chooses scaling, projection and calibration again, while queries go on. scope may be null. */
simdsignals_status simdsignals_model_refit(simdsignals_model *model, int32_t threads, int32_t *scope);

/* Makes this thread's scratch, so that the first real query is as quick as any. */
simdsignals_status simdsignals_model_warm_up(const simdsignals_model *model);

/* For a model of a table: a column's SIMDSIGNALS_COLUMN_* kind, and as text its name and then its categories, each
   ended by a zero. length gets the bytes before the last zero; a capacity of 0 asks only for that. kind and length may
   be null. */
simdsignals_status simdsignals_model_column(const simdsignals_model *model, size_t place, int32_t *kind,
    char *text, size_t capacity, size_t *length);

/* For a model of a table: turns columns into rows of codes, which every query takes. width codes for each row. */
simdsignals_status simdsignals_model_encode(const simdsignals_model *model, const simdsignals_column *columns,
    size_t width, size_t row_count, double *codes);

/* Writes each column's share in the held-out answers; NOT_SUPPORTED unless columns were projected, or the model
 * is a compact one of a table. */
simdsignals_status simdsignals_model_importances(const simdsignals_model *model, double *shares, size_t width);

/* What the fit left out, and what looked wrong in its data. A warning has a SIMDSIGNALS_WARNING_* kind, a column or -1,
   and a sentence. length gets its bytes; a capacity of 0 asks only for that. kind, column and length may be null. */
simdsignals_status simdsignals_model_warning_count(const simdsignals_model *model, size_t *count);
simdsignals_status simdsignals_model_warning(const simdsignals_model *model, size_t place, int32_t *kind,
    int32_t *column, char *text, size_t capacity, size_t *length);

/* The highest rate that sets or intervals can promise: for one class, or with -1 for all queries. */
simdsignals_status simdsignals_model_max_coverage(const simdsignals_model *model, int32_t class_index, double *rate);

/* ---- Settings by name. These reach every setting, also one that simdsignals_options lacks. ---- */

/* As simdsignals_model_fit, with texts that a null pointer ends: {"preset=auto", "alpha=0.5", "scale=rank", NULL}.
 * Their order does not matter. The preset is "default" unless one is named, and a setting that is given is not chosen.
 * "all_columns=true" keeps the columns of ids that the preset would leave out. "centres=128" sizes a compact model. */
simdsignals_status simdsignals_model_fit_with(const simdsignals_data *data, const char *const *settings,
    int32_t threads, simdsignals_model **result);

/* Writes the value in use of a classifier's or a regressor's setting, as a label is written. fit_with reads it back. */
simdsignals_status simdsignals_model_setting(const simdsignals_model *model, const char *name,
    char *text, size_t capacity, size_t *length);

/* Writes a line for each setting, as a label is written: its name, what it takes, and its value in the preset, with a
 * space between. It takes "integer", "number", "number|auto", "boolean", "text", one of some words such as "local|global",
 * or "words", which are a list with commas. */
simdsignals_status simdsignals_preset_settings(const char *preset, char *text, size_t capacity, size_t *length);

/* ---- Regressors ---- */

/* standard_errors: null, or as many as the values. The single call allocates nothing. */
simdsignals_status simdsignals_regressor_predict(const simdsignals_model *regressor, const void *query, int32_t type,
    size_t width, double *values, double *standard_errors, size_t value_count);
simdsignals_status simdsignals_regressor_predict_batch(const simdsignals_model *regressor,
    const simdsignals_rows *queries, double *values, double *standard_errors, size_t value_count, int32_t threads);

/* How many standard errors on each side of a value hold the truth at a rate. */
simdsignals_status simdsignals_regressor_interval_factor(const simdsignals_model *regressor, double coverage,
    int32_t value_index, double *factor);

/* ---- Exact nearest rows ---- */

simdsignals_status simdsignals_index_build(const simdsignals_data *data, int32_t metric, int32_t threads,
    simdsignals_model **result);

/* Writes up to capacity rows within the radius, which may be INFINITY, nearest first. No allocation. */
simdsignals_status simdsignals_index_search(const simdsignals_model *index, const void *query, int32_t type,
    size_t width, double radius, simdsignals_nearest_row *rows, size_t capacity, size_t *count);

/* An equal run for each query; row_count counts them all. Places left over get id -1 and an infinite distance. */
simdsignals_status simdsignals_index_search_batch(const simdsignals_model *index, const simdsignals_rows *queries,
    double radius, simdsignals_nearest_row *rows, size_t row_count, int32_t threads);

/* The same among the rows with these ids, which may repeat and need not be in the index. With no ids it finds nothing.
   Each call looks the ids up again, so give it all the queries that share them. */
simdsignals_status simdsignals_index_search_batch_within(const simdsignals_model *index,
    const simdsignals_rows *queries, const int64_t *ids, size_t id_count, double radius, simdsignals_nearest_row *rows,
    size_t row_count, int32_t threads);

/* ---- Signals: u(z) = the sum of L[j] exp(-gamma |z - x[j]|), where (alpha I + M) L = values ---- */

/* values: a row for each point, or null for all ones. neighbors: 0 for one global solve, else the nearest points that
 * each query is solved over. gamma: 0 means automatic. */
simdsignals_status simdsignals_signal_fit(const simdsignals_rows *points, const simdsignals_rows *values, int32_t neighbors,
    double alpha, double gamma, int32_t threads, simdsignals_signal **result);

/* Writes the values at one point, with no allocation. */
simdsignals_status simdsignals_signal_evaluate(const simdsignals_signal *signal, const double *point, size_t width,
    double *values, size_t value_count);

/* Writes the values at each point, row by row; value_count counts them all. */
simdsignals_status simdsignals_signal_evaluate_batch(const simdsignals_signal *signal, const simdsignals_rows *points,
    double *values, size_t value_count, int32_t threads);

/* Writes, for each value, a derivative for each coordinate. Global signals only. */
simdsignals_status simdsignals_signal_gradient(const simdsignals_signal *signal, const double *point, size_t width,
    double *gradient, size_t gradient_count);

simdsignals_status simdsignals_signal_save(const simdsignals_signal *signal, const char *path);

/* width and value_count may be null. */
simdsignals_status simdsignals_signal_open(const char *path, size_t *width, size_t *value_count,
    simdsignals_signal **result);

simdsignals_status simdsignals_signal_close(simdsignals_signal *signal);

#ifdef __cplusplus
}
#endif

#endif
