// The plugin interface of Dovela. Generated from core/plugin/src/abi; do not edit.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A plugin is a shared library that exports `const DovelaPlugin *dovela_plugin_entry(void)`.
//
// - Numbers are SI. Text is UTF-8 and ends with NUL; a null pointer is empty text.
// - A struct with a `size` starts with its own sizeof, and only ever grows at its end. A field beyond `size` counts
//   as zero. In an array of such structs, the first item's `size` is the stride: use DOVELA_AT.
// - Pointers passed to a call are valid until it returns. Neither side frees what the other allocated.
// - Any thread may make any call at any time. No exception or panic may leave a call.

#ifndef DOVELA_PLUGIN_H
#define DOVELA_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

// Item `index` of an array of sized structs that the host filled in.
#define DOVELA_AT(type, array, index) ((const type *)((const char *)(array) + (index) * (array)->size))

// DovelaFunction items that return a record {values, steps}. A step is {symbol, formula, value, unit, clause}.
// It may have plots too, each {title, x, x_unit, y, y_unit, curves: [{label, x, y}]}.
#define DOVELA_TABLE_CALCULATIONS "dovela.calculations/1"
// DovelaFunction items that turn dimensions into a record of section properties.
#define DOVELA_TABLE_SECTION_TYPES "dovela.section_types/1"
// DovelaFunction items named "section" or "material", that turn {name} into what a model file would hold.
// One named "family" turns it into a list of the names of sections.
#define DOVELA_TABLE_CATALOGUES "dovela.catalogues/1"
// `DovelaFunction` items that check or size one type of foundation each, and one named `soil` that describes soils.
#define DOVELA_TABLE_FOUNDATION_TYPES "dovela.foundation_types/1"
// `DovelaFunction` items that check a surface, each named as its design code is.
#define DOVELA_TABLE_SURFACE_CHECKS "dovela.surface_checks/1"
// The host's own functions, which a plugin only calls. `analyse` takes a model as its file would hold it, and
// returns what `dovela run --json` would print.
#define DOVELA_TABLE_HOST "dovela.host/1"
// DovelaDesignCode items.
#define DOVELA_TABLE_DESIGN_CODES "dovela.design_codes/1"
// DovelaSectionModel items.
#define DOVELA_TABLE_SECTION_MODELS "dovela.section_models/1"
// DovelaElementType items.
#define DOVELA_TABLE_ELEMENT_TYPES "dovela.element_types/1"

// Changes only if an old plugin could no longer be loaded. Growth is by `size` and by new tables.
#define DOVELA_ABI_VERSION 1

// The call did its work.
#define DOVELA_OK 0

// The call refused its input, and said why through `DovelaReply.problem`.
#define DOVELA_REFUSED 1

// The call failed through a fault of the plugin.
#define DOVELA_FAILED 2

// The diagram is a straight line.
#define DOVELA_SHAPE_LINEAR 0

// A straight line, plus the moment of a uniform load.
#define DOVELA_SHAPE_UNIFORM_LOAD 1

// A straight line, plus the moment of a load at mid-length.
#define DOVELA_SHAPE_POINT_LOAD 2

#define DOVELA_SHAPE_OTHER 3

// Its ends move apart sideways when it buckles about y.
#define DOVELA_BAY_SWAYS_Y 1

#define DOVELA_BAY_SWAYS_Z 2

// The deflection is from the line between the ends.
#define DOVELA_SPAN_SUPPORTED 0

// The deflection is of the free end against the other.
#define DOVELA_SPAN_CANTILEVER 1

// The deflection is the sway of a column's top against its foot.
#define DOVELA_SPAN_STOREY 2

// The deflection is the sway of a column's top, and the length is its height above the lowest support.
#define DOVELA_SPAN_BUILDING 3

// There is one item. Report what its check rests on as warnings, and why it cannot be made as an error. The
// reply may have `{headlines}`: steps that are always shown, such as the steel that is needed.
#define DOVELA_CHECK_EXPLAIN 1

// With `DOVELA_CHECK_EXPLAIN`: reply with `{steps}` too, as a calculation does.
#define DOVELA_CHECK_STEPS 2

// Freedom bits `ux uy uz`. An element's vectors list, node by node, the freedoms of its type in bit order.
#define DOVELA_FREEDOM_TRANSLATIONS 7

// Freedom bits `rx ry rz`.
#define DOVELA_FREEDOM_ROTATIONS 56

// The rate of twist.
#define DOVELA_FREEDOM_WARPING 64

// Small displacements with every one-way part acting both ways, so that results superpose.
#define DOVELA_THEORY_LINEAR 0

// Small displacements; one-way parts go slack.
#define DOVELA_THEORY_FIRST_ORDER 1

// Small rotations, with equilibrium on the displaced shape. The tangent is that of the present stresses, held fixed.
#define DOVELA_THEORY_SECOND_ORDER 2

// Finite displacements and rotations.
#define DOVELA_THEORY_LARGE 3

// Geometric stiffness from axial force alone, without the bending, torsion and load-height terms.
#define DOVELA_OPTION_AXIAL_ONLY 1

// `mass` is to be diagonal.
#define DOVELA_OPTION_LUMPED 2

// The element can go slack, so it is not linear even in small displacements.
#define DOVELA_TRAIT_ONE_WAY 1

// The element bears on the ground, so its forces need not balance its loads.
#define DOVELA_TRAIT_GROUNDED 2

// Under `DOVELA_THEORY_LARGE` the element yields or cracks, and writes its `usage`.
#define DOVELA_TRAIT_INELASTIC 4

// A force `start` at `from`.
#define DOVELA_LOAD_FORCE 0

// A couple `start` at `from`.
#define DOVELA_LOAD_COUPLE 1

// A force per length, from `start` at `from` to `end` at `to`.
#define DOVELA_LOAD_DISTRIBUTED_FORCE 2

// A couple per length, from `start` at `from` to `end` at `to`.
#define DOVELA_LOAD_DISTRIBUTED_COUPLE 3

// Between `from` and `to`: `start` is the mean change, then the +y less the -y face, then the +z less the -z face.
#define DOVELA_LOAD_TEMPERATURE 4

// The element's own mass under the acceleration `start`.
#define DOVELA_LOAD_GRAVITY 5

// A force `start` per area of a surface, or of a solid's `face`.
#define DOVELA_LOAD_AREA_FORCE 6

// A pressure on the +z side of a surface, or on a solid's `face`, which stays square to it as it moves. It is
// `start[0]`, and `start[1]` more for each metre below the level Z = `from`.
#define DOVELA_LOAD_PRESSURE 7

// A force `start` per volume.
#define DOVELA_LOAD_BODY_FORCE 8

// The vectors are in the element's undeformed axes, not the global ones.
#define DOVELA_LOAD_LOCAL 1

// The intensity is per length or area projected square to the load.
#define DOVELA_LOAD_PROJECTED 2

// Channels of a diagram. First `n vy vz mx my mz`, with the signs of the manual.
#define DOVELA_CHANNEL_FORCES 0

// `ux uy uz rx ry rz`, in global axes.
#define DOVELA_CHANNEL_DISPLACEMENTS 6

// -E Iw times the second derivative of the twist.
#define DOVELA_CHANNEL_BIMOMENT 12

// The soil's force per length on the element, along its y and z.
#define DOVELA_CHANNEL_SOIL 13

#define DOVELA_CHANNEL_COUNT 15

// Fields of a surface, in its axes and with the signs of the manual. First `nx ny nxy`.
#define DOVELA_FIELD_FORCES 0

// `mx my mxy`.
#define DOVELA_FIELD_MOMENTS 3

// `vx vy`. If they are NaN, the host takes them from the slopes of the moments round the element.
#define DOVELA_FIELD_SHEARS 6

// The soil's pressure, positive in compression.
#define DOVELA_FIELD_SOIL 8

// Fields of a solid: the stresses `xx yy zz xy yz xz`, in global axes that turn with it.
#define DOVELA_FIELD_STRESSES 0

// The room that each node has for its fields.
#define DOVELA_FIELD_COUNT 9

#define DOVELA_VALUE_NULL 0

// `number` is 0 or 1.
#define DOVELA_VALUE_BOOLEAN 1

#define DOVELA_VALUE_NUMBER 2

#define DOVELA_VALUE_TEXT 3

#define DOVELA_VALUE_LIST 4

// A list whose items have keys.
#define DOVELA_VALUE_RECORD 5

// A number, with the dimension of `unit`.
#define DOVELA_KIND_QUANTITY 0

#define DOVELA_KIND_INTEGER 1

#define DOVELA_KIND_BOOLEAN 2

#define DOVELA_KIND_TEXT 3

// The name of one of `fields`.
#define DOVELA_KIND_CHOICE 4

// A list of what `fields[0]` describes.
#define DOVELA_KIND_LIST 5

// A record of `fields`.
#define DOVELA_KIND_RECORD 6

// A record whose `type` names one of `fields`, which describes the rest. The name alone is accepted too,
// and so is the rest alone if just one of `fields` has any.
#define DOVELA_KIND_VARIANT 7

// A catalogue name or a shape. It arrives as a record of its `type`, dimensions and properties.
#define DOVELA_KIND_SECTION 8

// The parameter must be given.
#define DOVELA_PARAMETER_REQUIRED 1

// `minimum` applies.
#define DOVELA_PARAMETER_MINIMUM 2

// `maximum` applies.
#define DOVELA_PARAMETER_MAXIMUM 4

// The value must be greater than zero.
#define DOVELA_PARAMETER_POSITIVE 8

#define DOVELA_ERROR 0

#define DOVELA_WARNING 1

// A named list of things that a plugin offers. The host passes over tables that it does not know.
typedef struct DovelaTable {
  size_t size;
  // One of the `DOVELA_TABLE_*` names, which also says what the items are.
  const char *name;
  const void *items;
  size_t count;
} DovelaTable;

// What the entry point returns. It, and all it points to, must live as long as the library.
typedef struct DovelaPlugin {
  // `DOVELA_ABI_VERSION`. Nothing else is read if it differs.
  uint32_t abi_version;
  // `sizeof(DovelaPlugin)`.
  uint32_t size;
  // Lower-case letters, digits and `_`. It prefixes the plugin's calculations.
  const char *name;
  const char *version;
  // One line.
  const char *help;
  const struct DovelaTable *tables;
  size_t table_count;
} DovelaPlugin;

// The type of the exported `dovela_plugin_entry`.
typedef const struct DovelaPlugin *(*DovelaEntry)(void);

// A tree of data, like JSON. Its layout is frozen.
typedef struct DovelaValue {
  // One of `DOVELA_VALUE_*`.
  uint32_t kind;
  // Set on the items of a record.
  const char *key;
  double number;
  const char *text;
  const struct DovelaValue *items;
  size_t count;
} DovelaValue;

// One input or output. The host converts units, fills in defaults and validates from this alone.
typedef struct DovelaParameter {
  size_t size;
  const char *name;
  // One line.
  const char *help;
  // One of `DOVELA_KIND_*`.
  uint32_t kind;
  // `DOVELA_PARAMETER_*` bits.
  uint32_t flags;
  // The unit that engineers write, such as "MPa". It gives the dimension; the values themselves are SI.
  const char *unit;
  const struct DovelaValue *default_value;
  double minimum;
  double maximum;
  // A bare number whose magnitude is outside this range draws a warning. Both zero: no such range.
  double usual_minimum;
  double usual_maximum;
  const struct DovelaParameter *fields;
  size_t field_count;
} DovelaParameter;

// Something the engineer must be told.
typedef struct DovelaProblem {
  size_t size;
  // `DOVELA_ERROR` or `DOVELA_WARNING`.
  uint32_t severity;
  // In element calls: the element's index in its batch.
  size_t element;
  // In `check_loads`: the load's index among those of its element.
  size_t load;
  // The input at fault, such as "tw" or "loads[2].x".
  const char *field;
  const char *message;
  // How to mend it.
  const char *help;
} DovelaProblem;

// Where a call sends its answer. The receiver copies what it is given. Use it only on the calling thread.
typedef struct DovelaReply {
  size_t size;
  void *context;
  void (*value)(void *context, const struct DovelaValue *value);
  void (*problem)(void *context, const struct DovelaProblem *problem);
} DovelaReply;

// The services of the host, valid until the call that received them returns.
typedef struct DovelaHost {
  size_t size;
  const void *context;
  // Validates `input` and runs a function of any loaded plugin, such as the section type "rectangle" or the
  // calculation "sections.properties".
  int32_t (*call)(const void *context,
                  const char *table,
                  const char *name,
                  const struct DovelaValue *input,
                  const struct DovelaReply *reply);
  // The item of a table that has a name, or null. Copy it: its calls live as long as their library. The one table is
  // `DOVELA_TABLE_SECTION_MODELS`.
  const void *(*find)(const void *context, const char *table, const char *name);
} DovelaHost;

// A calculation, a section type or a catalogue.
typedef struct DovelaFunction {
  size_t size;
  const char *name;
  // One line.
  const char *help;
  const struct DovelaParameter *inputs;
  size_t input_count;
  const struct DovelaParameter *outputs;
  size_t output_count;
  // Handed back to `call`.
  const void *context;
  // `input` is a record that has been validated against `inputs`.
  int32_t (*call)(const void *context,
                  const struct DovelaHost *host,
                  const struct DovelaValue *input,
                  const struct DovelaReply *reply);
} DovelaFunction;

// One element of a batch.
typedef struct DovelaElement {
  size_t size;
  // Index into the batch's materials.
  size_t material;
  // Index into the batch's sections.
  size_t first_section;
  // 0 unless it is a member, and 1 if prismatic. Otherwise section i of n lies at the fraction (1 - cos(pi i / (n - 1))) / 2 of the length.
  size_t section_count;
  // Index into the batch's parameters.
  size_t parameters;
  // Freedom bits, in the element's axes, that the model lets move. A plane frame needs no torsion constant.
  uint32_t mobile;
  // In a plane frame or a grillage, the only axis about which it may bend, in its own axes; otherwise zero.
  double bending_axis[3];
  // Along the axis.
  double length;
  // The x, y and z axes, each a global unit vector: of a member at its first node, of a surface at its centre.
  double axes[9];
  // The constant rate at which the axes turn along the length, in those axes. Zero if straight.
  double curvature[3];
  // Of a surface.
  double thickness;
  // Of a surface, for the side from each node to the next: the node count of the element that most nearly continues
  // it, or 0 if there is none.
  uint32_t neighbours[4];
  // The angle by which the surface folds there, from 0 to pi.
  double folds[4];
  // Bit i is set if both nodes of side i have a support, a member or a nodal load, so that forces may act along it.
  uint32_t loaded_sides;
} DovelaElement;

// An isotropic elastic material. What was not given is zero.
typedef struct DovelaMaterial {
  size_t size;
  double e;
  double g;
  double density;
  // Thermal expansion.
  double alpha;
} DovelaMaterial;

// Elastic properties about the centroid. What is not known is zero.
typedef struct DovelaSection {
  size_t size;
  double a;
  double iy;
  double iz;
  // The integral of y z.
  double iyz;
  double it;
  double iw;
  double avy;
  double avz;
  double shear_centre_y;
  double shear_centre_z;
  // The integrals of z, y and the sectorial coordinate, each times (y^2 + z^2).
  double wagner_z;
  double wagner_y;
  double wagner_w;
  // Overall depth, along z.
  double h;
  // Overall width, along y.
  double b;
  // The area that has the material's density, in a section of several materials. If it is zero, `a` does.
  double mass_area;
} DovelaSection;

// Elements of one type and one number of nodes.
typedef struct DovelaBatch {
  size_t size;
  const struct DovelaElement *elements;
  size_t count;
  size_t node_count;
  // count x node_count x 3.
  const double *coordinates;
  const struct DovelaMaterial *materials;
  size_t material_count;
  const struct DovelaSection *sections;
  size_t section_count;
  // A list with the whole record of each section, for elements that need more than elastic properties.
  const struct DovelaValue *section_records;
  // A list of records, each validated against the type's parameters.
  const struct DovelaValue *parameters;
  // A list with a record for each material: its `name`, its `section_model`, and that model's parameters.
  const struct DovelaValue *material_records;
} DovelaBatch;

// A load on an element. Unless it is a pressure, it keeps its direction as the element moves.
typedef struct DovelaLoad {
  size_t size;
  // `DOVELA_LOAD_FORCE` to `DOVELA_LOAD_BODY_FORCE`.
  uint32_t kind;
  // `DOVELA_LOAD_LOCAL` and `DOVELA_LOAD_PROJECTED`.
  uint32_t flags;
  double from;
  double to;
  double start[3];
  double end[3];
  // From the axis to where a force acts, in the element's axes.
  double offset[3];
  // On a solid, bit i is set if node i is a corner of the loaded face.
  uint32_t face;
} DovelaLoad;

// The state in which elements `first` to `first + count` of a batch are evaluated. Arrays start at `first`.
typedef struct DovelaEvaluation {
  size_t size;
  size_t first;
  size_t count;
  // One of `DOVELA_THEORY_*`.
  uint32_t theory;
  // `DOVELA_OPTION_*` bits.
  uint32_t options;
  // count x freedoms, in global axes.
  const double *displacements;
  // Under `DOVELA_THEORY_LARGE`, count x nodes x 4: each node's rotation as a unit quaternion (x, y, z, w).
  // Forces and tangents are then derivatives by a further rotation vector about the global axes.
  const double *rotations;
  // Element i has loads `load_starts[i]` to `load_starts[i + 1]`.
  const struct DovelaLoad *loads;
  const size_t *load_starts;
  // count x state_size: the last converged state, all zero at rest. The kernel owns it.
  const double *committed;
  // Above zero, `divisions` is asked to follow vibration at this circular frequency, with the `loads` of `mass`.
  double frequency;
} DovelaEvaluation;

// A stretch of a diagram, over which each channel is a polynomial in t = (x - from) / (to - from).
typedef struct DovelaPiece {
  size_t size;
  // The element's index in its batch. Its pieces come in order and cover its length.
  size_t element;
  double from;
  double to;
  size_t channel_count;
  // The number of coefficients of each channel; 0 leaves the channel out.
  const size_t *term_counts;
  // Channel after channel, constant term first.
  const double *coefficients;
} DovelaPiece;

// Where an element call writes. Arrays start at `first` and arrive zeroed; a null one is not wanted.
typedef struct DovelaResponse {
  size_t size;
  // count x freedoms: what the nodes exert on the element, which balances its stresses and its loads.
  double *forces;
  // count x freedoms x freedoms, symmetric. Only under `DOVELA_THEORY_LARGE` may a pressure add a skew part between
  // translations; each row then holds the derivatives of one force.
  double *matrices;
  // count x state_size: the state that holds if this step converges.
  double *trial;
  // count.
  uint32_t *integers;
  void *piece_context;
  void (*piece)(void *context, const struct DovelaPiece *piece);
  // count: the greatest ratio of a strain to its limit. A path ends where one reaches 1.
  double *usage;
  // count x nodes x `DOVELA_FIELD_COUNT`.
  double *fields;
} DovelaResponse;

// An operation on a range of a batch. Several may run at once on one batch, which they must not change.
typedef int32_t (*DovelaElementCall)(const void *batch,
                                     const struct DovelaEvaluation *at,
                                     const struct DovelaResponse *out,
                                     const struct DovelaReply *reply);

// A kind of element. `create`, `destroy` and `respond` are required; an analysis that needs a missing call is refused.
typedef struct DovelaElementType {
  size_t size;
  const char *name;
  // One line.
  const char *help;
  // 1 for a member, 2 for a surface, 3 for a solid.
  uint32_t dimension;
  // `DOVELA_FREEDOM_*` bits of each node.
  uint32_t freedoms;
  // Bit n is set if theory n is offered.
  uint32_t theories;
  // A surface has 3 or 4 nodes, anticlockwise about its z; a solid has 4, 8 or 10, in the order of VTK.
  const size_t *node_counts;
  size_t node_count_count;
  const struct DovelaParameter *parameters;
  size_t parameter_count;
  // Prepares a batch. On refusal, report every element at fault.
  int32_t (*create)(const struct DovelaBatch *definition,
                    const struct DovelaHost *host,
                    void **batch,
                    const struct DovelaReply *reply);
  void (*destroy)(void *batch);
  // The numbers of path-dependent state that each element of the batch keeps. Null: none.
  size_t (*state_size)(const void *batch);
  // Writes `forces`, the tangent stiffness in `matrices`, `trial` and `usage`. A force that is NaN has the step cut.
  DovelaElementCall respond;
  // Writes `DOVELA_TRAIT_*` bits in `integers`. Null: none.
  DovelaElementCall traits;
  // Reports each load that its element cannot take. Null: the type takes no loads.
  DovelaElementCall check_loads;
  // Writes in `integers` into how many equal parts each element must be cut to be accurate in this state.
  DovelaElementCall divisions;
  // Sends the values along each member to `piece`.
  DovelaElementCall diagrams;
  // Writes in `matrices` the geometric stiffness of the linear stresses in this state.
  DovelaElementCall geometric_stiffness;
  // Writes the mass in `matrices`. A member may be given `loads`, each of whose components along -Z is a further mass.
  DovelaElementCall mass;
  // Writes in `fields` the forces or stresses at each node of a surface or a solid.
  DovelaElementCall fields;
} DovelaElementType;

// One cross-section of a member.
typedef struct DovelaStation {
  size_t size;
  // `n vy vz mx my mz`, with the signs of the manual.
  double forces[6];
} DovelaStation;

// A bending moment between two restraints. Its layout is frozen.
typedef struct DovelaMoments {
  // One of `DOVELA_SHAPE_*`.
  uint32_t shape;
  // At the start, the quarter points and the end.
  double values[5];
  // The value of greatest magnitude.
  double peak;
} DovelaMoments;

// A stretch of a member that can buckle. The restraints that bound it may lie on the members that continue it.
typedef struct DovelaBay {
  size_t size;
  // `DOVELA_BAY_*` bits.
  uint32_t flags;
  // The least axial force, which is the greatest compression.
  double n;
  // For buckling about y, about z, and lateral-torsionally.
  double buckling_lengths[3];
  // About y and z: the lengths on which to judge slenderness. They differ where the others come from an eigenvalue.
  double nominal_lengths[2];
  // The critical value of the peak of `moments[2]`, from an eigenvalue; zero if the code's formula is to be used.
  double m_cr;
  // From the shear centre; positive when the load destabilises.
  double load_height;
  // `my` between the restraints about y, `mz` between those about z, and `my` between those against twist.
  struct DovelaMoments moments[3];
  // Between the restraints about y, and between those about z.
  double lengths[2];
  // The greatest magnitudes of `vy` and `vz`.
  double shears[2];
} DovelaBay;

// A length over which a movement is limited.
typedef struct DovelaSpan {
  size_t size;
  // One of `DOVELA_SPAN_*`.
  uint32_t kind;
  double length;
  // Its magnitude.
  double deflection;
  // Of a deflection: its cosines along the member's y and z. Zero for a drift.
  double heading[2];
} DovelaSpan;

// Items for one check.
typedef struct DovelaDemands {
  size_t size;
  // Index into the checker's `checks`.
  size_t check;
  // `DOVELA_CHECK_*` bits.
  uint32_t options;
  // Only the array of the check's subject is set.
  const struct DovelaStation *stations;
  const struct DovelaBay *bays;
  const struct DovelaSpan *spans;
  size_t count;
  // count. Write effect over resistance: zero if the check does not apply, and NaN if it cannot be made.
  double *utilisations;
  // The greatest so far. Zero may be written for an item that is sure to be below this, or below another item.
  double known;
} DovelaDemands;

// A standard to which members are checked. Every call is required.
//
// A limit state is `ultimate`, `characteristic`, `frequent`, `quasi_permanent` or `short_term`.
typedef struct DovelaDesignCode {
  size_t size;
  const char *name;
  // The standard and its edition.
  const char *standard;
  // What it checks, such as "steel". Codes of one field are alternatives, and those of others work beside them.
  const char *field;
  // The options that a model may give, for all its members or for a group.
  const struct DovelaParameter *parameters;
  size_t parameter_count;
  // Takes `{options, height, actions: [{category, group}], limit_states: [name]}`.
  // Replies `{least_critical_factor, sway, combinations: [{limit_state, factors}], not_covered: [reason]}`: the
  // factor down to which first order is enough, the slope of the imperfection, and one factor for each action.
  int32_t (*rules)(const struct DovelaHost *host, const struct DovelaValue *request, const struct DovelaReply *reply);
  // Prepares for members with this `{section, material, upright, options}`; a refusal says why they are not checked.
  // Replies `{checks: [{name, subject, limit_state}], buckles_laterally, rigidities}`. A subject is `station`,
  // `bay` or `span`. `rigidities`, if it is there, is E I about y and z for the analysis to use.
  int32_t (*create)(const struct DovelaHost *host,
                    const struct DovelaValue *member,
                    void **checker,
                    const struct DovelaReply *reply);
  void (*destroy)(void *checker);
  // Several may run at once on one checker, which they must not change.
  int32_t (*check)(const void *checker,
                   const struct DovelaHost *host,
                   const struct DovelaDemands *demands,
                   const struct DovelaReply *reply);
  // The further keys of a material that it reads, so that they are not reported as unused.
  const char *const *material_keys;
  size_t material_key_count;
} DovelaDesignCode;

// One cross-section under the strain e0 - ky z - kz y, with y and z measured from its elastic centroid.
typedef struct DovelaSectionState {
  size_t size;
  // e0, ky and kz.
  double strains[3];
  // state_size numbers: the last converged state, all zero at rest.
  const double *committed;
  // state_size numbers, all to be written: the state that holds if this step converges.
  double *trial;
  // Written: n, my and mz, with the signs of the manual.
  double forces[3];
  // Written: their derivative by the strains, which is symmetric.
  double tangent[9];
  // Written: the greatest ratio of a strain to its limit.
  double usage;
} DovelaSectionState;

// A way to work out a cross-section from its shape and its materials. Every call is required.
typedef struct DovelaSectionModel {
  size_t size;
  // What a material gives as its `section_model`.
  const char *name;
  // One line.
  const char *help;
  // The further keys that such a material may have.
  const struct DovelaParameter *parameters;
  size_t parameter_count;
  // Takes {section, material, e, g, density}: two records, and the material's own constants. Replies with a record
  // of `state_size`, and of `a`, `iy`, `iz`, `iyz`, `it`, `avy`, `avz` and `mass_area` transformed to those constants.
  int32_t (*create)(const struct DovelaHost *host,
                    const struct DovelaValue *request,
                    void **section,
                    const struct DovelaReply *reply);
  void (*destroy)(void *section);
  // Several may run at once on one section, which they must not change.
  int32_t (*respond)(const void *section, struct DovelaSectionState *state);
} DovelaSectionModel;

#endif  /* DOVELA_PLUGIN_H */
