/* The C interface of dynseq-bench, for strings and bit vectors.
 *
 * A plugin is a shared object that defines dynseq_plugin_entry_v2, or the smaller first version's
 * dynseq_plugin_entry. Every later dynseq-bench loads both. The harness calls from one thread, and
 * passes only valid arguments. examples/own_repository shows version 2, and examples/c_array.c
 * version 1.
 */
#ifndef DYNSEQ_PLUGIN_H
#define DYNSEQ_PLUGIN_H

/* NOLINTBEGIN(modernize-use-using,performance-enum-size): this is C. */
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A flag: the structure's queries change its memory, as when it adapts to them. */
#define DYNSEQ_QUERIES_WRITE 1U

/* Symbols of 1, 8 or 32 bits each. Bits lie in uint64_t words, the first in the lowest bit. */
typedef struct dynseq_text {
    const void* data;
    uint64_t length;
    uint32_t width;
} dynseq_text;

static inline uint32_t dynseq_symbol_at(const dynseq_text* text, uint64_t i) {
    if (text->width == 1) {
        return (uint32_t)(((const uint64_t*)text->data)[i / 64] >> (i % 64) & 1);
    }
    return text->width == 8 ? ((const uint8_t*)text->data)[i] : ((const uint32_t*)text->data)[i];
}

/* Version 1. */

#define DYNSEQ_PLUGIN_VERSION 1

/* The symbols' memory outlives the structure; this record does not. */
typedef struct dynseq_source {
    uint64_t sigma;      /* every symbol is below it */
    dynseq_text symbols; /* the content to start with: all of the input, a part or none */
    dynseq_text input;   /* the whole input, for a structure that needs frequencies in advance */
} dynseq_source;

/* Only name, create and size are needed. An operation that is null makes its cells unsupported. */
typedef struct dynseq_structure {
    const char* name;
    const char* description;
    uint64_t max_sigma; /* 2 for a bit vector, and 0 for no limit */
    uint64_t flags;

    void* (*create)(const dynseq_source* from); /* returns null if it fails */
    void (*destroy)(void* self);
    uint64_t (*size)(void* self);
    uint64_t (*size_in_bytes)(void* self); /* its own claim; the harness measures space itself */

    uint32_t (*access)(void* self, uint64_t i);
    uint64_t (*rank)(void* self, uint64_t i, uint32_t c);   /* the occurrences of c in [0, i) */
    uint64_t (*select)(void* self, uint64_t k, uint32_t c); /* the place of the k-th c, k >= 1 */
    void (*insert)(void* self, uint64_t i, uint32_t c);
    void (*erase)(void* self, uint64_t i);
} dynseq_structure;

typedef struct dynseq_plugin {
    uint32_t version; /* DYNSEQ_PLUGIN_VERSION */
    uint32_t count;
    const dynseq_structure* structures;
} dynseq_plugin;

/* What it returns must last as long as the plugin is loaded. */
__attribute__((visibility("default"))) const dynseq_plugin* dynseq_plugin_entry(void);

/* Version 2. Each table starts with its own size, so that later releases can add to its end. The
 * harness takes the fields that a plugin's table lacks for zero, and ignores those it does not
 * know.
 */

/* A flag: the structure calls count_work, where that is not null. */
#define DYNSEQ_COUNTS_WORK 2U

enum { DYNSEQ_NODES, DYNSEQ_WORDS, DYNSEQ_SPLITS, DYNSEQ_MERGES, DYNSEQ_MIGRATED };
enum { DYNSEQ_INTEGER, DYNSEQ_REAL, DYNSEQ_FLAG, DYNSEQ_CHOICE };

/* A key of "params" in a suite. A flag's value is 0 or 1, and a choice's is its index. */
typedef struct dynseq_parameter {
    uint64_t table_size; /* sizeof(dynseq_parameter) */
    const char* name;
    const char* description;
    uint64_t type; /* DYNSEQ_INTEGER, DYNSEQ_REAL, DYNSEQ_FLAG or DYNSEQ_CHOICE */
    double usual;  /* the value where a suite gives none */
    double least;  /* of an integer or a real; an integer lies between 0 and 2^53 */
    double most;
    const char* const* choices; /* ends with a null */
} dynseq_parameter;

/* The symbols' memory outlives the structure; this record and the parameters do not. */
typedef struct dynseq_source_v2 {
    uint64_t table_size;
    uint64_t sigma; /* these three are as in version 1 */
    dynseq_text symbols;
    dynseq_text input;
    const double* parameters; /* in the order of their declaration */

    /* Null, except in the pass that counts work. `kind` is one of DYNSEQ_NODES and the rest. */
    void (*count_work)(uint32_t kind, uint64_t amount);
} dynseq_source_v2;

typedef void (*dynseq_visitor)(void* context, uint32_t c, uint64_t rank_at_i, uint64_t rank_at_j);

/* Only table_size, name, create and size are needed. The fields of version 1 mean the same. */
typedef struct dynseq_structure_v2 {
    uint64_t table_size; /* sizeof(dynseq_structure_v2) */
    const char* name;
    const char* description;
    uint64_t max_sigma;
    uint64_t flags;
    const dynseq_parameter* const* parameters; /* at most 64, and then a null */

    void* (*create)(const dynseq_source_v2* from);
    void (*destroy)(void* self);
    uint64_t (*size)(void* self);
    uint64_t (*size_in_bytes)(void* self);

    uint32_t (*access)(void* self, uint64_t i);
    uint64_t (*rank)(void* self, uint64_t i, uint32_t c);
    uint64_t (*select)(void* self, uint64_t k, uint32_t c);
    void (*insert)(void* self, uint64_t i, uint32_t c);
    void (*erase)(void* self, uint64_t i);

    /* Where one of these is null, the harness makes it from the five above, and says so. */
    void (*replace)(void* self, uint64_t i, uint32_t c);
    void (*extract)(void* self, uint64_t i, uint64_t length, uint32_t* out);
    void (*insert_run)(void* self, uint64_t i, uint32_t c, uint64_t count);
    void (*insert_range)(void* self, uint64_t i, const uint32_t* symbols, uint64_t length);
    void (*erase_range)(void* self, uint64_t i, uint64_t length);
    uint64_t (*insert_and_rank)(void* self, uint64_t i, uint32_t c); /* gives rank(i, c) */
    void (*rank_pair)(void* self, uint64_t i, uint64_t j, uint32_t c, uint64_t* two_ranks);

    /* The range queries on [i, j), as the library has them. next_value gives -1 for none. */
    uint64_t (*range_count)(void* self, uint64_t i, uint64_t j, uint64_t low, uint64_t high);
    uint32_t (*quantile)(void* self, uint64_t i, uint64_t j, uint64_t k);
    int64_t (*next_value)(void* self, uint64_t i, uint64_t j, uint64_t c);
    void (*for_each_symbol)(void* self, uint64_t i, uint64_t j, dynseq_visitor visit,
                            void* context);

    /* For a structure that rebuilds itself: the updates from one rebuild to the next at its present
     * length, or 0 if only a change of length makes it rebuild. */
    uint64_t (*updates_per_rebuild)(void* self);
} dynseq_structure_v2;

/* The list ends with a null, and must last as long as the plugin is loaded. A plugin that defines
 * both entries is loaded through this one. */
__attribute__((visibility("default"))) const dynseq_structure_v2* const* dynseq_plugin_entry_v2(
    void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-use-using,performance-enum-size) */

#endif
