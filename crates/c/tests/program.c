/* Uses every function of the C interface, rightly and wrongly. It prints "ok", or the first check that fails. */

#define _POSIX_C_SOURCE 200809L
#include <branchwise.h>
#include <complex.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))

static const char *const SLOW = "series(exp(a*x + b*x^2 + c*x^3 + sqrt(2)*x^5), x, 0, 3000)";

/* Whether the text, which is freed, is as expected. */
static int is(char *text, const char *expected) {
    int same = text && strcmp(text, expected) == 0;
    if (!same) fprintf(stderr, "got %s\n", text ? text : "NULL");
    bw_string_free(text);
    return same;
}

static bw_result *run(bw_session *session, const char *source) {
    bw_result *result;
    bw_error *error;
    CHECK(bw_run(session, source, &result, &error) == BW_OK && error == NULL);
    return result;
}

/* Whether the result, which is freed, is written so. */
static int shows(bw_result *result, const char *format, const char *expected) {
    char *text;
    CHECK(bw_result_render(result, format, &text, NULL) == BW_OK);
    bw_result_free(result);
    return is(text, expected);
}

static int fails(bw_session *session, const char *source, bw_status status, const char *words) {
    bw_result *result;
    bw_error *error;
    int as_expected = bw_run(session, source, &result, &error) == status && strstr(bw_error_message(error), words);
    if (!as_expected) fprintf(stderr, "got %s\n", bw_error_message(error));
    bw_error_free(error);
    return as_expected && result == NULL;
}

static void statements(bw_session *session) {
    CHECK(bw_run(session, "f = 1/(1 - x)", NULL, NULL) == BW_OK);
    CHECK(shows(run(session, "series(f, x, 0, 3)"), "text", "1 + x + x^2 + O(x^3)"));
    CHECK(shows(run(session, "π/2"), "maxima", "%pi/2"));
    CHECK(bw_session_set_digits(session, 5, NULL) == BW_OK);
    CHECK(shows(run(session, "N(pi)"), "text", "3.1416"));

    bw_result *list = run(session, "[1, 2 + 3]"), *item;
    CHECK(bw_result_item(list, 1, &item, NULL) == BW_OK && shows(item, "text", "5"));
    CHECK(bw_result_item(list, 2, &item, NULL) == BW_OUT_OF_RANGE && item == NULL);
    bw_result_free(list);

    char *notes;
    bw_result *limited = run(session, "coefficient(series(tan(z), z, a, 2), 0)");
    CHECK(bw_result_notes(limited, &notes, NULL) == BW_OK && strstr(notes, "cos(a) != 0\n"));
    bw_string_free(notes);
    bw_result_free(limited);
}

static void terms(bw_session *session) {
    bw_result *series = run(session, "series(log(x), x, 1, 4)");
    const char *expected[][2] = {{"1", "1"}, {"2", "-1/2"}, {"3", "1/3"}};
    char *variable, *point, *base, *order, *exponent, *coefficient;
    size_t count;
    CHECK(bw_series_describe(series, "text", &variable, &point, &base, &order, NULL) == BW_OK);
    CHECK(is(variable, "x") && is(point, "1") && is(base, "x - 1") && is(order, "4"));
    CHECK(bw_series_term_count(series, &count, NULL) == BW_OK && count == 3);
    for (size_t index = 0; index < count; index++) {
        CHECK(bw_series_term(series, index, "sympy", &exponent, &coefficient, NULL) == BW_OK);
        CHECK(is(exponent, expected[index][0]) && is(coefficient, expected[index][1]));
    }
    CHECK(bw_series_term(series, 3, "text", NULL, &coefficient, NULL) == BW_OUT_OF_RANGE && coefficient == NULL);
    bw_result_free(series);

    bw_result *number = run(session, "2");
    CHECK(bw_series_term_count(number, &count, NULL) == BW_INVALID);
    bw_result_free(number);
}

static void values(bw_session *session) {
    bw_result *series = run(session, "series((z^2 + z^3)^(3/2), z, 0, 9)");
    double complex points[] = {0.01, -0.01, 0.01 * I, -0.01 - 0.01 * I}, found[4];
    CHECK(bw_result_evaluate(series, 4, (double *)points, (double *)found, NULL) == BW_OK);
    for (int index = 0; index < 4; index++) {
        double complex z = points[index];
        CHECK(cabs(found[index] / cpow(z * z + z * z * z, 1.5) - 1) < 1e-11);
    }
    CHECK(bw_result_evaluate(series, 4, NULL, (double *)found, NULL) == BW_NULL_POINTER);
    CHECK(bw_result_evaluate(series, 4, (double *)points, NULL, NULL) == BW_NULL_POINTER);
    CHECK(bw_result_evaluate(series, SIZE_MAX, (double *)points, (double *)found, NULL) == BW_INVALID);
    bw_result_free(series);
}

static void errors(bw_session *session) {
    bw_error *error;
    CHECK(fails(session, "1 +", BW_SYNTAX, ""));
    CHECK(fails(session, "log(0)", BW_UNDEFINED, "log"));
    CHECK(fails(session, "x + \xff", BW_BAD_UTF8, "byte 4"));
    CHECK(fails(session, NULL, BW_NULL_POINTER, "source"));
    CHECK(fails(NULL, "1", BW_NULL_POINTER, "session"));
    CHECK(bw_run(session, "1; series(x, 2)", NULL, &error) == BW_INVALID);
    CHECK(bw_error_start(error) == 13 && bw_error_end(error) == 14 && strlen(bw_error_help(error)) > 0);
    bw_error_free(error);

    char *text;
    bw_result *one = run(session, "1");
    CHECK(bw_result_render(one, "fortran", &text, NULL) == BW_INVALID && text == NULL);
    CHECK(bw_result_render(one, "\xc3", &text, NULL) == BW_BAD_UTF8);
    CHECK(bw_result_render(one, NULL, &text, NULL) == BW_NULL_POINTER);
    CHECK(bw_result_render(one, "text", NULL, NULL) == BW_NULL_POINTER);
    CHECK(bw_result_render(NULL, "text", &text, NULL) == BW_NULL_POINTER);
    CHECK(bw_result_notes(NULL, &text, NULL) == BW_NULL_POINTER);
    CHECK(bw_result_item(one, 0, NULL, NULL) == BW_NULL_POINTER);
    CHECK(bw_series_term_count(one, NULL, NULL) == BW_NULL_POINTER);
    CHECK(bw_session_set_variable(session, "v", NULL, NULL) == BW_NULL_POINTER);
    CHECK(bw_session_set_threads(NULL, 1, NULL) == BW_NULL_POINTER);
    CHECK(bw_session_set_digits(session, 0, NULL) == BW_INVALID);
    CHECK(bw_session_set_timeout(session, NAN, NULL) == BW_INVALID);
    CHECK(bw_session_set_limit(session, "speed", 1, NULL) == BW_INVALID);
    CHECK(*bw_error_message(NULL) == 0 && *bw_error_help(NULL) == 0 && bw_error_end(NULL) == 0);
    bw_result_free(one);
    bw_result_free(NULL), bw_error_free(NULL), bw_string_free(NULL), bw_session_free(NULL), bw_session_cancel(NULL);
}

static atomic_bool has_returned;

static void *keep_cancelling(void *session) {
    while (!has_returned) {
        nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
        bw_session_cancel(session);
    }
    return NULL;
}

static void limits(bw_session *session) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, keep_cancelling, session) == 0);
    CHECK(fails(session, SLOW, BW_INTERRUPTED, "interrupted"));
    has_returned = 1;
    CHECK(pthread_join(thread, NULL) == 0);
    CHECK(shows(run(session, "1 + 1"), "text", "2"));

    CHECK(bw_session_set_timeout(session, 0.05, NULL) == BW_OK);
    CHECK(fails(session, SLOW, BW_INTERRUPTED, "time"));
    CHECK(bw_session_set_timeout(session, INFINITY, NULL) == BW_OK);
    CHECK(bw_session_set_limit(session, "order", 10, NULL) == BW_OK);
    CHECK(fails(session, "series(exp(x), x, 0, 50)", BW_LIMIT, "order"));
}

int main(void) {
    CHECK(strchr(bw_version(), '.'));
    bw_session *session = bw_session_new();
    CHECK(bw_session_set_threads(session, 2, NULL) == BW_OK);
    bw_result *kept = run(session, "series(sin(x), x, 0, 4)");
    limits(session);
    bw_session_free(session);

    session = bw_session_new();
    CHECK(bw_session_set_variable(session, "s", kept, NULL) == BW_OK);
    CHECK(shows(kept, "text", "x - 1/6*x^3 + O(x^4)"));
    CHECK(shows(run(session, "s^2"), "text", "x^2 - 1/3*x^4 + O(x^5)"));
    statements(session);
    terms(session);
    values(session);
    errors(session);
    bw_session_free(session);
    puts("ok");
    return 0;
}
