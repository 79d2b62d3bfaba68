/* SPDX-License-Identifier: BSD-2-Clause */

#include "test.h"

DEFINE_TEST(test_option_zpz)
{
    size_t size = 0;

#ifndef HAVE_LIBZPZ
    if (systemf("zpz --version >version 2>&1") != 0) {
        skipping("neither libzpz nor the zpz program is available");
        return;
    }
#endif
    assertMakeFile("file", 0644, "contents");
    assertEqualInt(0, systemf("%s --zpz -cf packed file", testprog));

    char *packed = slurpfile(&size, "packed");

    if (assert(size > 5))
        assertEqualMem(packed, "\x8F\xFA\xF0\xDA", 5);
    free(packed);
    assertEqualInt(0, systemf("%s -tf packed >list", testprog));
    assertTextFileContents("file\n", "list");
    assertEqualInt(0, systemf("%s -caf by_suffix.tzpz file", testprog));
    assertEqualFile("by_suffix.tzpz", "packed");
}
