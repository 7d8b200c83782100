/* Settings by name, compact models, decisions, warnings and filters, as a C program sees them. Usage: models_test FOLDER. */
#include <math.h>
#include <simdsignals.h>
#include <stdio.h>
#include <string.h>

#include "check.h"

enum { COUNT = 120, WIDTH = 3 };

static double numbers[COUNT], sizes[COUNT], prices[COUNT], weights[COUNT];
static const char *colours[COUNT], *classes[COUNT];
static int64_t owners[COUNT];
static char path[4096], text[4096];

static const simdsignals_column columns[WIDTH] = {
    {"row_id", numbers, NULL, SIMDSIGNALS_COLUMN_INFER, 0},
    {"size", sizes, NULL, SIMDSIGNALS_COLUMN_INFER, 0},
    {"colour", NULL, colours, SIMDSIGNALS_COLUMN_INFER, 0}};
static const simdsignals_labels labels = {NULL, classes};
static const simdsignals_data table = {
    .size = sizeof table, .columns = columns, .column_count = WIDTH, .row_count = COUNT, .labels = &labels};

static void make_table(void)
{
    for (int i = 0; i < COUNT; i++) {
        numbers[i] = 5000 + i;
        sizes[i] = 10 * sin(i * i);
        colours[i] = i % 2 ? "red" : "blue";
        classes[i] = i % 2 ? "odd" : "even";
        prices[i] = 500 + 2 * sizes[i] + i % 7;
        weights[i] = 1 + i % 3;
        owners[i] = i / 6;
    }
}

static int has_setting(const simdsignals_model *model, const char *name, const char *value)
{
    OK(simdsignals_model_setting(model, name, text, sizeof text, NULL));
    return strcmp(text, value) == 0;
}

static void fit_a_compact_model(void)
{
    const char *settings[] = {"preset=compact", "centres=32", NULL};
    simdsignals_model *model;
    simdsignals_prediction answer;
    simdsignals_options options = {.size = sizeof options};
    simdsignals_info info = {.size = sizeof info};
    double codes[2][WIDTH], chances[2];
    int32_t kind, column;
    size_t count, length;
    int warns_of_id = 0;

    OK(simdsignals_model_fit_with(&table, settings, 1, &model));
    OK(simdsignals_model_warning_count(model, &count));
    for (size_t place = 0; place < count; place++) {
        OK(simdsignals_model_warning(model, place, &kind, &column, text, sizeof text, &length));
        CHECK(length > 0 && length == strlen(text));
        warns_of_id |= kind == SIMDSIGNALS_WARNING_ID_COLUMN && column == 0;
    }

    CHECK(warns_of_id);
    OK(simdsignals_model_set_note(model, "by", "me"));
    OK(simdsignals_model_save(model, path, 1));
    OK(simdsignals_model_close(model));

    OK(simdsignals_model_open(path, 0, &model));
    OK(simdsignals_model_note(model, "by", text, sizeof text, NULL));
    CHECK(strcmp(text, "me") == 0);
    OK(simdsignals_model_info(model, &info));
    OK(simdsignals_model_options(model, &options));
    CHECK(info.width == WIDTH && info.has_schema && options.mode == SIMDSIGNALS_MODE_COMPACT);
    CHECK(has_setting(model, "mode", "compact") && has_setting(model, "centres", "32"));
    OK(simdsignals_model_column(model, 0, &kind, text, sizeof text, NULL));
    CHECK(kind == SIMDSIGNALS_COLUMN_IGNORED && strcmp(text, "row_id") == 0);
    OK(simdsignals_model_column(model, 2, &kind, text, sizeof text, &length));
    CHECK(kind == SIMDSIGNALS_COLUMN_CATEGORY && length == strlen("colour blue red"));
    OK(simdsignals_model_encode(model, columns, WIDTH, 2, &codes[0][0]));
    OK(simdsignals_classifier_predict_probabilities(model, codes[1], SIMDSIGNALS_FLOAT64, WIDTH, &answer, chances, 2));
    OK(simdsignals_classifier_label(model, answer.class_index, text, sizeof text, NULL, NULL));
    CHECK(strcmp(text, "odd") == 0 && fabs(chances[0] + chances[1] - 1) < 1e-4);
    FAILS(NOT_SUPPORTED, "", simdsignals_model_add(model, &table, 1, NULL));
    OK(simdsignals_model_close(model));
}

static void choose_settings(void)
{
    const int32_t added = SIMDSIGNALS_CHOOSE_COLUMNS | SIMDSIGNALS_CHOOSE_KEEP_ROWS | SIMDSIGNALS_CHOOSE_POOL
        | SIMDSIGNALS_CHOOSE_AGREEMENT | SIMDSIGNALS_CHOOSE_TREND;
    const char *settings[] = {"preset=auto", "trend=true", "all_columns=true", NULL};
    const char *misspelled[] = {"poll=3", NULL};
    simdsignals_options options;
    simdsignals_model *model;
    int32_t kind;

    OK(simdsignals_options_init(&options, sizeof options, "auto"));
    CHECK((options.choose & added) == added);
    options.choose &= ~(SIMDSIGNALS_CHOOSE_POOL | SIMDSIGNALS_CHOOSE_AGREEMENT | SIMDSIGNALS_CHOOSE_TREND);
    OK(simdsignals_model_fit(&table, &options, 1, &model));
    CHECK(has_setting(model, "trend", "false"));
    OK(simdsignals_model_close(model));

    OK(simdsignals_model_fit_with(&table, settings, 1, &model));
    OK(simdsignals_model_column(model, 0, &kind, text, sizeof text, NULL));
    CHECK(has_setting(model, "trend", "true") && kind == SIMDSIGNALS_COLUMN_NUMBER);
    OK(simdsignals_model_close(model));

    FAILS(BAD_ARGUMENT, "", simdsignals_model_fit_with(&table, misspelled, 1, &model));
    OK(simdsignals_preset_settings("compact", text, sizeof text, NULL));
    CHECK(strstr(text, "\ncentres integer ") && strstr(text, "\ntrend boolean ") && strstr(text, "\nrecall number "));
}

static void decide_and_correct(void)
{
    const char *settings[] = {
        "pool=12", "alpha=0.05", "gamma=0.5", "calibrate=true", "keep_rows=true", "positive=odd", "threshold=0.25", NULL};
    const uint8_t is_positive[] = {1, 0, 1, 0, 0};
    const double scores[] = {0.9, 0.8, 0.7, 0.2, 0.1};
    const simdsignals_labels groups = {owners, NULL}, opposite = {NULL, classes + 1};
    simdsignals_data data = table;
    simdsignals_model *model;
    simdsignals_threshold_score rule;
    simdsignals_prediction answer;
    double codes[WIDTH], auc, precision;
    int32_t positive;
    int64_t id;

    data.groups = &groups;
    data.times = numbers;
    OK(simdsignals_model_fit_with(&data, settings, 1, &model));
    OK(simdsignals_classifier_decision(model, &positive, &rule));
    OK(simdsignals_classifier_label(model, positive, text, sizeof text, NULL, NULL));
    CHECK(strcmp(text, "odd") == 0 && rule.threshold == 0.25 && rule.recall > 0 && rule.precision > 0);
    CHECK(rule.false_positive_rate < 1);

    data = table;
    data.row_count = 1;
    data.labels = &opposite;
    OK(simdsignals_classifier_correct(model, &data, 1, &id));
    OK(simdsignals_model_encode(model, columns, WIDTH, 1, codes));
    OK(simdsignals_classifier_predict(model, codes, SIMDSIGNALS_FLOAT64, WIDTH, &answer, NULL, 0));
    CHECK(id == COUNT && answer.class_index == positive);
    OK(simdsignals_model_remove(model, &id, 1, 1));
    OK(simdsignals_model_close(model));

    OK(simdsignals_ranking_score(is_positive, scores, 5, &auc, &precision));
    CHECK(fabs(auc - 5.0 / 6) < 1e-12 && fabs(precision - 5.0 / 6) < 1e-12);
}

static void weigh_and_explain(void)
{
    const char *settings[] = {"pool=4", "alpha=0.5", "gamma=0.5", "scale=none", "keep_rows=true", NULL};
    const double query = 2.5;
    simdsignals_rows rows = {sizes, SIMDSIGNALS_FLOAT64, 0, COUNT, 1, 0, 0};
    simdsignals_rows values = {prices, SIMDSIGNALS_FLOAT64, 0, COUNT, 1, 0, 0};
    simdsignals_rows queries = {&query, SIMDSIGNALS_FLOAT64, 0, 1, 1, 0, 0};
    simdsignals_data data = {.size = sizeof data, .rows = &rows, .values = &values, .weights = weights};
    simdsignals_model *model;
    double value, part, base;
    int64_t ids[COUNT];
    size_t count;

    OK(simdsignals_model_fit_with(&data, settings, 1, &model));
    OK(simdsignals_regressor_predict(model, &query, SIMDSIGNALS_FLOAT64, 1, &value, NULL, 1));
    CHECK(fabs(value - 508.695808) < 1e-4);
    OK(simdsignals_model_contributions(model, &query, SIMDSIGNALS_FLOAT64, 1, -1, &part, &base));
    CHECK(fabs(base + part - value) < 1e-4);
    OK(simdsignals_model_find_nearest(model, &queries, ids, COUNT, &count, 1));
    CHECK(count == 4);
    OK(simdsignals_model_close(model));
}

static void search(void)
{
    const double query = 2;
    const int64_t allowed[] = {3, 7, 7, 999};
    simdsignals_rows rows = {numbers, SIMDSIGNALS_FLOAT64, 0, COUNT, 1, 0, 0};
    simdsignals_rows queries = {&query, SIMDSIGNALS_FLOAT64, 0, 1, 1, 0, 0};
    simdsignals_data data = {.size = sizeof data, .rows = &rows};
    simdsignals_model *index;
    simdsignals_nearest_row found[3];

    OK(simdsignals_index_build(&data, SIMDSIGNALS_METRIC_DOT, 1, &index));
    OK(simdsignals_index_search_batch_within(index, &queries, allowed, 4, INFINITY, found, 3, 1));
    CHECK(found[0].id == 7 && found[0].distance == -2 * 5007 && found[1].id == 3 && found[2].id == -1);
    OK(simdsignals_model_close(index));
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    snprintf(path, sizeof path, "%s/compact.signals", argv[1]);
    make_table();
    fit_a_compact_model();
    choose_settings();
    decide_and_correct();
    weigh_and_explain();
    search();
    return 0;
}
