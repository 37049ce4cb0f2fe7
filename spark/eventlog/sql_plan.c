#include "spark/eventlog/sql_plan.h"

#include <xxhash.h>

#include "spark/eventlog/parse.h"
#include "spark/eventlog/plan_text.h"

/* The parser recurses. A subtree below this depth is left out, and is equal to no other. */
enum {
    MAX_DEPTH = 500
};

struct plan_parser {
    struct kd_sql_plans *plans;
    struct kd_aliases aliases;
    unsigned depth;
    char *target;
};

/* The first entry that is part of a node's name decides. Databricks puts "Photon" before names. */
static const struct {
    const char *part;
    enum kd_sql_operator kind;
} operators[] = {
    {"InMemoryTableScan", KD_SQL_CACHE_SCAN},
    {"Scan In-memory table", KD_SQL_CACHE_SCAN},
    {"Scan parquet", KD_SQL_COLUMNAR_SCAN},
    {"Scan orc", KD_SQL_COLUMNAR_SCAN},
    {"BatchScan", KD_SQL_COLUMNAR_SCAN},
    {"Scan text", KD_SQL_TEXT_SCAN},
    {"Scan json", KD_SQL_PARSING_SCAN},
    {"Scan csv", KD_SQL_PARSING_SCAN},
    {"Scan xml", KD_SQL_PARSING_SCAN},
    {"LocalTableScan", KD_SQL_RANGE},
    {"Scan", KD_SQL_OTHER_SCAN},
    {"Range", KD_SQL_RANGE},
    {"WholeStageCodegen", KD_SQL_WRAPPER},
    {"InputAdapter", KD_SQL_WRAPPER},
    {"AdaptiveSparkPlan", KD_SQL_WRAPPER},
    {"QueryStage", KD_SQL_WRAPPER},
    {"ShuffleRead", KD_SQL_WRAPPER},
    {"Columnar", KD_SQL_WRAPPER},
    {"Reused", KD_SQL_WRAPPER},
    {"Project", KD_SQL_PROJECT},
    {"Filter", KD_SQL_FILTER},
    {"Python", KD_SQL_PYTHON},
    {"InPandas", KD_SQL_PYTHON},
    {"InArrow", KD_SQL_PYTHON},
    {"Join", KD_SQL_JOIN},
    {"Aggregate", KD_SQL_AGGREGATE},
    {"Broadcast", KD_SQL_BROADCAST},
    {"Exchange", KD_SQL_EXCHANGE},
    {"Sort", KD_SQL_SORT},
    {"Window", KD_SQL_WINDOW},
    {"Execute", KD_SQL_WRITE},
    {"AppendData", KD_SQL_WRITE},
    {"Overwrite", KD_SQL_WRITE},
};

static enum kd_sql_operator operator_named(const char *name)
{
    for (size_t i = 0; i < KD_COUNT(operators); i++)
        if (strstr(name, operators[i].part))
            return operators[i].kind;
    return KD_SQL_OTHER;
}

static uint64_t mix(uint64_t hash, uint64_t other)
{
    return XXH3_64bits_withSeed(&other, sizeof other, hash);
}

/* ---- Metrics ---- */

static bool is_row_count(const char *name)
{
    return strcmp(name, "number of output rows") == 0 ||
           strcmp(name, "shuffle records written") == 0;
}

bool kd_is_plan_metric(const char *name)
{
    return is_row_count(name) || strcmp(name, "duration") == 0;
}

static void parse_metrics(struct kd_json_cursor *list, void *into)
{
    struct kd_plan_node *node = into;
    for (kd_json_enter_array(list); kd_json_next_item(list);) {
        struct kd_json_cursor name = {0};
        struct kd_json_cursor id = {0};
        if (KD_READ_FIELDS(list, {"name", &name}, {"accumulatorId", &id}) && !node->counts_rows &&
            kd_is_plan_metric(kd_json_text(name))) {
            node->counts_rows = is_row_count(kd_json_text(name));
            node->metric_id = kd_log_int(&id, KD_NONE);
        }
    }
}

/* ---- Signatures ---- */

/* Only the ids tell one RDD, local table, Python lambda or unnamed UDF from another. */
static uint64_t hash_with_ids(struct kd_plan_text text)
{
    return XXH3_64bits(text.start, (size_t)(text.end - text.start));
}

static void add_columns(struct plan_parser *self, struct kd_plan_text text)
{
    struct kd_plan_text list = kd_plan_text_list(text);
    for (struct kd_plan_text item; kd_plan_text_next_item(&list, &item);) {
        struct kd_plan_text alias = kd_plan_text_alias(item);
        struct kd_plan_text expression = {item.start, alias.start};
        struct kd_plan_column column = {kd_plan_text_hash(alias, NULL)};
        if (alias.start != item.start) {
            column.signature = kd_plan_text_hash(expression, &self->aliases);
            column.signature += kd_plan_text_find(expression, "UDF(") ? hash_with_ids(alias) : 0;
            column.heavy_calls = kd_plan_text_count_heavy_calls(expression);
            kd_aliases_define(&self->aliases, alias, column.signature);
        }
        KD_PUSH(self->plans->columns, column);
    }
}

static uint64_t hash_paths(const char *location)
{
    return hash_with_ids(kd_plan_text_list(kd_plan_text_of(location)));
}

/* A scan is known by what it reads, and not by its columns. The filters that are pushed to files
 * have a node of their own too, but those that are pushed to a database do not. */
static uint64_t hash_scan(const struct plan_parser *self, struct kd_plan_text text,
                          const char *location)
{
    if (*location)
        return mix(hash_with_ids(kd_plan_text_of(location)),
                   kd_map_get(&self->plans->last_write, hash_paths(location)));
    if (kd_plan_text_find(text, "ExistingRDD") || kd_plan_text_find(text, "Scan[") ||
        kd_plan_text_find(text, "LocalTableScan"))
        return hash_with_ids(text);
    struct kd_plan_text columns = kd_plan_text_list(text);
    if (kd_plan_text_find(columns, "numPartitions="))
        columns = kd_plan_text_list((struct kd_plan_text){columns.end, text.end});
    const char *schema =
        kd_plan_text_find((struct kd_plan_text){columns.end, text.end}, "ReadSchema");
    return mix(
        kd_plan_text_hash((struct kd_plan_text){text.start, columns.start}, NULL),
        kd_plan_text_hash((struct kd_plan_text){columns.end, schema ? schema : text.end}, NULL));
}

/* Hashes the keys, the type and the condition, but not the strategy or its details. */
static uint64_t hash_join(const struct plan_parser *self, struct kd_plan_text arguments)
{
    uint64_t hash = 1;
    size_t count = 0;
    for (struct kd_plan_text item; kd_plan_text_next_item(&arguments, &item); count++)
        if (count < 3 || kd_plan_text_find(item, "#"))
            hash = mix(hash, kd_plan_text_hash(item, &self->aliases));
    return hash;
}

/* The list after an evaluated UDF's names its results, which differ in each plan. */
static struct kd_plan_text up_to_results(struct kd_plan_text text)
{
    const char *end = kd_plan_text_list(text).end;
    bool has_results = kd_plan_text_find(text, "EvalPython [") && end < text.end;
    return (struct kd_plan_text){text.start, has_results ? end + 1 : text.end};
}

/* Returns a hash of what the node itself does to its rows, or 0 if it changes none. */
static uint64_t hash_node(const struct plan_parser *self, enum kd_sql_operator kind,
                          struct kd_plan_text text, const char *location)
{
    struct kd_plan_text arguments = {text.start + strcspn(text.start, " ("), text.end};
    switch (kind) {
    case KD_SQL_WRAPPER:
    case KD_SQL_PROJECT:
    case KD_SQL_EXCHANGE:
    case KD_SQL_BROADCAST:
    case KD_SQL_SORT:
        return 0;
    case KD_SQL_CACHE_SCAN:
        return 1;
    case KD_SQL_RANGE:
    case KD_SQL_COLUMNAR_SCAN:
    case KD_SQL_TEXT_SCAN:
    case KD_SQL_PARSING_SCAN:
    case KD_SQL_OTHER_SCAN:
        return hash_scan(self, text, location);
    case KD_SQL_FILTER:
        arguments.start += *arguments.start == ' ';
        return kd_plan_text_hash_condition(arguments, &self->aliases);
    case KD_SQL_JOIN:
        return hash_join(self,
                         (struct kd_plan_text){text.start + strcspn(text.start, " "), text.end});
    case KD_SQL_AGGREGATE:
        return kd_plan_text_find(text, "partial_") ? 0
                                                   : kd_plan_text_hash(arguments, &self->aliases);
    case KD_SQL_PYTHON:
        text = up_to_results(text);
        return kd_plan_text_find(text, "<lambda>") ? hash_with_ids(text)
                                                   : kd_plan_text_hash(text, &self->aliases);
    default:
        return kd_plan_text_hash(text, &self->aliases);
    }
}

/* Links the children to the node that is about to be added, and gives it its signature. */
static void adopt_children(struct kd_sql_plans *plans, struct kd_plan_node *node, uint64_t own_hash)
{
    uint32_t index = (uint32_t)plans->nodes.count;
    node->is_transparent =
        own_hash == 0 && index > node->first && plans->nodes.items[index - 1].first == node->first;
    node->signature = own_hash;
    for (uint32_t end = index; end > node->first; end = plans->nodes.items[end - 1].first) {
        struct kd_plan_node *child = &plans->nodes.items[end - 1];
        child->parent = index;
        node->signature =
            node->is_transparent ? child->signature : mix(node->signature, child->signature);
    }
}

/* ---- Nodes ---- */

static uint32_t add_label(struct kd_sql_plans *plans, struct kd_plan_text text, const char *name,
                          const char *location)
{
    const char *paths = strchr(location, '[');
    bool has_space = *name && name[strlen(name) - 1] == ' ';
    char *scan = paths ? kd_format("%s%s%s", name, has_space ? "" : " ", paths) : NULL;
    char *label = kd_plan_text_label(scan ? kd_plan_text_of(scan) : text);
    uint32_t index = kd_names_add(&plans->labels, label, strlen(label));
    free(label);
    free(scan);
    return index;
}

/* A command's first argument is where it writes: "Execute InsertInto...Command file:/out, false".
 */
static void find_target(struct plan_parser *self, const char *text)
{
    const char *command = strstr(text, "Command ");
    if (!command || !(strstr(text, "Insert") || strstr(text, "AsSelect")))
        return;
    command += strlen("Command ");
    free(self->target);
    self->target = strndup(command, strcspn(command, ","));
    kd_map_put(&self->plans->last_write, hash_with_ids(kd_plan_text_of(self->target)),
               (uint32_t)self->plans->nodes.count);
}

static void parse_children(struct kd_json_cursor *list, void *parser);

static void parse_node(struct plan_parser *self, struct kd_json_cursor *value)
{
    struct kd_sql_plans *plans = self->plans;
    struct kd_plan_node node = {
        .first = (uint32_t)plans->nodes.count, KD_NONE, .metric_id = KD_NONE};
    struct {
        struct kd_json_cursor name, text, location, partitions;
    } keys = {0};
    if (!KD_READ_FIELDS(value, {"nodeName", &keys.name}, {"simpleString", &keys.text},
                        {"children", .read = parse_children, self},
                        {"metrics", .read = parse_metrics, &node},
                        {"metadata", KD_JSON_NESTED({"Location", &keys.location},
                                                    {"PartitionFilters", &keys.partitions})}))
        return;
    char *name = kd_copy_text(kd_json_text(keys.name));
    char *line = kd_copy_text(kd_json_text(keys.text));
    char *location = kd_copy_text(kd_json_text(keys.location));
    uint64_t partitions = kd_plan_text_hash(kd_plan_text_of(kd_json_text(keys.partitions)), NULL);
    struct kd_plan_text text = kd_plan_text_of(line);

    node.kind = operator_named(name);
    node.label =
        add_label(plans, node.kind == KD_SQL_PYTHON ? up_to_results(text) : text, name, location);
    uint64_t own_hash = hash_node(self, node.kind, text, location) + partitions;
    node.first_column = (uint32_t)plans->columns.count;
    if (node.kind >= KD_SQL_COLUMNAR_SCAN && node.kind <= KD_SQL_PROJECT)
        add_columns(self, text);
    else
        node.heavy_calls = kd_plan_text_count_heavy_calls(text);
    node.column_end = (uint32_t)plans->columns.count;
    if (node.kind == KD_SQL_WRITE)
        find_target(self, line);
    adopt_children(plans, &node, self->depth < MAX_DEPTH ? own_hash : mix(2, node.first));
    KD_PUSH(plans->nodes, node);
    free(name);
    free(line);
    free(location);
}

static void parse_children(struct kd_json_cursor *list, void *parser)
{
    struct plan_parser *self = parser;
    if (self->depth == MAX_DEPTH) {
        kd_json_skip(list);
        return;
    }
    self->depth++;
    for (kd_json_enter_array(list); kd_json_next_item(list);)
        parse_node(self, list);
    self->depth--;
}

char *kd_sql_plans_add(struct kd_sql_plans *self, const char *json)
{
    struct plan_parser parser = {self};
    struct kd_json_reader reader = {json};
    struct kd_json_cursor root = kd_json_root(&reader);
    parse_node(&parser, &root);
    kd_json_reader_free(&reader);
    kd_map_free(&parser.aliases.index_of_id);
    free(parser.aliases.signatures.items);
    return parser.target;
}

void kd_sql_plans_free(struct kd_sql_plans *self)
{
    free(self->nodes.items);
    free(self->columns.items);
    kd_names_free(&self->labels);
    kd_map_free(&self->last_write);
}

/* A plan is printed as a tree, whose every line ends in a line break. Its first operator follows
 * any adaptive wrapper, the tree's branches, and the "*(1) " of generated code. */
char *kd_name_of_cached_plan(const char *rdd_name)
{
    if (strncmp(rdd_name, "In-memory table ", strlen("In-memory table ")) == 0)
        return kd_copy_text(rdd_name);
    bool is_tree = strchr(rdd_name, '\n') || (strchr(rdd_name, '#') && strchr(rdd_name, '['));
    for (const char *line = rdd_name; is_tree && *line;) {
        line += strspn(line, "+-: *(0123456789)\n");
        struct kd_plan_text text = {line, line + strcspn(line, "\n")};
        if (strncmp(line, "AdaptiveSparkPlan", 17) != 0 && strncmp(line, "ColumnarToRow", 13) != 0)
            return kd_plan_text_label(text);
        line = text.end;
    }
    return NULL;
}
