/* The boundary between the spinfinity host and its plugins, in plain C.
 *
 * A plugin is a shared library NAME.so that exports one symbol, spinfinity_plugin.
 *  - Every struct begins with its size and only grows at the end. Lists of structs are lists of
 *    pointers, so that they can grow too. Read a late member only if SPF_HAS says it is there.
 *  - Whoever allocates memory frees it. No exception crosses. Text is UTF-8.
 *  - The host may call a plugin from several threads, each with its own context or factorisation.
 *  - A host refuses a plugin whose kind, role or option type it does not know. */
#ifndef SPINFINITY_ABI_H
#define SPINFINITY_ABI_H

/* NOLINTBEGIN(modernize-*): this header is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SPF_ABI_VERSION 1
#define SPF_EXPORT __attribute__((visibility("default")))
#define SPF_HAS(type, pointer, member) ((pointer)->size > offsetof(type, member))

/* The values are the exit statuses of the command. */
typedef int32_t spf_status;
enum { SPF_OK = 0, SPF_SYSTEM = 1, SPF_BAD_INPUT = 2, SPF_NUMERICAL = 3, SPF_BROKEN = 4 };

enum { SPF_BASIS = 1, SPF_MAP = 2, SPF_EQUATION = 3, SPF_SOLVER = 4 };

/* Roles of a coordinate. A label (an angle, say) appears in outputs only and has no grid. */
enum { SPF_TIME = 1, SPF_SPACE = 2, SPF_LABEL = 4 };

/* The edges of a coordinate's interval. */
enum { SPF_START = 1, SPF_END = 2 };

/* ---- Options ---- */

enum {
  SPF_OPTION_INTEGER = 1,
  SPF_OPTION_REAL = 2, /* a number or a constant formula, read at the run's precision */
  SPF_OPTION_BOOLEAN = 3,
  SPF_OPTION_TEXT = 4,
  SPF_OPTION_TREE = 5 /* any TOML value; the plugin walks and checks it */
};

typedef struct spf_option {
  size_t size;
  const char* name;
  const char* help;
  int32_t type;
  int32_t required;
  const char* fallback;       /* the default, as TOML, or NULL */
  double minimum, maximum;    /* inclusive; -DBL_MAX and DBL_MAX mean none */
  const char* const* choices; /* for text: NULL, or a list that ends in NULL */
} spf_option;

/* A value from the run file. It knows its file, line and key. */
typedef struct spf_value spf_value;
enum {
  SPF_VALUE_NONE = 0,
  SPF_VALUE_BOOLEAN = 1,
  SPF_VALUE_INTEGER = 2,
  SPF_VALUE_FLOAT = 3,
  SPF_VALUE_TEXT = 4,
  SPF_VALUE_ARRAY = 5,
  SPF_VALUE_TABLE = 6
};

/* ---- Mathematics ---- */

/* A node of the host's expression graph, valid in one context. 0 is no expression. */
typedef uint32_t spf_expr;

/* One call from the host into a plugin. It and all it hands out end when that call returns. */
typedef struct spf_context spf_context;

/* A real function with no closed form. The struct is copied; `state` must outlive the run, and
 * `release`, if set, is called with it afterwards. */
typedef struct spf_function {
  size_t size;
  const char* name;
  size_t arity;
  int32_t digits; /* how many digits of its values are right */
  void* state;
  void (*release)(void* state);
  /* result[i] = f(arguments[0][i], arguments[1][i], ...) for i < count. */
  spf_status (*evaluate)(void* state, const double* const* arguments, size_t count, double* result);
  /* Needed for more than 16 digits, else NULL: one value, with decimal text both ways. */
  spf_status (*evaluate_text)(void* state, const char* const* arguments, int32_t digits,
                              char* result, size_t capacity);
  /* NULL, or for each argument the name of the function that is the derivative by it. */
  const char* const* derivatives;
} spf_function;

/* Another equation, solved once for each data set with one factorisation. */
typedef struct spf_subproblem {
  size_t size;
  const char* name;   /* names it in results */
  const char* plugin; /* the equation plugin */
  /* 1: it lives on the caller's initial slice and feeds initial data, and the run file's table
   * [name] may choose another plugin or solver. 0: it is a part with grids of its own, and feeds
   * outputs. */
  int32_t initial;
  size_t option_count;
  const char* const* option_names;
  const char* const* option_values; /* as TOML */
  size_t data_count, set_count;
  const char* const* data_names;
  const spf_expr* data; /* [set][name] */
} spf_subproblem;

/* Values that the host samples after the solve: a curve, or one row of a table. */
typedef struct spf_listing {
  size_t size;
  const char* group; /* a curve's file, without extension, or a table's key in the summary */
  const char* name;  /* a curve's name; NULL for a table's row */
  size_t column_count;
  const char* const* column_names;
  const spf_expr* columns;
  const int32_t* column_types; /* SPF_VALUE_FLOAT, _INTEGER, or _BOOLEAN for "is not zero" */
  /* A curve is sampled at `points` even steps of the input "unit" over [0, 1]. At each, the
   * coordinate at_coordinates[i] is at_values[i]. A row needs no position. */
  size_t points, at_count;
  const spf_expr* at_coordinates;
  const spf_expr* at_values;
} spf_listing;

enum { SPF_ROW_EQUATION = 1, SPF_ROW_BOUNDARY = 2, SPF_ROW_CONDITION = 3, SPF_ROW_CONSTRAINT = 4 };
enum { SPF_OUTPUT_FIELD = 1, SPF_OUTPUT_SCALAR = 2 };

/* What the host offers. After a call fails, `status` is not SPF_OK, later calls do nothing and
 * return 0 or NULL, and the plugin should return that status. */
typedef struct spf_host {
  size_t size;
  uint32_t abi_version;

  spf_status (*status)(spf_context*);
  /* Records an error; `where`, if not NULL, gives it a file, line and key. Returns `status`. */
  spf_status (*fail)(spf_context*, spf_status status, const spf_value* where, const char* message);

  /* An option's value, checked against the schema; NULL if it has none. */
  const spf_value* (*option)(spf_context*, const char* name);
  /* Records, as TOML, the value that the plugin chose for an option that had none. */
  const spf_value* (*choose_option)(spf_context*, const char* name, const char* value);
  int32_t (*value_kind)(const spf_value*);
  const char* (*value_text)(const spf_value*); /* a string, or a scalar's literal */
  size_t (*value_count)(const spf_value*);
  const spf_value* (*value_item)(const spf_value*, size_t index);
  const char* (*value_key)(const spf_value*, size_t index);
  /* Fails unless the value is a table whose keys are all among `keys`. */
  void (*value_expect_keys)(spf_context*, const spf_value*, const char* const* keys, size_t count);

  spf_expr (*rational)(spf_context*, int64_t numerator, int64_t denominator);
  spf_expr (*parse)(spf_context*, const char* formula);
  /* A number, formula or data table from the run file. With `equation`, "a = b" gives a - b. */
  spf_expr (*formula)(spf_context*, const spf_value*, int32_t equation);
  /* "+", "-", "*", "/", "^", a function that formulas know ("jump" and "integral" too), or one
   * from define_function. */
  spf_expr (*apply)(spf_context*, const char* name, const spf_expr* arguments, size_t count);
  spf_expr (*derivative)(spf_context*, spf_expr of, spf_expr coordinate);
  /* The value of a real constant, rounded: for decisions, never for equations. */
  double (*approximate)(spf_context*, spf_expr constant);
  void (*define_function)(spf_context*, const spf_function*);
  /* Gives formulas a name for `value` or, if that is 0, for the formula `source`. */
  void (*define)(spf_context*, const char* name, spf_expr value, const spf_value* source);

  /* What the host hands to `describe`, and what it expects back, by name.
   *   each:     input "digits", the number of correct digits that the run aims for
   *   basis:    inputs "k", "n"; provide "nodes" in [-1, 1], for k = 0...n. To have them polished
   *             as roots of P[n+1] + w1 P[n] + w2 P[n-1], where P[k+1] = (a x + b) P[k] - c P[k-1],
   *             also provide "a", "b", "c" (of k) and "w1", "w2" (of n).
   *   map:      inputs "unit", "role", and for space "time", "time.start", "time.end"; provide
   *             "position", rising from 0 as unit goes from 0 to 1. A map that does not move
   *             reaches 1. A time map may provide "gap" = 1 - position and "log_gap" in forms that
   *             do not cancel. A map for infinite domains provides "distance" in place of
   *             "position": from the finite end, whose coordinate is the input "finite_end", rising
   *             from 0 to infinity. For eigenproblems a map may also provide "contour", a complex
   *             path from 0 to 1 that the unit follows.
   *   equation: inputs "unit" (for listings), "time.start", "time.end", "space.start", "space.end",
   *             the last two of the latest space coordinate; provide "conditions.start" and
   *             "conditions.end", the number of boundary rows that each edge of the first takes,
   *             where the host cannot count them; provide "complex" to have results complex
   *             whatever the data. A part that only feeds totals provides "weight", about the most
   *             by which its relative error is multiplied in theirs. */
  spf_expr (*input)(spf_context*, const char* name);
  void (*provide)(spf_context*, const char* name, spf_expr value);

  /* The rest is for equations. */

  /* The default, as TOML, of a run-file key such as "time.basis" or "space.x.end". That of "n" is
   * a first guess. */
  void (*suggest)(spf_context*, const char* key, const char* value);
  /* Refuses the run, pointing at a dotted key of the run file. */
  void (*refuse_key)(spf_context*, const char* key, const char* message);
  /* Reads its interval from the run file, so suggest "start" and "end" first. A label takes its
   * interval from `start` and `end`, which bound probes unless it is `periodic`. */
  spf_expr (*coordinate)(spf_context*, const char* name, int32_t role, spf_expr start, spf_expr end,
                         int32_t periodic, const spf_value* where);
  /* An unknown function. Unless hidden, it is also an output of that name. */
  spf_expr (*field)(spf_context*, const char* name, int32_t hidden, const spf_value* where);
  /* An unknown number. Each needs one SPF_ROW_CONDITION. Formulas cannot use its name. */
  spf_expr (*scalar)(spf_context*, const char* name);
  /* The entry `name` of [data]; if that is missing, `fallback`, or an error if that is 0. */
  spf_expr (*data)(spf_context*, const char* name, spf_expr fallback);
  /* `field` may be a field's time derivative. Each below the highest in the rows needs a value. */
  void (*initial)(spf_context*, spf_expr field, spf_expr value);
  /* States residual = 0. A boundary row or a condition holds where `coordinate` is at `edge`. */
  void (*row)(spf_context*, int32_t kind, spf_expr residual, spf_expr coordinate, int32_t edge,
              const spf_value* where);
  /* A scalar output is evaluated at the end of every coordinate's interval. */
  void (*output)(spf_context*, int32_t kind, const char* name, spf_expr value);
  /* Returns a handle, never 0, for subproblem_output. */
  uint32_t (*subproblem)(spf_context*, const spf_subproblem*);
  spf_expr (*subproblem_output)(spf_context*, uint32_t subproblem, size_t set, const char* name);
  void (*listing)(spf_context*, const spf_listing*);

  /* Further tables by name, or NULL. */
  const void* (*extension)(const char* name);

  /* 1 if it depends on no coordinate, unknown or data set. */
  int32_t (*is_constant)(spf_context*, spf_expr);
} spf_host;

/* The host's extension of this name. */
#define SPF_ROWS "rows"
typedef struct spf_rows {
  size_t size;
  /* A boundary row or a condition that holds where the space coordinate is at the constant
   * `position`. If the residual holds a jump, the domain is broken there. With `coordinate` 0 the
   * row is at no point, and holds its fields inside integrals. */
  void (*row_at)(spf_context*, int32_t kind, spf_expr residual, spf_expr coordinate,
                 spf_expr position, const spf_value* where);
  /* The highest order of the field's derivatives by the coordinate, in the rows imposed so far. */
  int32_t (*order)(spf_context*, spf_expr field, spf_expr coordinate);
  /* The latest boundary row holds only up to this time, where a slab ends. From then on the
   * equation that it replaced holds. Provide the counts of the rows at the start of time. */
  void (*hold_until)(spf_context*, spf_expr time);
  /* The rows are singular on this edge, so a node of the basis there moves a little way in. */
  void (*keep_nodes_off)(spf_context*, spf_expr coordinate, int32_t edge);
  /* Where Newton's method starts for a field or a scalar, unless the run file's [guess] says. */
  void (*guess)(spf_context*, spf_expr unknown, spf_expr value);
} spf_rows;

/* The host's extension with which an equation examines its inputs. */
#define SPF_INPUTS "inputs"
typedef struct spf_inputs {
  size_t size;
  /* The run file's value at a dotted key such as "space.map", or NULL. */
  const spf_value* (*setting)(spf_context*, const char* key);
  /* `of`, which holds no field, with `value` in the place of a coordinate. */
  spf_expr (*substitute)(spf_context*, spf_expr of, spf_expr coordinate, spf_expr value);
  /* Writes the coefficients of (coordinate - point)^k for k < count, as constants. The formula may
   * fail at the point itself; it is read between point and point + reach. Returns how many exist:
   * none if it diverges there, depends on anything else, or holds a function with no derivative.
   * The last may have few digits. */
  size_t (*taylor)(spf_context*, spf_expr of, spf_expr coordinate, spf_expr point, spf_expr reach,
                   size_t count, spf_expr* coefficients);
  /* Adds a warning to the run, which points at a dotted key of the run file. */
  void (*warn)(spf_context*, const char* key, const char* message);
} spf_inputs;

/* The host's extension for more kinds of output. */
#define SPF_OUTPUTS "outputs"
typedef struct spf_outputs {
  size_t size;
  /* A scalar output that is evaluated at the end of time and the start of space. The result stands
   * for it in other outputs, with its error. Declare the unknown scalars first. */
  spf_expr (*scalar_at_start)(spf_context*, const char* name, spf_expr value);
  /* Gives formulas a name, unless the run file has its own use for it. If `is_output`, it is also
   * an output, after those of the run file. So a new version can add names and break no run. */
  void (*offer)(spf_context*, const char* name, spf_expr value, int32_t is_output);
  /* Stores the Chebyshev series of `value`, a function of the fields, as if it were a field.
   * These come before the true fields. */
  void (*store_series)(spf_context*, const char* name, spf_expr value);
  /* A real number for the summary, made of the scalars of parts, that must be accurate relative to
   * itself. The size of `remainder` is added to its error, for the terms that a sum leaves out. */
  void (*total)(spf_context*, const char* name, spf_expr value, spf_expr remainder);
  /* Gives a file of curves an attribute. List one of its curves first. */
  void (*file_attribute)(spf_context*, const char* file, const char* name, int64_t value);
} spf_outputs;

/* The host's extension for eigenproblems. An evolution needs none of it to have a spectrum. */
#define SPF_SPECTRA "spectra"
typedef struct spf_spectra {
  size_t size;
  /* Stands for the eigenvalue. Rows with no time may be polynomials in it. */
  spf_expr (*eigenvalue)(spf_context*);
  /* Lists `value`, a function of the eigenvalue, beside each. */
  void (*property)(spf_context*, const char* name, spf_expr value);
  /* Labels the eigenvalue that equals a constant. */
  void (*label)(spf_context*, const char* text, spf_expr value);
  /* For a problem that separates in two space coordinates: lists only the eigenvalues, with no
   * positive imaginary part, whose separation constant continues the one of this number, counted
   * from 0 at eigenvalue 0. */
  void (*family)(spf_context*, size_t index);
} spf_spectra;

/* The host's extension for other coordinates, in which users may give points. */
#define SPF_CHARTS "charts"
typedef struct spf_charts {
  size_t size;
  /* Stands for the chart's coordinate of that number. */
  spf_expr (*argument)(spf_context*, size_t index);
  /* `own` has each coordinate of time and space, time first, as a function of the arguments. A
   * chart with fewer coordinates than those covers an edge. */
  void (*chart)(spf_context*, const char* const* names, size_t count, const spf_expr* own,
                size_t own_count);
  /* Where the report's diagram draws each point of a problem in time and one space coordinate. */
  void (*diagram)(spf_context*, spf_expr across, spf_expr up);
  /* Names an edge of the diagram or, if neither is 0, the corner of two edges. */
  void (*mark)(spf_context*, const char* label, int32_t time_edge, int32_t space_edge);
} spf_charts;

/* ---- Solvers ----
 * A vector holds [field][axis 0]...[last axis], the last index fastest, and then the scalars.
 * Equations are laid out in the same way. Matrices are row-major. */

typedef struct spf_matrix {
  size_t size;
  int32_t derivative;    /* its order, by the unit coordinate */
  int32_t edge;          /* 0: taken at each node. Else every row takes it at that edge. */
  const double* entries; /* points x points; NULL is the identity */
} spf_matrix;

typedef struct spf_axis {
  size_t size;
  int32_t role;
  /* 1: the unknown is the polynomial through the nodes and through zero at 0, which is no node.
   * This is how time carries its initial data. 0: the polynomial through the nodes alone. */
  int32_t anchored;
  size_t points;
  const double* nodes; /* ascending, in [0, 1] */
  size_t matrix_count;
  const spf_matrix* const* matrices;
  /* From values at the nodes to the points + anchored coefficients of T_j(2 x - 1). */
  const double* to_chebyshev;
} spf_axis;

typedef struct spf_factor {
  size_t size;
  size_t matrix;        /* index into the axis's matrices */
  const double* values; /* multiplies the matrix's rows; NULL is all ones */
} spf_factor;

/* equation[row] += scale * values * (factor[0] x factor[1] x ...) unknown[field].
 * A boundary row is terms too: its values are zero but at one node, where those of the equation
 * that it replaces are zero. Time denominators are cleared, so that coefficients that are rational
 * in time arrive as polynomials. */
typedef struct spf_term {
  size_t size;
  size_t row, field;
  double scale;
  const spf_factor* const* factors; /* one for each axis */
  const double* values;             /* over the whole grid; NULL if the coefficient separates */
} spf_term;

/* It stays valid and unchanged until its factorisation is released. */
typedef struct spf_operator {
  size_t size;
  size_t axis_count;
  const spf_axis* const* axes;
  size_t field_count, scalar_count, unknown_count;
  size_t term_count;
  const spf_term* const* terms;
  const double* scalar_columns; /* [scalar][equation on the grid] */
  const double* scalar_rows;    /* [condition][unknown] */
  size_t threads;               /* how many the solver may use */
  void* host;                   /* the host's own */
  /* y = A x. Several threads may call it at once. */
  spf_status (*apply)(const struct spf_operator*, const double* x, double* y);
  /* Writes all unknown_count^2 entries. */
  void (*dense)(const struct spf_operator*, double* matrix);
  /* c (m x n) = a (m x k) b (k x n), on the machine's vector units; lda is a's row stride. */
  void (*multiply)(size_t m, size_t n, size_t k, const double* a, size_t lda, const double* b,
                   size_t ldb, double* c, size_t ldc);
  /* Reports progress from 0 to 1. Not zero: the user interrupted, so return SPF_SYSTEM. */
  int32_t (*progress)(const struct spf_operator*, double fraction);
  /* About how many right-hand sides a factorisation will be given. The first release lacks it. */
  size_t right_sides;
} spf_operator;

typedef struct spf_cost {
  size_t size;
  double seconds; /* to factor and solve once: a model from sizes, never a timing */
  double bytes;
} spf_cost;

typedef struct spf_solve_report {
  size_t size;
  size_t iterations; /* the most for any right-hand side; 1 for a direct solver */
  double tolerance;  /* the relative residual at which it stopped; 0 for a direct solver */
  /* From the host: the relative error that would be small enough. The first release lacks it. */
  double enough;
} spf_solve_report;

/* Each returns SPF_OK, or the result of host->fail. */
typedef struct spf_solver {
  size_t size;
  /* Fails with SPF_BAD_INPUT and the reason if it cannot take the operator. Must be cheap. */
  spf_status (*accepts)(const spf_host*, spf_context*, const spf_operator*, spf_cost*);
  /* Fails with SPF_NUMERICAL if the operator is singular. */
  spf_status (*factor)(const spf_host*, spf_context*, const spf_operator*, void** factorisation);
  /* Overwrites `count` right-hand sides, one after the other, with their solutions. */
  spf_status (*solve)(const spf_host*, spf_context*, void* factorisation, double* vectors,
                      size_t count, spf_solve_report*);
  void (*release)(void* factorisation);
} spf_solver;

/* ---- The plugin ---- */

typedef struct spf_plugin {
  size_t size;
  uint32_t abi_version;
  int32_t kind;
  const char* name; /* the file's name, without ".so" */
  const char* version;
  const char* summary;
  size_t option_count;
  const spf_option* const* options;
  int32_t roles; /* a map's: SPF_TIME, SPF_SPACE or both */
  /* A basis, map or equation states its mathematics through the host. NULL for a solver. */
  spf_status (*describe)(const spf_host*, spf_context*);
  const spf_solver* solver;
  /* NULL, or a function that returns further tables by name, and NULL for a name it lacks. */
  const void* (*extension)(const char* name);
  /* NULL, or the text of a small run file that uses the plugin, for `plugin check`. */
  const char* example;
} spf_plugin;

/* The one exported symbol. The table lives as long as the process. */
SPF_EXPORT const spf_plugin* spinfinity_plugin(void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif
