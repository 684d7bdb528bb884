/*
 * Branchwise: series expansions that are right on every branch.
 *
 * - A function that can fail gives a bw_status. Its last argument is NULL, or a place for a bw_error that says why.
 * - On failure, each output that is a pointer is set to NULL. On success, so is the error.
 * - What a function gives out is the caller's, to be freed once with the bw_..._free of its type. Those accept NULL.
 * - Text is UTF-8, and ends with a zero byte.
 * - NULL and bad UTF-8 are errors. Any other pointer must be valid for the whole call.
 * - Any thread may use any object. Calls on one session take turns. A result outlives its session.
 * - No call unwinds, aborts or prints.
 */

#ifndef BRANCHWISE_H
#define BRANCHWISE_H

/* cbindgen makes this file from crates/c/src. Do not edit it. */

#include <stddef.h>
#include <stdint.h>

/**
 * The outcome of a call. Later releases may add causes.
 */
typedef enum bw_status {
  BW_OK = 0,
  /**
   * The text is not a statement.
   */
  BW_SYNTAX = 1,
  /**
   * The request is malformed: a wrong argument, say.
   */
  BW_INVALID = 2,
  /**
   * No answer exists: log(0), or a series at an essential singularity.
   */
  BW_UNDEFINED = 3,
  /**
   * The answer turns on a zero or sign test that could not be settled.
   */
  BW_UNDECIDED = 4,
  /**
   * An answer exists, of a kind that Branchwise does not compute.
   */
  BW_UNSUPPORTED = 5,
  /**
   * A limit would be passed.
   */
  BW_LIMIT = 6,
  /**
   * The call was cancelled, or ran out of time.
   */
  BW_INTERRUPTED = 7,
  /**
   * A fault in Branchwise itself.
   */
  BW_INTERNAL = 8,
  /**
   * A pointer that is needed is NULL.
   */
  BW_NULL_POINTER = 9,
  /**
   * Text is not UTF-8.
   */
  BW_BAD_UTF8 = 10,
  /**
   * There is no item or term at that index.
   */
  BW_OUT_OF_RANGE = 11,
} bw_status;

/**
 * A failure, with a message that names its cause.
 */
typedef struct bw_error bw_error;

/**
 * The result of a statement: an expression, a truth value, a series, or a report such as a curve's branches.
 */
typedef struct bw_result bw_result;

/**
 * Runs statements, and remembers variables, definitions and assumptions between them.
 */
typedef struct bw_session bw_session;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the library, such as "0.1.0". It is not to be freed.
 */
const char *bw_version(void);

/**
 * Frees text that the library gave out as `char *`.
 */
void bw_string_free(char *text);

/**
 * The cause, in words. The text lives as long as the error. It is empty for NULL.
 */
const char *bw_error_message(const struct bw_error *error);

/**
 * What the user can do about it, or empty text. It lives as long as the error.
 */
const char *bw_error_help(const struct bw_error *error);

/**
 * The first of the bytes of the source that the error is about; or 0.
 */
size_t bw_error_start(const struct bw_error *error);

/**
 * The byte after the last of them; or 0.
 */
size_t bw_error_end(const struct bw_error *error);

void bw_error_free(struct bw_error *error);

/**
 * The result in a format: "text", "latex", "json", "sympy", "mathematica", "maple" or "maxima".
 */
enum bw_status bw_result_render(const struct bw_result *result,
                                const char *format,
                                char **written,
                                struct bw_error **error);

/**
 * The remarks on the statement, and the notes on where the result holds, each on a line. Show them with the result.
 */
enum bw_status bw_result_notes(const struct bw_result *result, char **notes, struct bw_error **error);

/**
 * One item of a list or a report, counting from 0. Past the last, the status is BW_OUT_OF_RANGE.
 */
enum bw_status bw_result_item(const struct bw_result *result,
                              size_t index,
                              struct bw_result **item,
                              struct bw_error **error);

void bw_result_free(struct bw_result *result);

/**
 * A series in one variable is the sum of coefficient*base^exponent over its terms, which are all that have an exponent
 * below its order. This writes its variable, point, base and order in a format. Any of the four may be NULL.
 */
enum bw_status bw_series_describe(const struct bw_result *result,
                                  const char *format,
                                  char **variable,
                                  char **point,
                                  char **base,
                                  char **order,
                                  struct bw_error **error);

/**
 * How many terms of a series are not zero.
 */
enum bw_status bw_series_term_count(const struct bw_result *result, size_t *count, struct bw_error **error);

/**
 * Writes one term in a format, counting from 0. The exponent is rational. The coefficient holds the term's corrections, and
 * any factor such as exp(1/z). Either may be NULL.
 */
enum bw_status bw_series_term(const struct bw_result *result,
                              size_t index,
                              const char *format,
                              char **exponent,
                              char **coefficient,
                              struct bw_error **error);

/**
 * The values at `count` points of the terms of a series, of an asymptotic expansion, or of an expression in one symbol or
 * none. Each array has 2*count doubles, laid out as `double complex` is; they may be the same array. A value has a relative
 * error below 1e-12, or is NaN where there is none.
 */
enum bw_status bw_result_evaluate(const struct bw_result *result,
                                  size_t count,
                                  const double *points,
                                  double *values,
                                  struct bw_error **error);

/**
 * A session with no variables and the default settings.
 */
struct bw_session *bw_session_new(void);

void bw_session_free(struct bw_session *session);

/**
 * Makes each call that is in progress, on this session or on one of its results, fail with BW_INTERRUPTED. Later calls are
 * not affected. It does not wait, and a signal handler may call it.
 */
void bw_session_cancel(const struct bw_session *session);

/**
 * Sets how long one computation may take. At first there is no bound, which INFINITY brings back.
 */
enum bw_status bw_session_set_timeout(const struct bw_session *session, double seconds, struct bw_error **error);

/**
 * Sets the significant digits of decimal values, which are 20 at first.
 */
enum bw_status bw_session_set_digits(const struct bw_session *session, uint32_t digits, struct bw_error **error);

/**
 * Sets how many threads one computation may use. At first it is 0, for one on each core.
 */
enum bw_status bw_session_set_threads(const struct bw_session *session, size_t threads, struct bw_error **error);

/**
 * Sets a limit: "input", "nesting", "order", "ramification", "degree", "cases", "digits" or "memory".
 */
enum bw_status bw_session_set_limit(const struct bw_session *session,
                                    const char *name,
                                    uint64_t value,
                                    struct bw_error **error);

/**
 * Gives a variable a result of any session for its value.
 */
enum bw_status bw_session_set_variable(const struct bw_session *session,
                                       const char *name,
                                       const struct bw_result *value,
                                       struct bw_error **error);

/**
 * Runs statements up to the first that fails, and gives the last one's result. `result` may be NULL.
 */
enum bw_status bw_run(const struct bw_session *session,
                      const char *source,
                      struct bw_result **result,
                      struct bw_error **error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* BRANCHWISE_H */
