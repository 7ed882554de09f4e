// An element type: an elastic truss bar, for small or large displacements, with mass.
#include <dovela_plugin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// A bar's vectors are ux uy uz of its first node, and then of its second.
enum { FREEDOMS = 6 };

// A batch is an array of these. No call changes it, since several may run at once.
typedef struct {
  double length, axis[3], stiffness, mass;
} Bar;

// A bar whose nodes have moved.
typedef struct {
  double force, length, axis[3], shift[3];
} State;

static double dot(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

static double number(const DovelaValue *record, const char *key) {
  for (size_t i = 0; i < record->count; i++)
    if (strcmp(record->items[i].key, key) == 0) return record->items[i].number;
  return 0;
}

static int32_t create(const DovelaBatch *given, const DovelaHost *host, void **batch, const DovelaReply *reply) {
  (void)host;
  Bar *bars = calloc(given->count, sizeof *bars);
  if (!bars) return DOVELA_FAILED;
  int32_t status = DOVELA_OK;
  for (size_t e = 0; e < given->count; e++) {
    const DovelaElement *element = DOVELA_AT(DovelaElement, given->elements, e);
    // Refuse what the formulas leave out: to ignore it would give a plausible wrong answer.
    if (element->section_count != 1 || dot(element->curvature, element->curvature) > 0) {
      reply->problem(reply->context, &(DovelaProblem){.size = sizeof(DovelaProblem), .severity = DOVELA_ERROR,
                                                      .element = e, .message = "a bar is straight and prismatic",
                                                      .help = "make it a beam"});
      status = DOVELA_REFUSED;
      continue;
    }
    const DovelaMaterial *material = DOVELA_AT(DovelaMaterial, given->materials, element->material);
    const DovelaSection *section = DOVELA_AT(DovelaSection, given->sections, element->first_section);
    double added_mass = number(&given->parameters->items[element->parameters], "added_mass");
    double weighed_area = section->mass_area > 0 ? section->mass_area : section->a;
    bars[e].length = element->length;
    memcpy(bars[e].axis, element->axes, sizeof bars[e].axis);
    bars[e].stiffness = material->e * section->a / element->length;
    bars[e].mass = (material->density * weighed_area + added_mass) * element->length;
  }
  if (status == DOVELA_OK) *batch = bars;
  else free(bars);
  return status;
}

// The batch is indexed from its start, and the arrays of a call from `at->first`.
static const Bar *bar_of(const void *batch, const DovelaEvaluation *at, size_t e) {
  return (const Bar *)batch + at->first + e;
}

static State state_of(const Bar *bar, const DovelaEvaluation *at, size_t e) {
  const double *moved = at->displacements + FREEDOMS * e;
  State state = {.length = bar->length};
  for (int i = 0; i < 3; i++) {
    state.shift[i] = moved[3 + i] - moved[i];
    state.axis[i] = bar->axis[i];
  }
  double stretch = dot(bar->axis, state.shift);
  if (at->theory == DOVELA_THEORY_LARGE) {
    double chord[3];
    for (int i = 0; i < 3; i++) chord[i] = bar->length * bar->axis[i] + state.shift[i];
    state.length = sqrt(dot(chord, chord));
    for (int i = 0; i < 3; i++) state.axis[i] = chord[i] / state.length;
    // The difference of the lengths, in a form that loses no digits when it is small.
    stretch = (2 * bar->length * stretch + dot(state.shift, state.shift)) / (state.length + bar->length);
  }
  state.force = bar->stiffness * stretch;
  return state;
}

// Writes the matrix of springs between the nodes, one along the axis and one across it.
static void write_springs(double *matrix, const double *axis, double along, double across) {
  for (int i = 0; i < FREEDOMS; i++)
    for (int j = 0; j < FREEDOMS; j++) {
      double entry = (along - across) * axis[i % 3] * axis[j % 3] + (i % 3 == j % 3 ? across : 0);
      matrix[FREEDOMS * i + j] = i / 3 == j / 3 ? entry : -entry;
    }
}

static int32_t respond(const void *batch, const DovelaEvaluation *at, const DovelaResponse *out,
                       const DovelaReply *reply) {
  (void)reply;
  for (size_t e = 0; e < at->count; e++) {
    const Bar *bar = bar_of(batch, at, e);
    State state = state_of(bar, at, e);
    for (int i = 0; i < 3 && out->forces; i++) {
      out->forces[FREEDOMS * e + i] = -state.force * state.axis[i];
      out->forces[FREEDOMS * e + 3 + i] = state.force * state.axis[i];
    }
    // As the bar turns, so does its force: that is the geometric stiffness.
    double across = at->theory == DOVELA_THEORY_LARGE ? state.force / state.length : 0;
    if (out->matrices) write_springs(out->matrices + FREEDOMS * FREEDOMS * e, state.axis, bar->stiffness, across);
  }
  return DOVELA_OK;
}

// Half at each node if it is lumped; otherwise a third, with a sixth between them.
static int32_t mass(const void *batch, const DovelaEvaluation *at, const DovelaResponse *out,
                    const DovelaReply *reply) {
  (void)reply;
  double coupled = at->options & DOVELA_OPTION_LUMPED ? 0 : 1.0 / 6;
  for (size_t e = 0; e < at->count && out->matrices; e++)
    for (int i = 0; i < FREEDOMS; i++) {
      double *row = out->matrices + FREEDOMS * (FREEDOMS * e + i);
      row[i] = (0.5 - coupled) * bar_of(batch, at, e)->mass;
      row[(i + 3) % FREEDOMS] = coupled * bar_of(batch, at, e)->mass;
    }
  return DOVELA_OK;
}

// The six forces are constants, of which only the first, `n`, is not zero.
static int32_t diagrams(const void *batch, const DovelaEvaluation *at, const DovelaResponse *out,
                        const DovelaReply *reply) {
  (void)reply;
  static const size_t term_counts[6] = {1, 1, 1, 1, 1, 1};
  for (size_t e = 0; e < at->count; e++) {
    const Bar *bar = bar_of(batch, at, e);
    double forces[6] = {state_of(bar, at, e).force};
    out->piece(out->piece_context, &(DovelaPiece){.size = sizeof(DovelaPiece), .element = at->first + e,
                                                  .to = bar->length, .channel_count = 6, .term_counts = term_counts,
                                                  .coefficients = forces});
  }
  return DOVELA_OK;
}

static const size_t node_counts[] = {2};
static const DovelaValue zero = {.kind = DOVELA_VALUE_NUMBER};
static const DovelaParameter added_mass = {
    .size = sizeof added_mass, .name = "added_mass", .help = "Mass per length beyond its own, such as ice",
    .kind = DOVELA_KIND_QUANTITY, .unit = "kg/m", .default_value = &zero, .flags = DOVELA_PARAMETER_MINIMUM};

// What is left out is refused by Dovela: second order, buckling, and with no `check_loads`, loads on the bar itself.
static const DovelaElementType bar = {
    .size = sizeof bar, .name = "bar", .help = "A truss bar, written in C", .dimension = 1,
    .freedoms = DOVELA_FREEDOM_TRANSLATIONS, .node_counts = node_counts, .node_count_count = 1,
    .theories = 1 << DOVELA_THEORY_LINEAR | 1 << DOVELA_THEORY_FIRST_ORDER | 1 << DOVELA_THEORY_LARGE,
    .parameters = &added_mass, .parameter_count = 1,
    .create = create, .destroy = free, .respond = respond, .mass = mass, .diagrams = diagrams};
static const DovelaTable table = {.size = sizeof table, .name = DOVELA_TABLE_ELEMENT_TYPES, .items = &bar, .count = 1};
static const DovelaPlugin plugin = {
    .abi_version = DOVELA_ABI_VERSION, .size = sizeof plugin, .name = "bar", .version = "1.0.0",
    .help = "An example of an element in C", .tables = &table, .table_count = 1};

const DovelaPlugin *dovela_plugin_entry(void) { return &plugin; }
