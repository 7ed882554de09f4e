// A design code with a check of each subject, and a calculation that calls the host. The rules are no real standard.
#include <dovela_plugin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NUMBER(name, value) {.kind = DOVELA_VALUE_NUMBER, .key = name, .number = value}
#define WORD(name, value) {.kind = DOVELA_VALUE_TEXT, .key = name, .text = value}
#define GROUP(type, name, first, length) {.kind = DOVELA_VALUE_##type, .key = name, .items = first, .count = length}

enum { MOST_ACTIONS = 16 };

typedef struct {
  double moment, rigidity;
} Checker;

static const DovelaValue *field(const DovelaValue *record, const char *key) {
  static const DovelaValue none;
  for (size_t i = 0; i < record->count; i++)
    if (strcmp(record->items[i].key, key) == 0) return &record->items[i];
  return &none;
}

static int32_t refuse(const DovelaReply *reply, const char *message) {
  reply->problem(reply->context, &(DovelaProblem){.size = sizeof(DovelaProblem), .message = message});
  return DOVELA_REFUSED;
}

// All the actions at once: 1.2 on permanent ones and 1.7 on the rest, and unfactored in service.
static int32_t rules(const DovelaHost *host, const DovelaValue *request, const DovelaReply *reply) {
  const DovelaValue *actions = field(request, "actions");
  if (actions->count > MOST_ACTIONS) return refuse(reply, "there are too many actions");
  DovelaValue factored[MOST_ACTIONS], plain[MOST_ACTIONS];
  for (size_t i = 0; i < actions->count; i++) {
    const char *category = field(&actions->items[i], "category")->text;
    factored[i] = (DovelaValue)NUMBER(NULL, category && strcmp(category, "permanent") == 0 ? 1.2 : 1.7);
    plain[i] = (DovelaValue)NUMBER(NULL, 1);
  }
  DovelaValue ultimate[] = {WORD("limit_state", "ultimate"), GROUP(LIST, "factors", factored, actions->count)};
  DovelaValue service[] = {WORD("limit_state", "characteristic"), GROUP(LIST, "factors", plain, actions->count)};
  DovelaValue both[] = {GROUP(RECORD, NULL, ultimate, 2), GROUP(RECORD, NULL, service, 2)};
  DovelaValue all[] = {NUMBER("least_critical_factor", 10), NUMBER("sway", 0), GROUP(LIST, "combinations", both, 2)};
  reply->value(reply->context, &(DovelaValue)GROUP(RECORD, NULL, all, 3));
  return DOVELA_OK;
}

static int32_t create(const DovelaHost *host, const DovelaValue *member, void **made, const DovelaReply *reply) {
  const DovelaValue *section = field(member, "section");
  if (field(section, "wel_y")->number <= 0) return refuse(reply, "the section has no modulus");
  Checker *checker = *made = malloc(sizeof *checker);
  if (!checker) return DOVELA_FAILED;
  checker->moment = field(field(member, "options"), "allowable")->number * field(section, "wel_y")->number;
  checker->rigidity = 210e9 * field(section, "iz")->number;
  DovelaValue keys[][3] = {{WORD("name", "bending"), WORD("subject", "station"), WORD("limit_state", "ultimate")},
                           {WORD("name", "euler"), WORD("subject", "bay"), WORD("limit_state", "ultimate")},
                           {WORD("name", "sag"), WORD("subject", "span"), WORD("limit_state", "characteristic")}};
  DovelaValue each[] = {GROUP(RECORD, NULL, keys[0], 3), GROUP(RECORD, NULL, keys[1], 3), GROUP(RECORD, NULL, keys[2], 3)};
  DovelaValue checks = GROUP(LIST, "checks", each, 3);
  reply->value(reply->context, &(DovelaValue)GROUP(RECORD, NULL, &checks, 1));
  return DOVELA_OK;
}

static int32_t check(const void *made, const DovelaHost *host, const DovelaDemands *demands, const DovelaReply *reply) {
  const Checker *checker = made;
  for (size_t i = 0; i < demands->count; i++) {
    if (demands->check == 0) {
      demands->utilisations[i] = fabs(DOVELA_AT(DovelaStation, demands->stations, i)->forces[4]) / checker->moment;
    } else if (demands->check == 1) {
      const DovelaBay *bay = DOVELA_AT(DovelaBay, demands->bays, i);
      demands->utilisations[i] = fmax(-bay->n, 0) / (checker->rigidity * pow(acos(-1) / bay->buckling_lengths[1], 2));
    } else {
      const DovelaSpan *span = DOVELA_AT(DovelaSpan, demands->spans, i);
      demands->utilisations[i] = span->deflection / (span->length / 250);
    }
  }
  return DOVELA_OK;
}

static void keep_area(void *area, const DovelaValue *section) { *(double *)area = field(section, "a")->number; }

static void ignore(void *area, const DovelaProblem *problem) {}

static int32_t tie(const void *context, const DovelaHost *host, const DovelaValue *input, const DovelaReply *reply) {
  double area = 0;
  DovelaReply relay = {sizeof relay, &area, keep_area, ignore};
  DovelaValue circle = GROUP(RECORD, NULL, field(input, "d"), 1);
  if (host->call(host->context, DOVELA_TABLE_SECTION_TYPES, "circle", &circle, &relay) != DOVELA_OK)
    return refuse(reply, "there is no such circle");
  DovelaValue force = NUMBER("n", area * field(input, "allowable")->number);
  DovelaValue keys[] = {WORD("symbol", "A"), WORD("formula", "pi d^2 / 4"), NUMBER("value", area), WORD("unit", "mm2"),
                        WORD("clause", "geometry")};
  DovelaValue step = GROUP(RECORD, NULL, keys, 5);
  DovelaValue all[] = {GROUP(RECORD, "values", &force, 1), GROUP(LIST, "steps", &step, 1)};
  reply->value(reply->context, &(DovelaValue)GROUP(RECORD, NULL, all, 2));
  return DOVELA_OK;
}

static const DovelaValue usual = NUMBER(NULL, 160e6);
static const DovelaParameter inputs[] = {
    {sizeof(DovelaParameter), "allowable", "Stress", DOVELA_KIND_QUANTITY, DOVELA_PARAMETER_MAXIMUM, "MPa", &usual, 0, 1e9},
    {sizeof(DovelaParameter), "d", "Diameter", DOVELA_KIND_QUANTITY, DOVELA_PARAMETER_REQUIRED | DOVELA_PARAMETER_POSITIVE, "mm"}};
static const DovelaParameter output = {sizeof output, "n", "Allowable force", DOVELA_KIND_QUANTITY, 0, "kN"};
static const DovelaFunction calculation = {sizeof calculation, "tie", "A round tie", inputs, 2, &output, 1, NULL, tie};
static const DovelaDesignCode code = {sizeof code, "rules", "No real standard", "steel", inputs, 1, rules, create, free, check};
static const DovelaTable tables[] = {{sizeof(DovelaTable), DOVELA_TABLE_DESIGN_CODES, &code, 1},
                                     {sizeof(DovelaTable), DOVELA_TABLE_CALCULATIONS, &calculation, 1}};
static const DovelaPlugin plugin = {DOVELA_ABI_VERSION, sizeof plugin, "rules", "1.0", "A test plugin", tables, 2};

const DovelaPlugin *dovela_plugin_entry(void) { return &plugin; }
