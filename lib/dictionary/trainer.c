/* SPDX-License-Identifier: BSD-2-Clause */

#include <zpz.h>
