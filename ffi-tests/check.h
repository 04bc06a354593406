// What the C and C++ tests share.
#ifndef CHECK_H
#define CHECK_H

#include <planarmap.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                  \
    do {                                                                                  \
        if (!(condition)) {                                                               \
            fprintf(stderr, "%s:%d: %s\nlast error: %s\n", __FILE__, __LINE__, #condition, \
                    pm_last_error_message());                                             \
            exit(1);                                                                      \
        }                                                                                 \
    } while (0)

#define CHECK_OK(call) CHECK((call) == PM_OK)

// The call fails with this status, and its message holds these words.
#define CHECK_FAILS(call, status, words) \
    CHECK((call) == (status) && strstr(pm_last_error_message(), words) != NULL)

// A file under tests/cases with a NUL after it, for the caller to free.
static inline char *read_case(const char *name) {
    char path[256];
    snprintf(path, sizeof path, "tests/cases/%s", name);
    FILE *file = fopen(path, "rb");
    CHECK(file != NULL && fseek(file, 0, SEEK_END) == 0);
    size_t size = (size_t)ftell(file);
    char *text = (char *)calloc(size + 1, 1);
    rewind(file);
    CHECK(text != NULL && fread(text, 1, size, file) == size);
    fclose(file);
    return text;
}

#endif
