/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The files here state what released programs rely on, and compile only while it holds. Add to
 * them; never change a line. A new field takes the place of a reserved one.
 */

#ifndef TESTS_FROZEN_H
#define TESTS_FROZEN_H

#include <stddef.h>

#define HAS_TYPE(expression, type) __builtin_types_compatible_p(__typeof__(expression), type)

#define VALUE(name, value) _Static_assert((name) == (value), #name)

/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define FUNCTION(name, result, parameters) _Static_assert(HAS_TYPE(name, result parameters), #name)

/* These two compare a type with its copy, struct frozen_TYPE, so they hold on any processor. */
#define SIZE(type)                                                                                 \
    _Static_assert(sizeof(type) == sizeof(struct frozen_##type) &&                                 \
                       _Alignof(type) == _Alignof(struct frozen_##type),                           \
                   #type)

#define FIELD(type, field)                                                                         \
    _Static_assert(                                                                                \
        offsetof(type, field) == offsetof(struct frozen_##type, field) &&                          \
            HAS_TYPE(((type *)0)->field, __typeof__(((struct frozen_##type *)0)->field)),          \
        #type "." #field)

#endif
