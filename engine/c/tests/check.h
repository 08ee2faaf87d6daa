// The assertions of the tests in C.
#include <stdio.h>
#include <stdlib.h>

#include <cpatch.h>

#define CHECK(condition)                                                                                               \
    ((condition) ? (void)0                                                                                             \
                 : (fprintf(stderr, "%s:%d: %s (%s)\n", __FILE__, __LINE__, #condition, cpatch_last_error()), exit(1)))
#define OK(call) CHECK((call) == CPATCH_OK)
#define INVALID(call) CHECK((call) == CPATCH_ERROR_INVALID && *cpatch_last_error())
