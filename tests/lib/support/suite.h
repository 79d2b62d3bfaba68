/* SPDX-License-Identifier: BSD-2-Clause */

/* All that a test program needs. It defines add_tests(), and main.c runs them. */

#ifndef TESTS_SUITE_H
#define TESTS_SUITE_H

#include <check.h>

#include <zpz.h>

#include "allocator.h"
#include "bytes.h"
#include "driver.h"
#include "expect.h"
#include "properties.h"
#include "rng.h"
#include "samples.h"
#include "structured.h"
#include "variants.h"

void add_tests(TCase *tests);

#endif
