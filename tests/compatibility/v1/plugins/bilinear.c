// A section model in C: elastic, but for bending about y, which hardens beyond a moment and fails at a curvature.
#include <dovela_plugin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  double rigidities[3], yield_moment;
} Section;

static const DovelaValue *field(const DovelaValue *record, const char *key) {
  static const DovelaValue none;
  for (size_t i = 0; i < record->count; i++)
    if (strcmp(record->items[i].key, key) == 0) return &record->items[i];
  return &none;
}

static int32_t create(const DovelaHost *host, const DovelaValue *request, void **made, const DovelaReply *reply) {
  Section *section = malloc(sizeof *section);
  if (!section) return DOVELA_FAILED;
  const DovelaValue *record = field(request, "section");
  const char *keys[] = {"a", "iy", "iz"};
  for (int i = 0; i < 3; i++) section->rigidities[i] = field(request, "e")->number * field(record, keys[i])->number;
  section->yield_moment = field(field(request, "material"), "yield_moment")->number;
  *made = section;
  reply->value(reply->context, record);
  return DOVELA_OK;
}

static int32_t respond(const void *made, DovelaSectionState *state) {
  const Section *section = made;
  memset(state->tangent, 0, sizeof state->tangent);
  for (int i = 0; i < 3; i++) {
    state->forces[i] = section->rigidities[i] * state->strains[i];
    state->tangent[4 * i] = section->rigidities[i];
  }
  double elastic = state->forces[1], over = fabs(elastic) - section->yield_moment;
  if (over > 0) {
    state->forces[1] -= 0.9 * (elastic > 0 ? over : -over);
    state->tangent[4] *= 0.1;
  }
  state->usage = fabs(elastic) / (6 * section->yield_moment);
  return DOVELA_OK;
}

static const DovelaParameter moment = {
    sizeof moment, "yield_moment", "About y", DOVELA_KIND_QUANTITY, DOVELA_PARAMETER_REQUIRED, "kN*m"};
static const DovelaSectionModel model = {sizeof model, "bilinear", "Two slopes", &moment, 1, create, free, respond};
static const DovelaTable table = {sizeof table, DOVELA_TABLE_SECTION_MODELS, &model, 1};
static const DovelaPlugin plugin = {DOVELA_ABI_VERSION, sizeof plugin, "bilinear", "1.0", "A test plugin", &table, 1};

const DovelaPlugin *dovela_plugin_entry(void) { return &plugin; }
